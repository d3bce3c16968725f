#include "model/typing.h"

#include "base/error.h"
#include "model/model.h"
#include "model/value.h"

enum {
  B = 1 << BM_BOOL,
  E = 1 << BM_ELEMENT,
  I = 1 << BM_INTEGER,
  R = 1 << BM_REAL,
  S = 1 << BM_SET,
  N = E | I | R,
  ANY = B | N | S,
  CHAIN = -1,   /* as an arity */
  LIKE_LAST = 0 /* as a result: the last operand's type */
};

/* The types allowed for the first operand and for the rest. Operands under one mask agree. */
typedef struct Signature {
  const char *name;
  int arity;
  unsigned first, rest, result;
} Signature;

static const Signature SIGNATURES[] = {
    [BM_OP_CONSTANT] = {"constant", 0, 0, 0, 0},
    [BM_OP_VARIABLE] = {"variable", 0, 0, 0, 0},
    [BM_OP_PARAMETER] = {"parameter", 0, 0, 0, 0},
    [BM_OP_COST] = {"cost", 0, 0, 0, 0},
    [BM_OP_LOOKUP] = {"lookup", 0, 0, 0, 0},
    [BM_OP_TABLE_REDUCE] = {"reduce", 0, 0, 0, 0},
    [BM_OP_CALL] = {"call", 0, 0, 0, 0},
    [BM_OP_REDUCE] = {"reduce", 2, S, ANY, LIKE_LAST},
    [BM_OP_FILTER] = {"filter", 2, S, B, S},
    [BM_OP_RESIZE] = {"resize", 1, S, 0, S},
    [BM_OP_SPANNING_TREE] = {"minimum_spanning_tree", 1, S, 0, 0},
    [BM_OP_KNAPSACK] = {"fractional_knapsack", 2, S, R, R},
    [BM_OP_ADD] = {"+", CHAIN, N, N, LIKE_LAST},
    [BM_OP_SUBTRACT] = {"-", 2, N, N, LIKE_LAST},
    [BM_OP_MULTIPLY] = {"*", CHAIN, N, N, LIKE_LAST},
    [BM_OP_DIVIDE] = {"/", 2, N, N, LIKE_LAST},
    [BM_OP_REMAINDER] = {"%", 2, N, N, LIKE_LAST},
    [BM_OP_MIN] = {"min", CHAIN, N, N, LIKE_LAST},
    [BM_OP_MAX] = {"max", CHAIN, N, N, LIKE_LAST},
    [BM_OP_NEGATE] = {"neg", 1, I | R, 0, LIKE_LAST},
    [BM_OP_ABS] = {"abs", 1, I | R, 0, LIKE_LAST},
    [BM_OP_SQRT] = {"sqrt", 1, R, 0, R},
    [BM_OP_POW] = {"pow", 2, R, R, R},
    [BM_OP_LOG] = {"log", 2, R, R, R},
    [BM_OP_CEIL] = {"ceil", 1, R, 0, R},
    [BM_OP_FLOOR] = {"floor", 1, R, 0, R},
    [BM_OP_ROUND] = {"round", 1, R, 0, R},
    [BM_OP_TRUNC] = {"trunc", 1, R, 0, R},
    [BM_OP_TO_ELEMENT] = {"element", 1, I, 0, E},
    [BM_OP_TO_INTEGER] = {"integer", 1, E | R, 0, I},
    [BM_OP_TO_REAL] = {"continuous", 1, I, 0, R},
    [BM_OP_COUNT] = {"count", 1, S, 0, I},
    [BM_OP_IF] = {"if", 3, B, ANY, LIKE_LAST},
    [BM_OP_COMPLEMENT] = {"~", 1, S, 0, S},
    [BM_OP_UNION] = {"union", CHAIN, S, S, S},
    [BM_OP_INTERSECTION] = {"intersection", CHAIN, S, S, S},
    [BM_OP_DIFFERENCE] = {"difference", 2, S, S, S},
    [BM_OP_SYMMETRIC_DIFFERENCE] = {"disjunctive_union", CHAIN, S, S, S},
    [BM_OP_INSERT] = {"add", 2, E, S, S},
    [BM_OP_REMOVE] = {"remove", 2, E, S, S},
    [BM_OP_EQ] = {"=", 2, ANY, ANY, B},
    [BM_OP_NE] = {"!=", 2, ANY, ANY, B},
    [BM_OP_LT] = {"<", 2, N, N, B},
    [BM_OP_LE] = {"<=", 2, N, N, B},
    [BM_OP_GT] = {">", 2, N, N, B},
    [BM_OP_GE] = {">=", 2, N, N, B},
    [BM_OP_IS_SUBSET] = {"is_subset", 2, S, S, B},
    [BM_OP_IS_EMPTY] = {"is_empty", 1, S, 0, B},
    [BM_OP_IS_IN] = {"is_in", 2, E, S, B},
    [BM_OP_NOT] = {"not", 1, B, 0, B},
    [BM_OP_AND] = {"and", CHAIN, B, B, B},
    [BM_OP_OR] = {"or", CHAIN, B, B, B},
    [BM_OP_SPANNING_TREE_OF_EDGES] = {"minimum_spanning_tree", 0, 0, 0, 0},
    [BM_OP_KNAPSACK_OF_ITEMS] = {"fractional_knapsack", 0, 0, 0, 0},
};

static bool op_is_known(bm_op op) { return (size_t)op < LENGTH(SIGNATURES); }
bool op_is_chain(bm_op op) { return op_is_known(op) && SIGNATURES[op].arity == CHAIN; }
const char *op_name(bm_op op) { return op_is_known(op) ? SIGNATURES[op].name : "?"; }

static bool allows(unsigned mask, bm_type type) { return type_is_known(type) && mask >> type & 1; }

static const char *mask_phrase(unsigned mask) {
  switch (mask) {
  case N: return "a number";
  case I | R: return "an integer or a real";
  case E | R: return "an element or a real";
  case E | S: return "an element or a set";
  case B | N: return "a number or a condition";
  default: return type_phrase((bm_type)__builtin_ctz(mask));
  }
}

/* The operands of the node being typed, and what to call it. */
typedef struct Node {
  const char *name;
  const Expr *const *operands;
  size_t count;
  bm_error *error;
} Node;

static bool expect(const Node *node, size_t index, unsigned mask) {
  bm_type type = node->operands[index]->head.type;
  if (allows(mask, type)) return true;
  return FAIL(node->error, BM_ERROR_INPUT, "operand %zu of '%s' must be %s, not %s", index + 1,
              node->name, mask_phrase(mask), type_phrase(type));
}

static bool expect_all(const Node *node, unsigned mask) {
  for (size_t i = 0; i < node->count; i++) {
    if (!expect(node, i, mask)) return false;
  }
  return true;
}

static bool expect_count(const Node *node, size_t count, const char *one, const char *many) {
  if (node->count == count) return true;
  return FAIL(node->error, BM_ERROR_INPUT, "'%s' takes %zu %s, not %zu", node->name, count,
              count == 1 ? one : many, node->count);
}

static bool expect_constant_element(const Node *node, size_t index) {
  if (!expect(node, index, E)) return false;
  if (node->operands[index]->head.op == BM_OP_CONSTANT) return true;
  return FAIL(node->error, BM_ERROR_INPUT, "operand %zu of '%s' must be a constant", index + 1,
              node->name);
}

static size_t derived_capacity(bm_op op, const Node *node) {
  bool of_first = op == BM_OP_INTERSECTION || op == BM_OP_DIFFERENCE || op == BM_OP_FILTER;
  size_t capacity = 0;
  for (size_t i = op == BM_OP_REDUCE; i < (of_first ? 1 : node->count); i++) {
    if (node->operands[i]->head.capacity > capacity) capacity = node->operands[i]->head.capacity;
  }
  return capacity;
}

static bool derive_by_signature(const Node *node, ExprHead *head) {
  const Signature *signature = &SIGNATURES[head->op];
  if (signature->arity == CHAIN) {
    if (!node->count) return FAIL(node->error, BM_ERROR_INPUT, "'%s' needs operands", node->name);
  } else if (!expect_count(node, (size_t)signature->arity, "operand", "operands")) {
    return false;
  }
  if (!expect(node, 0, signature->first)) return false;
  bm_type last = node->operands[0]->head.type;
  for (size_t i = 1; i < node->count; i++) {
    bool agrees = i > 1 || signature->first == signature->rest;
    if (!expect(node, i, agrees ? 1U << last : signature->rest)) return false;
    last = node->operands[i]->head.type;
  }
  head->type = signature->result ? (bm_type)__builtin_ctz(signature->result) : last;
  if (head->type == BM_SET) head->capacity = derived_capacity(head->op, node);
  return true;
}

static bool check_fold(const Node *node, bm_op fold, bm_type type) {
  if (op_is_chain(fold) && allows(SIGNATURES[fold].first, type)) return true;
  return FAIL(node->error, BM_ERROR_INPUT, "'%s' cannot fold values of type %s", op_name(fold),
              bm_type_name(type));
}

static bool derive_lookup(const ExprHead *given, Node node, ExprHead *head) {
  const Table *table = given->table;
  node.name = table->name;
  head->table = table;
  head->type = table->type;
  head->capacity = table->capacity;
  if (!table->sparse && !expect_count(&node, table->rank, "index", "indices")) return false;
  if (node.count > PARAMETER_LIMIT) {
    return FAIL(node.error, BM_ERROR_INPUT, "'%s' is given more than %d indices", node.name,
                PARAMETER_LIMIT);
  }
  if (head->op == BM_OP_LOOKUP) return expect_all(&node, E);
  head->fold = given->fold;
  if (table->type == BM_BOOL) {
    return FAIL(node.error, BM_ERROR_INPUT, "'%s' holds conditions, and cannot be folded",
                node.name);
  }
  return check_fold(&node, head->fold, head->type) && expect_all(&node, E | S);
}

static bool derive_call(const Function *function, Node node, ExprHead *head) {
  node.name = function->name;
  head->function = function;
  head->type = function->type;
  if (function->body.expr) {
    head->capacity = function->body.expr->head.capacity;
    return expect_count(&node, function->parameters.count, "argument", "arguments") &&
           expect_all(&node, E);
  }
  if (node.count <= PARAMETER_LIMIT) return expect_all(&node, B | N);
  return FAIL(node.error, BM_ERROR_INPUT, "'%s' is given more than %d arguments", node.name,
              PARAMETER_LIMIT);
}

static bool derive_binder(const ExprHead *given, const Node *node, ExprHead *head) {
  if (!given->parameter || given->parameter->head.op != BM_OP_PARAMETER) {
    return FAIL(node->error, BM_ERROR_INPUT, "'%s' must bind a parameter", node->name);
  }
  head->parameter = given->parameter;
  if (!derive_by_signature(node, head)) return false;
  if (head->op == BM_OP_FILTER) return true;
  head->fold = given->fold;
  return check_fold(node, head->fold, head->type);
}

static bool expect_table(const Node *node, const Table *table, size_t rank, unsigned mask) {
  if (table && (table->sparse || table->rank == rank) && allows(mask, table->type)) return true;
  return FAIL(node->error, BM_ERROR_INPUT,
              "'%s' needs a table of rank %zu whose every entry is %s, which '%s' is not",
              node->name, rank, mask_phrase(mask), table ? table->name : "nothing");
}

static bool derive_relaxation(const ExprHead *given, const Node *node, ExprHead *head) {
  head->table = given->table;
  head->second_table = given->second_table;
  if (!derive_by_signature(node, head)) return false;
  if (head->op == BM_OP_KNAPSACK) {
    return expect_table(node, head->table, 1, I | R) &&
           expect_table(node, head->second_table, 1, I | R);
  }
  if (!expect_table(node, head->table, 2, I | R)) return false;
  head->type = head->table->type;
  head->capacity = 0;
  return !head->second_table || expect_table(node, head->second_table, 2, B);
}

/* With no edge to tell, the type is real if it was given so, and otherwise integer. */
static bool derive_edges(const ExprHead *given, const Node *node, ExprHead *head) {
  if (node->count % 4 != 1) {
    return FAIL(node->error, BM_ERROR_INPUT, "'%s' takes a set, then 4 operands an edge",
                node->name);
  }
  if (!expect(node, 0, S) || (node->count > 1 && !expect(node, 3, I | R))) return false;
  head->type = given->type == BM_REAL ? BM_REAL : BM_INTEGER;
  if (node->count > 1) head->type = node->operands[3]->head.type;
  for (size_t i = 1; i < node->count; i += 4) {
    if (!expect_constant_element(node, i) || !expect_constant_element(node, i + 1) ||
        !expect(node, i + 2, 1U << head->type) || !expect(node, i + 3, B)) {
      return false;
    }
  }
  return true;
}

static bool derive_items(const Node *node, ExprHead *head) {
  if (node->count % 3 != 2) {
    return FAIL(node->error, BM_ERROR_INPUT,
                "'%s' takes a set and a capacity, then 3 operands an item", node->name);
  }
  head->type = BM_REAL;
  for (size_t i = 2; i < node->count; i += 3) {
    if (!expect_constant_element(node, i) || !expect(node, i + 1, R) || !expect(node, i + 2, R)) {
      return false;
    }
  }
  return expect(node, 0, S) && expect(node, 1, R);
}

static bool derive_leaf(const ExprHead *given, const Node *node, ExprHead *head) {
  if (!expect_count(node, 0, "operand", "operands")) return false;
  if (head->op == BM_OP_VARIABLE) {
    head->variable = given->variable;
    head->type = given->variable->type;
    head->capacity = given->variable->capacity;
    return true;
  }
  head->type = given->type;
  if (head->op == BM_OP_COST) {
    return allows(I | R, head->type) ||
           FAIL(node->error, BM_ERROR_INPUT, "a cost is an integer or a real");
  }
  head->constant = given->constant;
  if (head->type == BM_SET) head->capacity = given->capacity;
  return type_check(head->type, head->capacity, node->error);
}

bool typing_derive(const ExprHead *given, const Expr *const *operands, size_t count, ExprHead *head,
                   bm_error *error) {
  if (!op_is_known(given->op)) return FAIL(error, BM_ERROR_INPUT, "unknown operator %d", given->op);
  *head = (ExprHead){.op = given->op};
  Node node = {op_name(given->op), operands, count, error};
  switch (given->op) {
  case BM_OP_CONSTANT:
  case BM_OP_VARIABLE:
  case BM_OP_COST: return derive_leaf(given, &node, head);
  case BM_OP_PARAMETER: return FAIL(error, BM_ERROR_INPUT, "a parameter cannot be built again");
  case BM_OP_LOOKUP:
  case BM_OP_TABLE_REDUCE: return derive_lookup(given, node, head);
  case BM_OP_CALL: return derive_call(given->function, node, head);
  case BM_OP_REDUCE:
  case BM_OP_FILTER: return derive_binder(given, &node, head);
  case BM_OP_SPANNING_TREE:
  case BM_OP_KNAPSACK: return derive_relaxation(given, &node, head);
  case BM_OP_SPANNING_TREE_OF_EDGES: return derive_edges(given, &node, head);
  case BM_OP_KNAPSACK_OF_ITEMS: return derive_items(&node, head);
  default: break;
  }
  if (!derive_by_signature(&node, head)) return false;
  head->from_right =
      given->from_right && count > 2 && allows(N, head->type) && op_is_chain(head->op);
  if (head->op == BM_OP_RESIZE) head->capacity = given->capacity;
  return type_check(head->type, head->capacity, error);
}
