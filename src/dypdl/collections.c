/* Prefix forms over tables, and those that list members, edges or items. */
#include <string.h>

#include "dypdl/reader.h"
#include "dypdl/scalar.h"

static bool check_index_count(Reader *reader, const Form *list, const Table *table, size_t count) {
  return table->sparse || count == table->rank ||
         refuse(reader, list, "the table '%s' takes %zu %s, not %zu", table->name, table->rank,
                table->rank == 1 ? "index" : "indices", count);
}

const Expr *read_lookup(Reader *reader, Form *list, const Table *table) {
  if (!check_index_count(reader, list, table, list->count - 1)) return NULL;
  size_t first = reader->operands.count;
  for (Form *index = form_child(list, 1); index < form_next(list); index = form_next(index)) {
    if (!push_form(reader, index, BM_ELEMENT)) return NULL;
  }
  return build(reader, list, (ExprHead){.op = BM_OP_LOOKUP, .table = table}, first);
}

const Expr *read_table_reduction(Reader *reader, Form *list, bm_op fold, const Table *table) {
  if (!check_index_count(reader, list, table, list->count - 2)) return NULL;
  size_t first = reader->operands.count;
  bool needs_set = table->type != BM_SET && !table->sparse && table->rank <= 2;
  for (Form *index = form_child(list, 2); index < form_next(list); index = form_next(index)) {
    Types types = form_types(reader, index);
    bool is_set = types_have(types, BM_SET) && !types_have(types, BM_ELEMENT);
    if (!push_form(reader, index, is_set ? BM_SET : BM_ELEMENT)) return NULL;
    if (is_set) needs_set = false;
  }
  if (needs_set) {
    return refuse(reader, list, "reducing '%s' needs a set among the indices", table->name);
  }
  ExprHead head = {.op = BM_OP_TABLE_REDUCE, .fold = fold, .table = table};
  return build(reader, list, head, first);
}

static bool insert_member(Reader *reader, const Form *form, Word member, Range range, Word *words) {
  if (member < range.first || member >= range.end) {
    return refuse(reader, form, "the member %llu is out of range for a set of capacity %zu",
                  (unsigned long long)member, range.end);
  }
  bitset_insert(words, member);
  return true;
}

/* Digits, with or without commas among them. */
static bool insert_listed(Reader *reader, const Form *form, Range range, Word *words) {
  const char *next = form->word;
  if (form->kind != FORM_WORD || next[strspn(next, "0123456789,")]) {
    return refuse_form(reader, form, "digits for a member");
  }
  while (*(next += strspn(next, ","))) {
    size_t length = strcspn(next, ",");
    Word member = UINT64_MAX;
    read_digits(next, length, &member);
    if (!insert_member(reader, form, member, range, words)) return false;
    next += length;
  }
  return true;
}

static Word *new_set(Reader *reader, size_t capacity) {
  Word *words = calloc(bitset_words(capacity), sizeof *words);
  if (!words) out_of_memory(reader->error);
  return words;
}

static const Expr *finish_set(Reader *reader, bool filled, Word *words, size_t capacity) {
  bm_value value = {.type = BM_SET, .set = {words, capacity}};
  const Expr *set = filled ? bm_expr_constant(reader->model, value, reader->error) : NULL;
  free(words);
  return set;
}

const Expr *read_set_literal(Reader *reader, Form *braces) {
  Form *colon = braces->count >= 2 ? form_child(braces, braces->count - 2) : NULL;
  Word capacity = 0;
  if (!colon || colon->kind != FORM_COLON ||
      !read_digits(colon[1].word, strlen(colon[1].word), &capacity)) {
    return refuse_form(reader, braces, "members, ':' and a capacity, as in {0 3 : 5}");
  }
  if (capacity > BM_MEMBER_LIMIT) {
    return refuse(reader, colon + 1, "the capacity passes the limit of %d", BM_MEMBER_LIMIT);
  }
  Word *words = new_set(reader, capacity);
  bool filled = words;
  for (Form *member = braces + 1; filled && member < colon; member = form_next(member)) {
    filled = insert_listed(reader, member, (Range){0, capacity}, words);
  }
  return finish_set(reader, filled, words, capacity);
}

/* The value of digits or of an element constant. */
static bool read_fixed_element(Reader *reader, Form *form, const char *expected, Word *value) {
  const Expr *element = form->kind == FORM_WORD ? read_word(reader, form, BM_ELEMENT) : NULL;
  if (!element && form->kind == FORM_WORD) return false;
  if (!element || (element->head.op != BM_OP_CONSTANT && element->head.op != BM_OP_LOOKUP)) {
    return refuse_form(reader, form, expected);
  }
  *value = element->head.table ? *element->head.table->cells : *element->head.constant;
  return true;
}

const Expr *read_object_set(Reader *reader, Form *list, const Object *object) {
  Word *words = new_set(reader, object->range.end);
  bool filled = words;
  Form *end = form_next(list);
  for (Form *form = form_child(list, 1); filled && form < end; form = form_next(form)) {
    Word member = 0;
    if (find_parameter(reader->scope, form->word)) continue;
    filled = read_fixed_element(reader, form, "digits, a parameter or a constant", &member) &&
             insert_member(reader, form, member, object->range, words);
  }
  const Expr *set = finish_set(reader, filled, words, object->range.end);
  for (Form *form = form_child(list, 1); set && form < end; form = form_next(form)) {
    const Scope *scope = find_parameter(reader->scope, form->word);
    if (!scope) continue;
    const Expr *operands[] = {scope->parameter, set};
    set = bm_expr_apply(reader->model, BM_OP_INSERT, operands, 2, reader->error);
  }
  return set;
}

static bool push_fixed_element(Reader *reader, Form *form) {
  Word value = 0;
  return read_fixed_element(reader, form, "digits", &value) &&
         push_operand(reader, expr_scalar(&reader->model->pool, BM_ELEMENT, value, reader->error));
}

/* A table with `rank` indices whose entries may stand where one of `types` is due. */
static const Table *read_table(Reader *reader, const Form *name, size_t rank, Types types,
                               const char *expected) {
  Symbol symbol = find_symbol(reader->model, name->word);
  if (symbol.table && symbol.table->rank == rank && symbol.types & types) return symbol.table;
  if (!symbol.types && name->kind == FORM_WORD) {
    refuse_unknown(reader, name, false);
  } else {
    refuse_form(reader, name, expected);
  }
  return NULL;
}

static bool push_edge(Reader *reader, Form *edge, bm_type type) {
  if (edge->kind != FORM_LIST || edge->count < 3 || edge->count > 4) {
    return refuse_form(reader, edge, "an edge, as (i j weight) or (i j weight condition)");
  }
  if (!push_fixed_element(reader, form_child(edge, 0)) ||
      !push_fixed_element(reader, form_child(edge, 1)) ||
      !push_form(reader, form_child(edge, 2), type)) {
    return false;
  }
  if (edge->count == 4) return push_form(reader, form_child(edge, 3), BM_BOOL);
  return push_operand(reader, expr_scalar(&reader->model->pool, BM_BOOL, 1, reader->error));
}

const Expr *read_spanning_tree(Reader *reader, Form *list, const Operator *head, bm_type type) {
  if (list->count != 3 && list->count != 4) {
    return refuse(reader, list, "'%s' takes a set, then one or two tables or a list of edges",
                  head->name);
  }
  size_t first = reader->operands.count;
  if (!push_form(reader, form_child(list, 1), BM_SET)) return NULL;
  Form *weights = form_child(list, 2);
  if (weights->kind == FORM_LIST && list->count == 3) {
    for (Form *edge = weights + 1; edge < form_next(weights); edge = form_next(edge)) {
      if (!push_edge(reader, edge, type)) return NULL;
    }
    return build(reader, list, (ExprHead){.op = BM_OP_SPANNING_TREE_OF_EDGES}, first);
  }
  ExprHead tree = {.op = BM_OP_SPANNING_TREE};
  tree.table = read_table(reader, weights, 2, 1U << type,
                          type == BM_REAL ? "a 2D table of numbers" : "a 2D table of integers");
  if (!tree.table) return NULL;
  if (list->count == 4) {
    tree.second_table = read_table(reader, form_next(weights), 2, AS_BOOL, "a 2D bool table");
    if (!tree.second_table) return NULL;
  }
  return build(reader, list, tree, first);
}

static bool push_item(Reader *reader, Form *item) {
  if (item->kind != FORM_LIST || item->count != 3) {
    return refuse_form(reader, item, "an item, as (member value weight)");
  }
  return push_fixed_element(reader, form_child(item, 0)) &&
         push_form(reader, form_child(item, 1), BM_REAL) &&
         push_form(reader, form_child(item, 2), BM_REAL);
}

const Expr *read_knapsack(Reader *reader, Form *list, const Operator *head, bm_type type) {
  if (list->count != 5 && (list->count != 4 || form_child(list, 3)->kind != FORM_LIST)) {
    return refuse(reader, list, "'%s' takes a set, a capacity, then two tables or a list of items",
                  head->name);
  }
  size_t first = reader->operands.count;
  if (!push_form(reader, form_child(list, 1), BM_SET) ||
      !push_form(reader, form_child(list, 2), type)) {
    return NULL;
  }
  Form *values = form_child(list, 3);
  if (list->count == 4) {
    for (Form *item = values + 1; item < form_next(values); item = form_next(item)) {
      if (!push_item(reader, item)) return NULL;
    }
    return build(reader, list, (ExprHead){.op = BM_OP_KNAPSACK_OF_ITEMS}, first);
  }
  ExprHead knapsack = {.op = BM_OP_KNAPSACK};
  knapsack.table = read_table(reader, values, 1, AS_NUMBER, "a 1D table of numbers");
  if (!knapsack.table) return NULL;
  knapsack.second_table =
      read_table(reader, form_next(values), 1, AS_NUMBER, "a 1D table of numbers");
  return knapsack.second_table ? build(reader, list, knapsack, first) : NULL;
}
