/* How a model stores its expressions and tables, for the layers that read them back. */
#ifndef BELLMAN_INTERNAL_INSPECTION_H
#define BELLMAN_INTERNAL_INSPECTION_H

#include "bellman/model.h"

/* One node of an expression. Fields that its operator does not use are zero. */
typedef struct bm_expr_node {
  bm_op op;
  bm_type type;
  size_t capacity;
  const bm_expr *const *operands; /* in the order that the constructor took them */
  size_t count;

  bm_value constant;
  const char *name; /* of a parameter */
  const bm_variable *variable;
  const bm_function *function;
  const bm_table *table;        /* also a tree's weights, or a knapsack's values */
  const bm_table *second_table; /* a tree's usable arcs, or a knapsack's weights */
  const bm_expr *parameter;     /* what REDUCE and FILTER bind in operand 1 */
  bm_op fold;
  bool from_right;

  uint32_t id;    /* unique in its model, and above those of its operands */
  uint32_t depth; /* counts the bodies of the functions called */
  uint32_t size;  /* nodes when written as a tree, saturating */
  bool reads_state, reads_cost, calls_extern;
  const bm_expr *const *free_parameters;
  size_t free_count;
} bm_expr_node;

bm_expr_node bm_expr_describe(const bm_expr *expr);

/* The object that a set or an element ranges over, where a variable or a table within it tells;
 * otherwise NULL. */
const bm_object *bm_expr_object(const bm_expr *expr);

/* The stored entries: every cell of a dense table in order; otherwise those set, oldest first. */
typedef struct bm_entry {
  uint64_t indices[BM_PARAMETER_LIMIT];
  size_t count;
  bm_value value;
} bm_entry;

size_t bm_table_entry_count(const bm_table *table);
void bm_table_entry(const bm_table *table, size_t index, bm_entry *entry);

bool bm_model_has_externs(const bm_model *model);

#endif
