/* Indices, reductions, spanning trees and knapsacks as prefix text. */
#include <stdio.h>

#include "dypdl/writer.h"

void write_index(Writer *writer, const Expr *index, size_t limit) {
  bool veiled = index->head.type == BM_ELEMENT && !index->reads && limit != SIZE_MAX &&
                largest_value(writer, index, writer->scope) >= limit;
  if (veiled) write_veil(writer);
  if (index->head.op == BM_OP_TO_ELEMENT) {
    bool may_read_cost = writer->may_read_cost;
    writer->may_read_cost = false;
    write_integer_as_element(writer, index->operands[0], limit);
    writer->may_read_cost = may_read_cost;
  } else {
    write_expression(writer, index);
  }
  if (veiled) write_text(writer, ")");
}

static size_t index_limit(const Table *table, size_t dimension) {
  return table->sparse ? SIZE_MAX : table->ranges[dimension].end;
}

void write_indices(Writer *writer, const Expr *expr) {
  for (size_t i = 0; i < expr->count; i++) {
    write_text(writer, " ");
    write_index(writer, expr->operands[i], index_limit(expr->head.table, i));
  }
}

static const char *fold_keyword(bm_op fold) {
  if (fold == BM_OP_ADD) return "sum";
  return fold == BM_OP_MULTIPLY ? "product" : operator_keyword(fold);
}

/* Writes "name set ", and brings the name into scope. The caller restores `bound->outer`. */
static void open_binder(Writer *writer, Bound *bound, const Expr *parameter, const Expr *set) {
  const char *name = new_parameter_name(writer, parameter ? parameter->head.name : "k");
  *bound = (Bound){parameter, name, set->head.capacity, true, .outer = writer->scope};
  text_format(writer->out, "%s ", name);
  write_expression(writer, set);
  write_text(writer, " ");
  writer->scope = bound;
}

/* A fold of sets keeps each possible member that is in some, all or an odd number of them. */
static void write_set_reduction(Writer *writer, const Expr *reduction) {
  bm_op fold = reduction->head.fold;
  Bound member = {.name = new_parameter_name(writer, "member"), .outer = writer->scope};
  Bound bound;
  writer->scope = &member;
  text_format(writer->out, "(filter %s ~{: %zu} ", member.name, reduction->head.capacity);
  if (fold == BM_OP_INTERSECTION) {
    write_pattern(writer, "(and (not (is_empty $0)) (all ", reduction);
  } else {
    write_text(writer, fold == BM_OP_UNION ? "(any " : "(= 1 (% (reduce sum ");
  }
  open_binder(writer, &bound, reduction->head.parameter, reduction->operands[0]);
  bool odd = fold == BM_OP_SYMMETRIC_DIFFERENCE;
  text_format(writer->out, "%s(is_in %s ", odd ? "(if " : "", member.name);
  write_pattern(writer, odd ? "$1) 1 0)) 2)))" : "$1)))", reduction);
  if (fold == BM_OP_INTERSECTION) write_text(writer, ")");
  writer->scope = member.outer;
}

/* A body that is an element is written as an integer. */
static void write_plain_reduction(Writer *writer, const Expr *reduction) {
  if (reduction->head.op == BM_OP_FILTER) {
    write_text(writer, "(filter ");
  } else if (reduction->head.type == BM_BOOL) {
    write_text(writer, reduction->head.fold == BM_OP_AND ? "(all " : "(any ");
  } else {
    text_format(writer->out, "(reduce %s ", fold_keyword(reduction->head.fold));
  }
  Bound bound;
  open_binder(writer, &bound, reduction->head.parameter, reduction->operands[0]);
  if (reduction->head.type == BM_ELEMENT) {
    write_element_as_integer(writer, reduction->operands[1]);
  } else {
    write_expression(writer, reduction->operands[1]);
  }
  write_text(writer, ")");
  writer->scope = bound.outer;
}

void write_reduction(Writer *writer, const Expr *reduction) {
  if (reduction->head.type == BM_ELEMENT) {
    write_element_reduction(writer, reduction);
  } else if (reduction->head.type == BM_SET && reduction->head.op == BM_OP_REDUCE) {
    write_set_reduction(writer, reduction);
  } else {
    write_plain_reduction(writer, reduction);
  }
}

/* The language reduces no table of elements, so each set among the indices gets a `reduce`. */
static void write_element_table_reduction(Writer *writer, const Expr *reduction) {
  const Table *table = reduction->head.table;
  const Bound *outer = writer->scope;
  Bound *bounds = calloc(reduction->count + 1, sizeof *bounds);
  if (!writer_check_memory(writer, bounds)) return;
  for (size_t i = 0; i < reduction->count; i++) {
    if (reduction->operands[i]->head.type != BM_SET) continue;
    text_format(writer->out, "(reduce %s ", fold_keyword(reduction->head.fold));
    open_binder(writer, &bounds[i], NULL, reduction->operands[i]);
  }
  write_conversion_of_entry(writer, table);
  bool bare = !table->sparse && !table->rank;
  text_format(writer->out, "%s%s", bare ? "" : "(", name_of(writer, table));
  for (size_t i = 0; i < reduction->count; i++) {
    text_format(writer->out, " %s", bounds[i].name ? bounds[i].name : "");
    if (!bounds[i].name) write_index(writer, reduction->operands[i], index_limit(table, i));
  }
  write_text(writer, bare ? ")" : "))");
  for (size_t i = 0; i < reduction->count; i++) write_text(writer, bounds[i].name ? ")" : "");
  writer->scope = outer;
  free(bounds);
}

void write_reduction_as_integer(Writer *writer, const Expr *reduction) {
  if (reduction->head.op == BM_OP_REDUCE) {
    write_plain_reduction(writer, reduction);
  } else {
    write_element_table_reduction(writer, reduction);
  }
}

void write_table_reduction(Writer *writer, const Expr *reduction) {
  bool over_sets = false;
  for (size_t i = 0; i < reduction->count; i++) {
    if (reduction->operands[i]->head.type == BM_SET) over_sets = true;
  }
  if (!over_sets) {
    write_lookup(writer, reduction);
  } else if (reduction->head.type == BM_ELEMENT) {
    write_element_reduction(writer, reduction);
  } else {
    text_format(writer->out, "(%s %s", fold_keyword(reduction->head.fold),
                name_of(writer, reduction->head.table));
    write_indices(writer, reduction);
    write_text(writer, ")");
  }
}

/* The operands from `first` on, as a list of lists of `width`. */
static void write_rows(Writer *writer, const Expr *expr, size_t first, size_t width) {
  write_text(writer, " (");
  for (size_t i = first; i < expr->count; i++) {
    size_t column = (i - first) % width;
    write_text(writer, column ? " " : (i > first ? " (" : "("));
    write_expression(writer, expr->operands[i]);
    if (column + 1 == width) write_text(writer, ")");
  }
  write_text(writer, ")");
}

static bool has_entry(const Table *table, const Word *indices, size_t count) {
  return !table || table_entry(table, indices, count);
}

/* The forms over tables take no dictionary, so one is read edge by edge, or item by item. */
static void write_rows_of_lookups(Writer *writer, const Expr *expr, bool tree) {
  const Table *tables[] = {expr->head.table, expr->head.second_table};
  size_t rank = tree ? 2 : 1;
  size_t capacity = expr->operands[0]->head.capacity;
  write_text(writer, " (");
  for (size_t row = 0; row < (tree ? capacity * capacity : capacity) && has_room(writer); row++) {
    Word indices[] = {tree ? row / capacity : row, row % capacity};
    if (!has_entry(tables[0], indices, rank) || !has_entry(tables[1], indices, rank)) continue;
    char key[48];
    snprintf(key, sizeof key, tree ? "%zu %zu" : "%zu", (size_t)indices[0], (size_t)indices[1]);
    text_format(writer->out, "(%s", key);
    for (size_t i = 0; i < LENGTH(tables) && tables[i]; i++) {
      text_format(writer->out, " (%s %s)", name_of(writer, tables[i]), key);
    }
    write_text(writer, ")");
  }
  write_text(writer, ")");
}

void write_relaxation(Writer *writer, const Expr *expr) {
  bm_op op = expr->head.op;
  bool tree = op == BM_OP_SPANNING_TREE || op == BM_OP_SPANNING_TREE_OF_EDGES;
  write_pattern(writer, tree ? "(minimum_spanning_tree $0" : "(fractional_knapsack $0 $1", expr);
  const Table *second = expr->head.second_table;
  if (!expr->head.table) {
    write_rows(writer, expr, tree ? 1 : 2, tree ? 4 : 3);
  } else if (expr->head.table->sparse || (second && second->sparse)) {
    write_rows_of_lookups(writer, expr, tree);
  } else {
    text_format(writer->out, " %s", name_of(writer, expr->head.table));
    if (second) text_format(writer->out, " %s", name_of(writer, second));
  }
  write_text(writer, ")");
}
