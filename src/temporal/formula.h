/* The tree of a temporal formula. */
#ifndef TEMPORAL_FORMULA_H
#define TEMPORAL_FORMULA_H

#include "base/arena.h"
#include "bellman/temporal.h"

typedef enum Form {
  FORM_NUMBER,
  FORM_TRUTH,
  FORM_COLUMN,

  /* Pointwise functions, of formulas or of aggregates. */
  FORM_ADD,
  FORM_SUBTRACT,
  FORM_MULTIPLY,
  FORM_DIVIDE,
  FORM_MIN,
  FORM_MAX,
  FORM_ABS,
  FORM_LT,
  FORM_LE,
  FORM_GT,
  FORM_GE,
  FORM_NOT,
  FORM_AND,
  FORM_OR,
  FORM_IMPLIES,
  FORM_ITE,

  /* Temporal operators. */
  FORM_EVENTUALLY,
  FORM_ALWAYS,
  FORM_STL_UNTIL,
  FORM_ON,
  FORM_UNTIL,
  FORM_LOOKUP,
  FORM_DIFFERENCE,
  FORM_RUNNING_SUM,

  /* Aggregates over the span of the nearest On or Until. */
  FORM_LEAST,
  FORM_GREATEST,
  FORM_GET,
  FORM_SLOPE,
  FORM_INTEGRAL
} Form;

typedef struct Node {
  Form form;
  int line, column;
  const char *name; /* of a column or an operator */
  double number;    /* a constant, or the default of Until and Lookup */
  double from, to;  /* the window; both are the delay of a Lookup */
  bool continuous;  /* its value may vary between breakpoints */
  bool temporal;    /* it reads other times; if not, it changes only as a row starts */
  size_t count;
  const struct Node *first, *next; /* operands form a list */
} Node;

struct bm_formula {
  Arena arena;
  const Node *root;
};

static inline bool is_pointwise(Form form) { return form >= FORM_ADD && form <= FORM_ITE; }

/* Prepends the node's place in the formula's text. */
void node_locate(const Node *node, bm_error *error);

#endif
