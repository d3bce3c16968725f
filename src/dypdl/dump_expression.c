/* Expressions as prefix text that reads back with the same meaning. */
#include <string.h>

#include "base/real.h"
#include "dypdl/reader.h"
#include "dypdl/writer.h"

/* didppy reads a chain by recursion, so a longer one is halved where the order cannot matter. */
enum { LONGEST_CHAIN = 2048 };

const Bound *find_bound(const Bound *scope, const Expr *parameter) {
  while (scope && scope->parameter != parameter) scope = scope->outer;
  return scope;
}

void write_in_scope(Writer *writer, const Expr *expr, const Bound *scope) {
  const Bound *outer = writer->scope;
  writer->scope = scope;
  write_expression(writer, expr);
  writer->scope = outer;
}

const char *zero_name(Writer *writer) {
  if (!writer->zero) writer->zero = new_model_name(writer, "zero");
  return writer->zero;
}

void write_veil(Writer *writer) { text_format(writer->out, "(+ %s ", zero_name(writer)); }

void write_pattern(Writer *writer, const char *pattern, const Expr *expr) {
  for (const char *mark = NULL; (mark = strchr(pattern, '$')); pattern = mark + 2) {
    text_write(writer->out, pattern, (size_t)(mark - pattern));
    write_expression(writer, expr->operands[mark[1] - '0']);
  }
  write_text(writer, pattern);
}

static void write_set(Writer *writer, const Word *set, size_t capacity) {
  size_t words = bitset_words(capacity);
  bool complement = 2 * bitset_count(set, words) > capacity;
  write_text(writer, complement ? "~{" : "{");
  for (size_t i = 0; i < words; i++) {
    Word word = complement ? ~set[i] & bitset_full_word(capacity, i) : set[i];
    FOR_EACH_MEMBER (bit, &word, 1) text_format(writer->out, "%zu ", 64 * i + bit);
  }
  text_format(writer->out, ": %zu}", capacity);
}

static void write_constant(Writer *writer, const Expr *expr) {
  Word word = *expr->head.constant;
  switch (expr->head.type) {
  case BM_BOOL: write_text(writer, word ? "true" : "false"); break;
  case BM_ELEMENT: text_format(writer->out, "%llu", (unsigned long long)word); break;
  case BM_INTEGER: text_format(writer->out, "%lld", (long long)word); break;
  case BM_REAL: text_real(writer->out, word_to_real(word), REAL_COMPACT); break;
  case BM_SET: write_set(writer, expr->head.constant, expr->head.capacity); break;
  }
}

static void write_parameter(Writer *writer, const Expr *parameter) {
  const Bound *bound = find_bound(writer->scope, parameter);
  if (bound->argument) {
    write_in_scope(writer, bound->argument, bound->argument_scope);
  } else if (bound->veiled) {
    write_veil(writer);
    text_format(writer->out, "%s)", bound->name);
  } else {
    write_text(writer, bound->name);
  }
}

void write_lookup(Writer *writer, const Expr *lookup) {
  const Table *table = lookup->head.table;
  bool bare = !table->sparse && !table->rank;
  text_format(writer->out, "%s%s", bare ? "" : "(", name_of(writer, table));
  write_indices(writer, lookup);
  if (!bare) write_text(writer, ")");
}

/* Arguments must be digits or parameters of the files, and in range. */
static bool can_pass(const Writer *writer, const Expr *argument, size_t capacity) {
  if (argument->head.op == BM_OP_CONSTANT) return *argument->head.constant < capacity;
  const Bound *bound = find_bound(writer->scope, argument);
  return bound && bound->name && !bound->local && bound->limit <= capacity;
}

/* Arguments bind to the parameters in the order of their names. */
static void write_arguments(Writer *writer, const Expr *call, Bound *bounds) {
  name_function_parameters(writer, call->head.function, bounds);
  for (size_t written = 0; written < call->count; written++) {
    size_t least = SIZE_MAX;
    for (size_t i = 0; i < call->count; i++) {
      if (!bounds[i].name) continue;
      if (least == SIZE_MAX || strcmp(bounds[i].name, bounds[least].name) < 0) least = i;
    }
    bounds[least].name = NULL;
    const Bound *bound = find_bound(writer->scope, call->operands[least]);
    write_text(writer, " ");
    if (bound) {
      write_text(writer, bound->name);
    } else {
      write_constant(writer, call->operands[least]);
    }
  }
}

static void write_call(Writer *writer, const Expr *call) {
  const Function *function = call->head.function;
  if (function->callback) {
    writer_refuse(writer, "a call of the extern '%s'", function->name);
    return;
  }
  if (!call->count) {
    write_text(writer, name_of(writer, function));
    return;
  }
  Bound *bounds = calloc(call->count, sizeof *bounds);
  if (!writer_check_memory(writer, bounds)) return;
  bool in_place = false;
  for (size_t i = 0; i < call->count; i++) {
    Binding binding = function->parameters.items[i];
    if (!can_pass(writer, call->operands[i], binding.domain->head.capacity)) in_place = true;
    bounds[i] =
        (Bound){binding.parameter, .argument = call->operands[i], .argument_scope = writer->scope,
                .outer = i ? &bounds[i - 1] : writer->scope};
  }
  if (in_place) {
    write_in_scope(writer, function->body.expr, &bounds[call->count - 1]);
  } else {
    text_format(writer->out, "(%s", name_of(writer, function));
    write_arguments(writer, call, bounds);
    write_text(writer, ")");
  }
  free(bounds);
}

const char *operator_keyword(bm_op op) {
  const Operator *known = prefix_operators;
  while (known->name && known->op != op) known++;
  return known->name;
}

static void write_chain(Writer *writer, const Expr *expr, size_t first, size_t count) {
  const char *name = operator_keyword(expr->head.op);
  if (count > LONGEST_CHAIN && expr->head.type != BM_REAL) {
    text_format(writer->out, "(%s ", name);
    write_chain(writer, expr, first, count / 2);
    write_text(writer, " ");
    write_chain(writer, expr, first + count / 2, count - count / 2);
    write_text(writer, ")");
    return;
  }
  bool from_right = expr->head.from_right;
  for (size_t i = 1; !from_right && i < count; i++) text_format(writer->out, "(%s ", name);
  for (size_t i = 0; i < count; i++) {
    if (i) write_text(writer, " ");
    if (from_right && i + 1 < count) text_format(writer->out, "(%s ", name);
    write_expression(writer, expr->operands[first + i]);
    if (!from_right && i) write_text(writer, ")");
  }
  for (size_t i = 1; from_right && i < count; i++) write_text(writer, ")");
}

static void write_symmetric_difference(Writer *writer, const Expr *expr, size_t first,
                                       size_t count) {
  if (count == 1) {
    write_expression(writer, expr->operands[first]);
    return;
  }
  for (int part = 0; part < 2 && !writer->failed; part++) {
    write_text(writer, part ? " (intersection " : "(difference (union ");
    write_symmetric_difference(writer, expr, first, count / 2);
    write_text(writer, " ");
    write_symmetric_difference(writer, expr, first + count / 2, count - count / 2);
    write_text(writer, part ? "))" : ")");
  }
}

static void write_resize(Writer *writer, const Expr *expr) {
  bool grows = expr->head.capacity >= expr->operands[0]->head.capacity;
  text_format(writer->out, grows ? "(union {: %zu} " : "(difference ~{: %zu} ~",
              expr->head.capacity);
  write_pattern(writer, "$0)", expr);
}

/* An integer leaf widens by itself; `continuous` keeps integer arithmetic from becoming real. */
static void write_to_real(Writer *writer, const Expr *expr) {
  bm_op op = expr->operands[0]->head.op;
  bool leaf = op == BM_OP_CONSTANT || op == BM_OP_VARIABLE || op == BM_OP_LOOKUP ||
              op == BM_OP_COUNT || op == BM_OP_TABLE_REDUCE || op == BM_OP_COST;
  write_pattern(writer, leaf ? "$0" : "(continuous $0)", expr);
}

static void write_to_integer(Writer *writer, const Expr *expr) {
  const Expr *operand = expr->operands[0];
  if (operand->head.type == BM_ELEMENT) {
    write_element_as_integer(writer, operand);
  } else {
    bool rounded = operand->head.op >= BM_OP_CEIL && operand->head.op <= BM_OP_TRUNC;
    write_pattern(writer, rounded ? "$0" : "(trunc $0)", expr);
  }
}

static void write_comparison(Writer *writer, const Expr *expr) {
  bm_type type = expr->operands[0]->head.type;
  if (type == BM_BOOL) {
    write_pattern(writer,
                  expr->head.op == BM_OP_EQ ? "(or (and $0 $1) (not (or $0 $1)))"
                                            : "(and (or $0 $1) (not (and $0 $1)))",
                  expr);
    return;
  }
  text_format(writer->out, "(%s ", operator_keyword(expr->head.op));
  if (type == BM_INTEGER || type == BM_SET || shows_its_type(expr->operands[0], writer->scope) ||
      shows_its_type(expr->operands[1], writer->scope)) {
    write_pattern(writer, "$0 $1)", expr);
  } else if (type == BM_REAL) {
    write_pattern(writer, "(+ 0.0 $0) $1)", expr);
  } else {
    write_veil(writer);
    write_pattern(writer, "$0) $1)", expr);
  }
}

static void write_membership(Writer *writer, const Expr *expr) {
  const Expr *member = expr->operands[0];
  size_t capacity = expr->operands[1]->head.capacity;
  text_format(writer->out, "(%s ", operator_keyword(expr->head.op));
  if (expr->head.op != BM_OP_IS_IN) {
    write_index(writer, member, capacity);
  } else if (member->head.op == BM_OP_TO_ELEMENT) {
    write_integer_as_element(writer, member->operands[0], capacity);
  } else {
    write_expression(writer, member);
  }
  write_pattern(writer, " $1)", expr);
}

/* How to say an operator that the language lacks for this type, or NULL. */
static const char *restatement(const Expr *expr) {
  bm_type type = expr->head.type;
  switch (expr->head.op) {
  case BM_OP_COUNT: return "|$0|";
  case BM_OP_COMPLEMENT: return "~$0";
  case BM_OP_NEGATE: return type == BM_REAL ? "(* -1.0 $0)" : "(- 0 $0)";
  case BM_OP_REMAINDER: return type == BM_ELEMENT ? "(- $0 (* (/ $0 $1) $1))" : NULL;
  case BM_OP_IF: return type == BM_BOOL ? "(or (and $0 $1) (and (not $0) $2))" : NULL;
  default: return NULL;
  }
}

static void write_application(Writer *writer, const Expr *expr) {
  const char *pattern = restatement(expr);
  if (pattern) {
    write_pattern(writer, pattern, expr);
  } else if (!operator_keyword(expr->head.op)) {
    writer_refuse(writer, "the operator numbered %d", (int)expr->head.op);
  } else if (expr->count > 1 && expr->head.op != BM_OP_IF) {
    write_chain(writer, expr, 0, expr->count);
  } else {
    text_format(writer->out, "(%s ", operator_keyword(expr->head.op));
    write_pattern(writer, expr->count == 1 ? "$0)" : "$0 $1 $2)", expr);
  }
}

static void write_by_operator(Writer *writer, const Expr *expr) {
  switch (expr->head.op) {
  case BM_OP_CONSTANT: write_constant(writer, expr); break;
  case BM_OP_VARIABLE: write_text(writer, name_of(writer, expr->head.variable)); break;
  case BM_OP_PARAMETER: write_parameter(writer, expr); break;
  case BM_OP_COST:
    if (!writer->may_read_cost)
      writer_refuse(writer, "'cost' inside a condition, a set or an index");
    write_text(writer, "cost");
    break;
  case BM_OP_LOOKUP: write_lookup(writer, expr); break;
  case BM_OP_CALL: write_call(writer, expr); break;
  case BM_OP_TABLE_REDUCE: write_table_reduction(writer, expr); break;
  case BM_OP_REDUCE:
  case BM_OP_FILTER: write_reduction(writer, expr); break;
  case BM_OP_RESIZE: write_resize(writer, expr); break;
  case BM_OP_SPANNING_TREE:
  case BM_OP_SPANNING_TREE_OF_EDGES:
  case BM_OP_KNAPSACK:
  case BM_OP_KNAPSACK_OF_ITEMS: write_relaxation(writer, expr); break;
  case BM_OP_TO_ELEMENT: write_integer_as_element(writer, expr->operands[0], UINT64_MAX); break;
  case BM_OP_TO_INTEGER: write_to_integer(writer, expr); break;
  case BM_OP_TO_REAL: write_to_real(writer, expr); break;
  case BM_OP_SYMMETRIC_DIFFERENCE: write_symmetric_difference(writer, expr, 0, expr->count); break;
  case BM_OP_INSERT:
  case BM_OP_REMOVE:
  case BM_OP_IS_IN: write_membership(writer, expr); break;
  case BM_OP_EQ:
  case BM_OP_NE:
  case BM_OP_LT:
  case BM_OP_LE:
  case BM_OP_GT:
  case BM_OP_GE: write_comparison(writer, expr); break;
  default: write_application(writer, expr);
  }
}

static void refuse_size(Writer *writer) {
  writer_refuse(writer,
                "this expression within the limit of %d MiB; name its repeated parts as state "
                "functions",
                EXPRESSION_SIZE_LIMIT >> 20);
}

bool has_room(Writer *writer) {
  if (writer->out->bytes.count > EXPRESSION_SIZE_LIMIT) refuse_size(writer);
  return writer_check_memory(writer, !writer->out->failed) && !writer->failed;
}

void write_expression(Writer *writer, const Expr *expr) {
  if (expr->size > EXPRESSION_SIZE_LIMIT) refuse_size(writer);
  if (!has_room(writer)) return;
  bool may_read_cost = writer->may_read_cost;
  writer->may_read_cost = may_read_cost && types_have(AS_NUMBER, expr->head.type);
  write_by_operator(writer, expr);
  writer->may_read_cost = may_read_cost;
}
