/* Forms that start with a bracket. */
#include <string.h>

#include "dypdl/reader.h"

/* A shorter run of one arithmetic operator stays nested, so that `(+ a b)` inside it is shared with
 * its other uses. */
enum { SHORTEST_CHAIN = 3 };

static const Expr *refuse_count(Reader *reader, const Form *list, const Operator *head) {
  size_t count = strlen(head->operands);
  return refuse(reader, list, "'%s' takes %zu operand%s, not %u", head->name, count,
                count == 1 ? "" : "s", list->count - 1);
}

static bm_type operand_type(char letter, bm_type place) {
  switch (letter) {
  case 'B': return BM_BOOL;
  case 'E': return BM_ELEMENT;
  case 'I': return BM_INTEGER;
  case 'C': return BM_REAL;
  case 'S': return BM_SET;
  default: return place;
  }
}

static const Expr *read_plain(Reader *reader, Form *list, const Operator *head, bm_type type) {
  size_t first = reader->operands.count;
  Form *operand = form_child(list, 1);
  for (const char *letter = head->operands; *letter; letter++, operand = form_next(operand)) {
    if (!push_form(reader, operand, operand_type(*letter, type))) return NULL;
  }
  return build(reader, list, (ExprHead){.op = head->op}, first);
}

static bool continues_chain(const Reader *reader, Form *form, const Operator *head, bm_type type) {
  return form->kind == FORM_LIST && form->count == 3 && strcmp(form[1].word, head->name) == 0 &&
         !reduced_table(reader, form, head, 1U << type);
}

/* Keeps the order otherwise. */
static bool put_guards_first(Reader *reader, size_t first) {
  size_t end = reader->operands.count;
  size_t kept = first;
  for (size_t i = first; i < end; i++) {
    const Expr *operand = reader->operands.items[i];
    if (is_static_guard(operand, reader->scope)) {
      reader->operands.items[kept++] = operand;
    } else if (!push_operand(reader, operand)) {
      return false;
    }
  }
  for (size_t i = end; i < reader->operands.count; i++) {
    reader->operands.items[kept++] = reader->operands.items[i];
  }
  reader->operands.count = end;
  return true;
}

/* `(+ a (+ b (+ c d)))` or its mirror image, however long, as one node. */
static const Expr *read_chain(Reader *reader, Form *list, const Operator *head, bm_type type) {
  bool from_right = form_child(list, 2)->size > form_child(list, 1)->size;
  size_t length = 1;
  Form *innermost = list;
  for (; continues_chain(reader, form_child(innermost, 1 + from_right), head, type); length++) {
    innermost = form_child(innermost, 1 + from_right);
  }
  bool numeric = type != BM_BOOL && type != BM_SET;
  if (numeric && length < SHORTEST_CHAIN) return read_plain(reader, list, head, type);
  size_t first = reader->operands.count;
  /* Either way the operands follow each other, but for the two forms that open each link. */
  Form *operand = form_child(from_right ? list : innermost, 1);
  for (size_t i = 0; i <= length; i++) {
    if (!push_form(reader, operand, type)) return NULL;
    operand = form_next(operand);
    if (from_right && i + 1 < length) operand = form_child(operand, 1);
  }
  if (type == BM_BOOL && !put_guards_first(reader, first)) return NULL;
  return build(reader, list, (ExprHead){.op = head->op, .from_right = from_right && numeric},
               first);
}

static const Expr *read_comparison(Reader *reader, Form *list, const Operator *head, bm_type type) {
  Types allowed = AS_ELEMENT | AS_NUMBER;
  if (head->op == BM_OP_EQ || head->op == BM_OP_NE) allowed |= AS_SET;
  Types left = form_types(reader, form_child(list, 1)) & allowed;
  Types right = form_types(reader, form_child(list, 2)) & allowed;
  /* If nothing fits, reading as one side's type finds the fault in the other. */
  Types types = left & right;
  if (!types) types = left ? left : right;
  type = preferred_type(types == allowed ? AS_INTEGER : types);
  return read_plain(reader, list, head, type);
}

/* `name set body`, as the last three operands of `list`. */
static const Expr *read_binder(Reader *reader, Form *list, ExprHead head, bm_type body_type) {
  Form *name = form_child(list, list->count - 3);
  if (name->kind != FORM_WORD) return refuse_form(reader, name, "a name for the member");
  size_t first = reader->operands.count;
  if (!push_form(reader, form_next(name), BM_SET)) return NULL;
  head.parameter = bm_expr_parameter(reader->model, name->word, reader->error);
  if (!head.parameter) return NULL;
  Scope scope = {head.parameter, reader->operands.items[first]->head.capacity, true, reader->scope};
  reader->scope = &scope;
  bool read = push_form(reader, form_next(form_next(name)), body_type);
  reader->scope = scope.outer;
  return read ? build(reader, list, head, first) : NULL;
}

static const Expr *read_quantifier(Reader *reader, Form *list, const Operator *head, bm_type type) {
  ExprHead built = {.op = BM_OP_FILTER};
  if (type == BM_BOOL) built = (ExprHead){.op = BM_OP_REDUCE, .fold = head->op};
  return read_binder(reader, list, built, BM_BOOL);
}

static const Expr *read_reduce(Reader *reader, Form *list, const Operator *head, bm_type type) {
  (void)head;
  Form *name = form_child(list, 1);
  const Operator *fold = find_operator(name->word);
  if (!fold || fold->tables != AS_NUMBER)
    return refuse_form(reader, name, "sum, product, max or min");
  return read_binder(reader, list, (ExprHead){.op = BM_OP_REDUCE, .fold = fold->op}, type);
}

/* Reached only when the operand after the operator is not a table that fits. */
static const Expr *refuse_table(Reader *reader, Form *list, const Operator *head, bm_type type) {
  if (list->count < 2) return refuse(reader, list, "'%s' needs a table to reduce", head->name);
  const Form *name = form_child(list, 1);
  Symbol symbol = find_symbol(reader->model, name->word);
  if (symbol.table && symbol.callable) return refuse_type(reader, list, symbol.types, type);
  if (name->kind == FORM_WORD && !word_types(reader, name->word) && !symbol.types) {
    return refuse_unknown(reader, name, false);
  }
  return refuse_form(reader, name, "the name of a table with arguments");
}

enum { AS_ARITHMETIC = AS_ELEMENT | AS_NUMBER };

const Operator prefix_operators[] = {
    {"+", BM_OP_ADD, AS_ARITHMETIC, "TT", read_chain, 0},
    {"-", BM_OP_SUBTRACT, AS_ARITHMETIC, "TT", read_plain, 0},
    {"*", BM_OP_MULTIPLY, AS_ARITHMETIC, "TT", read_chain, 0},
    {"/", BM_OP_DIVIDE, AS_ARITHMETIC, "TT", read_plain, 0},
    {"%", BM_OP_REMAINDER, AS_ARITHMETIC, "TT", read_plain, 0},
    {"max", BM_OP_MAX, AS_ARITHMETIC, "TT", read_chain, AS_NUMBER},
    {"min", BM_OP_MIN, AS_ARITHMETIC, "TT", read_chain, AS_NUMBER},
    {"if", BM_OP_IF, AS_ARITHMETIC | AS_SET, "BTT", read_plain, 0},
    {"=", BM_OP_EQ, AS_BOOL, "??", read_comparison, 0},
    {"!=", BM_OP_NE, AS_BOOL, "??", read_comparison, 0},
    {"<", BM_OP_LT, AS_BOOL, "??", read_comparison, 0},
    {"<=", BM_OP_LE, AS_BOOL, "??", read_comparison, 0},
    {">", BM_OP_GT, AS_BOOL, "??", read_comparison, 0},
    {">=", BM_OP_GE, AS_BOOL, "??", read_comparison, 0},
    {"not", BM_OP_NOT, AS_BOOL, "B", read_plain, 0},
    {"and", BM_OP_AND, AS_BOOL, "BB", read_chain, 0},
    {"or", BM_OP_OR, AS_BOOL, "BB", read_chain, 0},
    {"is_in", BM_OP_IS_IN, AS_BOOL, "ES", read_plain, 0},
    {"is_empty", BM_OP_IS_EMPTY, AS_BOOL, "S", read_plain, 0},
    {"is_subset", BM_OP_IS_SUBSET, AS_BOOL, "SS", read_plain, 0},
    {"add", BM_OP_INSERT, AS_SET, "ES", read_plain, 0},
    {"remove", BM_OP_REMOVE, AS_SET, "ES", read_plain, 0},
    {"union", BM_OP_UNION, AS_SET, "SS", read_chain, AS_SET},
    {"intersection", BM_OP_INTERSECTION, AS_SET, "SS", read_chain, AS_SET},
    {"difference", BM_OP_DIFFERENCE, AS_SET, "SS", read_plain, 0},
    {"abs", BM_OP_ABS, AS_NUMBER, "T", read_plain, 0},
    {"neg", BM_OP_NEGATE, AS_INTEGER, "T", read_plain, 0},
    {"sqrt", BM_OP_SQRT, AS_REAL, "C", read_plain, 0},
    {"pow", BM_OP_POW, AS_REAL, "CC", read_plain, 0},
    {"log", BM_OP_LOG, AS_REAL, "CC", read_plain, 0},
    {"ceil", BM_OP_CEIL, AS_NUMBER, "C", read_plain, 0},
    {"ceiling", BM_OP_CEIL, AS_NUMBER, "C", read_plain, 0},
    {"floor", BM_OP_FLOOR, AS_NUMBER, "C", read_plain, 0},
    {"round", BM_OP_ROUND, AS_NUMBER, "C", read_plain, 0},
    {"trunc", BM_OP_TRUNC, AS_NUMBER, "C", read_plain, 0},
    {"continuous", BM_OP_TO_REAL, AS_REAL, "I", read_plain, 0},
    {"sum", BM_OP_ADD, AS_NUMBER, NULL, refuse_table, AS_NUMBER},
    {"product", BM_OP_MULTIPLY, AS_NUMBER, NULL, refuse_table, AS_NUMBER},
    {"disjunctive_union", BM_OP_SYMMETRIC_DIFFERENCE, AS_SET, NULL, refuse_table, AS_SET},
    {"filter", BM_OP_FILTER, AS_SET, "?SB", read_quantifier, 0},
    {"any", BM_OP_OR, AS_BOOL, "?SB", read_quantifier, 0},
    {"all", BM_OP_AND, AS_BOOL, "?SB", read_quantifier, 0},
    {"reduce", BM_OP_REDUCE, AS_NUMBER, "??ST", read_reduce, 0},
    {"minimum_spanning_tree", BM_OP_SPANNING_TREE, AS_NUMBER, NULL, read_spanning_tree, 0},
    {"fractional_knapsack", BM_OP_KNAPSACK, AS_REAL, NULL, read_knapsack, 0},
    {0}};

const Operator *find_operator(const char *name) {
  for (const Operator *op = prefix_operators; op->name; op++) {
    if (op->name[0] == name[0] && strcmp(op->name, name) == 0) return op;
  }
  return NULL;
}

const Table *reduced_table(const Reader *reader, Form *list, const Operator *head, Types places) {
  if (!head->tables || list->count < 2 || form_child(list, 1)->kind != FORM_WORD) return NULL;
  Symbol symbol = find_symbol(reader->model, form_child(list, 1)->word);
  return symbol.callable && symbol.types & head->tables & places ? symbol.table : NULL;
}

static const Expr *read_operator(Reader *reader, Form *list, const Operator *head, bm_type type) {
  const Table *table = reduced_table(reader, list, head, 1U << type);
  if (table) return read_table_reduction(reader, list, head->op, table);
  table = reduced_table(reader, list, head, AS_ANY);
  /* A parameter may have a table's name. */
  if (table && type != BM_ELEMENT)
    return refuse_type(reader, list, types_taking(table->type), type);
  if (!types_have(head->places, type)) {
    if (head->op == BM_OP_IF) {
      return refuse(reader, list, "'if' cannot give a condition; use and, or and not");
    }
    return refuse_type(reader, list, head->places, type);
  }
  if (head->operands && list->count - 1 != strlen(head->operands)) {
    return refuse_count(reader, list, head);
  }
  return head->read(reader, list, head, type);
}

static const Expr *refuse_head(Reader *reader, Form *list, bm_type type) {
  const Form *name = list + 1;
  Symbol symbol = find_symbol(reader->model, name->word);
  if (symbol.callable) return refuse_type(reader, list, symbol.types, type);
  if (bm_model_find_object(reader->model, name->word))
    return refuse_type(reader, list, AS_SET, type);
  if (word_types(reader, name->word)) {
    return refuse(reader, name, "'%s' takes no arguments; an operator or a table comes after '('",
                  name->word);
  }
  static const char vector_heads[] = " vector integer-vector continuous-vector length at last push "
                                     "pop set reverse indices ";
  const char *found = strstr(vector_heads, name->word);
  if ((found && found[-1] == ' ' && found[strlen(name->word)] == ' ') ||
      strncmp(name->word, "reduce-", strlen("reduce-")) == 0 ||
      (strncmp(name->word, "table-", strlen("table-")) == 0 && strstr(name->word, "-vector"))) {
    return refuse(reader, name, "'%.80s' belongs to the vector type, which is not supported",
                  name->word);
  }
  return refuse_unknown(reader, name, true);
}

const Expr *read_list(Reader *reader, Form *list, bm_type type) {
  if (!list->count || list[1].kind != FORM_WORD) {
    return refuse_form(reader, list, "an operator, a table or a function after '('");
  }
  const char *name = list[1].word;
  Symbol symbol = find_symbol(reader->model, name);
  if (symbol.callable && types_have(symbol.types, type)) {
    return convert(reader,
                   symbol.table ? read_lookup(reader, list, symbol.table)
                                : read_call(reader, list, symbol.function),
                   type);
  }
  const Object *object = type == BM_SET ? bm_model_find_object(reader->model, name) : NULL;
  if (object) return read_object_set(reader, list, object);
  const Operator *head = find_operator(name);
  if (!head) return refuse_head(reader, list, type);
  return convert(reader, read_operator(reader, list, head, type), type);
}
