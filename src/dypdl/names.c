/* Words in prefix expressions: parameters, the model's names, and literals. */
#include <string.h>

#include "base/nearest.h"
#include "base/real.h"
#include "dypdl/reader.h"
#include "dypdl/scalar.h"

Symbol find_symbol(const Model *model, const char *name) {
  Symbol symbol = {.variable = bm_model_find_variable(model, name)};
  if (!symbol.variable) symbol.table = bm_model_find_table(model, name);
  if (!symbol.variable && !symbol.table) symbol.function = bm_model_find_function(model, name);
  if (symbol.variable) {
    symbol.type = symbol.variable->type;
    symbol.bare = true;
  } else if (symbol.table) {
    symbol.type = symbol.table->type;
    symbol.callable = symbol.table->sparse || symbol.table->rank;
    symbol.bare = !symbol.callable;
  } else if (symbol.function) {
    symbol.type = symbol.function->type;
    symbol.callable = true;
    symbol.bare = !symbol.function->parameters.count;
  } else {
    return symbol;
  }
  symbol.types = types_taking(symbol.type);
  return symbol;
}

const Scope *find_parameter(const Scope *scope, const char *name) {
  while (scope && strcmp(scope->parameter->head.name, name) != 0) scope = scope->outer;
  return scope;
}

size_t prefix_drop_argument(const char *name, size_t length) {
  size_t end = length;
  while (end && name[end - 1] >= '0' && name[end - 1] <= '9') end--;
  return end && end < length && name[end - 1] == '_' ? end - 1 : 0;
}

/* The function of which `word` names a grounding, or NULL. */
static const Function *find_grounded(const Model *model, const char *word) {
  size_t length = strlen(word);
  for (size_t count = 1; count <= PARAMETER_LIMIT && (length = prefix_drop_argument(word, length));
       count++) {
    const MapEntry *entry = map_find(&model->function_names, word, length);
    const Function *function = entry ? entry->pointer : NULL;
    if (function && function->parameters.count == count) return function;
  }
  return NULL;
}

static bool read_literal(const char *word, bm_type type, bm_value *value) {
  size_t length = strlen(word);
  *value = (bm_value){.type = type};
  switch (type) {
  case BM_BOOL: return (value->boolean = strcmp(word, "true") == 0) || strcmp(word, "false") == 0;
  case BM_ELEMENT: return read_digits(word, length, &value->element);
  case BM_INTEGER: return read_integer(word, length, &value->integer);
  case BM_REAL: return real_parse(word, length, &value->real);
  default: return false;
  }
}

Types word_types(const Reader *reader, const char *word) {
  Symbol symbol = find_symbol(reader->model, word);
  Types types = symbol.bare ? symbol.types : 0;
  const Function *grounded = find_grounded(reader->model, word);
  if (grounded) types |= types_taking(grounded->type);
  if (find_parameter(reader->scope, word)) types |= AS_ELEMENT;
  if (strcmp(word, "cost") == 0) types |= types_taking(reader->model->cost_type);
  bm_value value;
  for (bm_type type = BM_BOOL; type < BM_SET; type++) {
    if (read_literal(word, type, &value)) types |= 1U << type;
  }
  return types;
}

const Expr *refuse_unknown(Reader *reader, const Form *word, bool after_bracket) {
  Nearest nearest = {.name = word->word};
  unsigned parts = 1U << BM_TABLES | 1U << BM_FUNCTIONS;
  parts |= after_bracket ? 1U << BM_OBJECTS : 1U << BM_VARIABLES;
  const char *in_model = bm_model_nearest_name(reader->model, parts, word->word);
  if (in_model) nearest_offer(&nearest, in_model);
  if (after_bracket) {
    for (const Operator *op = prefix_operators; op->name; op++) nearest_offer(&nearest, op->name);
  } else {
    for (const Scope *scope = reader->scope; scope; scope = scope->outer) {
      nearest_offer(&nearest, scope->parameter->head.name);
    }
    nearest_offer(&nearest, "cost");
    nearest_offer(&nearest, "true");
    nearest_offer(&nearest, "false");
  }
  refuse(reader, word, "unknown %s %s", after_bracket ? "operator, table or function" : "name",
         excerpt(word->word, strlen(word->word)).text);
  if (strchr(word->word, ',')) {
    error_append(reader->error, "; a comma neither separates operands nor marks decimals");
  } else {
    error_suggest(reader->error, strcmp(word->word, "==") == 0 ? "=" : nearest.best);
  }
  return NULL;
}

static bool push_digits(Reader *reader, const Form *form, Word argument, const Binding *parameter) {
  const Expr *domain = parameter->domain;
  if (argument >= domain->head.capacity || !bitset_has(domain->head.constant, argument)) {
    return refuse(reader, form, "the argument %llu is out of range for the parameter '%s'",
                  (unsigned long long)argument, parameter->parameter->head.name);
  }
  return push_operand(reader,
                      expr_scalar(&reader->model->pool, BM_ELEMENT, argument, reader->error));
}

static const Expr *read_grounded(Reader *reader, const Form *word, const Function *function) {
  size_t first = reader->operands.count;
  const char *next = word->word + strlen(function->name);
  for (size_t i = 0; i < function->parameters.count; i++) {
    size_t length = strcspn(++next, "_");
    Word argument = UINT64_MAX;
    read_digits(next, length, &argument);
    if (!push_digits(reader, word, argument, &function->parameters.items[i])) return NULL;
    next += length;
  }
  return build(reader, word, (ExprHead){.op = BM_OP_CALL, .function = function}, first);
}

static bool push_argument(Reader *reader, const Form *form, const Binding *parameter) {
  const Scope *scope = find_parameter(reader->scope, form->word);
  if (scope && !scope->local) return push_operand(reader, scope->parameter);
  Word argument = 0;
  if (read_digits(form->word, strlen(form->word), &argument)) {
    return push_digits(reader, form, argument, parameter);
  }
  refuse_form(reader, form, "digits or a parameter as a state function's argument");
  Nearest nearest = {.name = form->word};
  for (scope = reader->scope; scope; scope = scope->outer) {
    if (!scope->local) nearest_offer(&nearest, scope->parameter->head.name);
  }
  error_suggest(reader->error, nearest.best);
  return false;
}

const Expr *read_call(Reader *reader, Form *list, const Function *function) {
  if (function->callback) {
    return refuse(reader, list, "the extern '%s' cannot be called in prefix form", function->name);
  }
  if (list->count - 1 != function->parameters.count) {
    return refuse(reader, list, "the state function '%s' takes %zu arguments, not %u",
                  function->name, function->parameters.count, list->count - 1);
  }
  size_t first = reader->operands.count;
  Form *argument = form_child(list, 1);
  for (size_t i = 0; i < function->parameters.count; i++, argument = form_next(argument)) {
    if (!push_argument(reader, argument, &function->parameters.items[i])) return NULL;
  }
  return build(reader, list, (ExprHead){.op = BM_OP_CALL, .function = function}, first);
}

static const Expr *read_bare_symbol(Reader *reader, const Form *word, const Symbol *symbol) {
  if (symbol->variable) return symbol->variable->expr;
  ExprHead head = {.op = symbol->table ? BM_OP_LOOKUP : BM_OP_CALL,
                   .table = symbol->table,
                   .function = symbol->function};
  return build(reader, word, head, reader->operands.count);
}

static const Expr *refuse_word(Reader *reader, const Form *word, bm_type type) {
  const char *name = word->word;
  Types types = word_types(reader, name);
  if (type == BM_INTEGER && types_have(types, BM_REAL) && !name[strspn(name, "+-0123456789")]) {
    return refuse_form(reader, word, "a number within 64 bits");
  }
  if (types) return refuse_type(reader, word, types, type);
  if (find_symbol(reader->model, name).callable) {
    return refuse(reader, word, "'%s' needs arguments, as in (%s ...)", name, name);
  }
  if (bm_model_find_object(reader->model, name)) {
    return refuse(reader, word, "'%s' is an object type; the set of all its members is ~(%s)", name,
                  name);
  }
  return refuse_unknown(reader, word, false);
}

const Expr *read_word(Reader *reader, const Form *word, bm_type type) {
  const char *name = word->word;
  const Scope *scope = type == BM_ELEMENT ? find_parameter(reader->scope, name) : NULL;
  if (scope) return scope->parameter;
  Symbol symbol = find_symbol(reader->model, name);
  if (symbol.bare && types_have(symbol.types, type)) {
    return convert(reader, read_bare_symbol(reader, word, &symbol), type);
  }
  bm_value value;
  if (read_literal(name, type, &value))
    return bm_expr_constant(reader->model, value, reader->error);
  const Function *function = find_grounded(reader->model, name);
  if (function && types_have(types_taking(function->type), type)) {
    return convert(reader, read_grounded(reader, word, function), type);
  }
  bm_type cost_type = reader->model->cost_type;
  if (strcmp(name, "cost") != 0 || !types_have(types_taking(cost_type), type)) {
    return refuse_word(reader, word, type);
  }
  if (!reader->may_read_cost) {
    return refuse(reader, word,
                  "'cost' has a value only in a transition's cost, outside conditions");
  }
  return convert(reader, bm_expr_cost(reader->model, cost_type, reader->error), type);
}
