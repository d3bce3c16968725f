#include <string.h>

#include "dypdl/reader.h"

#define NO_FORM UINT32_MAX

/* The forms still to be looked at, linked through themselves. */
typedef struct Pending {
  Form *forms;
  uint32_t top;
} Pending;

static void defer(Pending *pending, Form *form) {
  form->link = pending->top;
  pending->top = (uint32_t)(form - pending->forms);
}

static Types spanning_tree_types(const Reader *reader, Form *list, Pending *pending) {
  if (list->count < 3) return AS_NUMBER;
  Form *weights = form_child(list, 2);
  const Table *table = bm_model_find_table(reader->model, weights->word);
  if (table) return types_taking(table->type) & AS_NUMBER;
  for (Form *edge = weights + 1; edge < form_next(weights); edge = form_next(edge)) {
    if (edge->count >= 3) defer(pending, form_child(edge, 2));
  }
  return AS_NUMBER;
}

static Types list_types(const Reader *reader, Form *list, Pending *pending) {
  if (!list->count) return AS_ANY;
  Symbol symbol = find_symbol(reader->model, list[1].word);
  Types types = symbol.callable ? symbol.types : 0;
  if (bm_model_find_object(reader->model, list[1].word)) types |= AS_SET;
  const Operator *head = find_operator(list[1].word);
  if (!head) return types ? types : AS_ANY;
  /* A table named like an operator wins only in places of its own type. */
  if (symbol.callable) return types | (symbol.types & head->places ? 0 : head->places);
  const Table *table = reduced_table(reader, list, head, AS_ANY);
  if (table && !find_parameter(reader->scope, table->name)) return types_taking(table->type);
  if (head->op == BM_OP_SPANNING_TREE) return spanning_tree_types(reader, list, pending);
  if (!table && !types && head->operands && strlen(head->operands) == list->count - 1) {
    Form *operand = form_child(list, 1);
    for (const char *letter = head->operands; *letter; letter++, operand = form_next(operand)) {
      if (*letter == 'T') defer(pending, operand);
    }
  }
  return types | head->places;
}

static Types own_types(const Reader *reader, Form *form, Pending *pending) {
  switch (form->kind) {
  case FORM_WORD: {
    Types types = word_types(reader, form->word);
    return types ? types : AS_ANY;
  }
  case FORM_LIST: return list_types(reader, form, pending);
  case FORM_COUNT: return AS_NUMBER;
  default: return AS_SET;
  }
}

Types form_types(const Reader *reader, Form *form) {
  Pending pending = {reader->forms, NO_FORM};
  Types types = AS_ANY;
  for (defer(&pending, form); pending.top != NO_FORM;) {
    form = &pending.forms[pending.top];
    pending.top = form->link;
    types &= own_types(reader, form, &pending);
  }
  return types;
}

bm_type preferred_type(Types types) {
  static const bm_type order[] = {BM_SET, BM_INTEGER, BM_REAL, BM_ELEMENT, BM_BOOL};
  for (size_t i = 0; i < LENGTH(order); i++) {
    if (types_have(types, order[i])) return order[i];
  }
  return BM_INTEGER;
}
