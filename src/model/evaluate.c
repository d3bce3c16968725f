/* A stack machine: evaluating an expression pushes its words. The stack moves as it grows, so
 * values are known by their offsets. Functions on the path of the recursion hold no arrays, which
 * lets the deepest expression fit a thread's stack. */
#include "model/evaluate.h"

#include <inttypes.h>

#include "base/error.h"
#include "model/arithmetic.h"
#include "model/print.h"
#include "model/relaxations.h"
#include "model/value.h"

#define OUT_OF_LINE __attribute__((noinline))

enum {
  FIRST_STACK_WORDS = 128,
  REMEMBERED_SIZE = 128, /* smaller trees are cheaper to walk again than to look up */
  REMEMBERED_BYTES = 32 << 20
};

/* A parameter bound within the expression. */
typedef struct Bound {
  const Expr *parameter;
  Word value;
} Bound;

typedef struct Evaluator {
  const Scope *scope;
  Word *stack;
  size_t top, capacity;
  bool stack_is_allocated;
  VECTOR(Bound) bound; /* innermost last */
  Map remembered;      /* an expression and its parameters' values to its own */
  Scratch scratch;
  bm_error *error;
} Evaluator;

static bool eval(Evaluator *evaluator, const Expr *expr);

OUT_OF_LINE static bool grow(Evaluator *evaluator, size_t needed) {
  Word *stack = calloc(2 * needed, sizeof *stack);
  if (!stack) return out_of_memory(evaluator->error);
  memcpy(stack, evaluator->stack, evaluator->top * sizeof *stack);
  if (evaluator->stack_is_allocated) free(evaluator->stack);
  evaluator->stack = stack;
  evaluator->capacity = 2 * needed;
  evaluator->stack_is_allocated = true;
  return true;
}

/* Pushes zeros if `words` is NULL; otherwise they must not lie on the stack. */
static bool push(Evaluator *evaluator, const Word *words, size_t count) {
  size_t top = evaluator->top + count;
  if (top > evaluator->capacity && !grow(evaluator, top)) return false;
  for (size_t i = 0; i < count; i++) evaluator->stack[evaluator->top + i] = words ? words[i] : 0;
  evaluator->top = top;
  return true;
}

static bool push_word(Evaluator *evaluator, Word word) {
  if (!push(evaluator, NULL, 1)) return false;
  evaluator->stack[evaluator->top - 1] = word;
  return true;
}

static Word pop(Evaluator *evaluator) { return evaluator->stack[--evaluator->top]; }

/* Pads with zeros, or cuts, what lies from `start` on. */
static bool fit(Evaluator *evaluator, size_t start, size_t words) {
  if (evaluator->top < start + words) return push(evaluator, NULL, start + words - evaluator->top);
  evaluator->top = start + words;
  return true;
}

/* Drops all from `start` on but the last `words`. */
static bool keep_last(Evaluator *evaluator, size_t start, size_t words) {
  memmove(evaluator->stack + start, evaluator->stack + evaluator->top - words,
          words * sizeof(Word));
  evaluator->top = start + words;
  return true;
}

static const Word *parameter_value(const Evaluator *evaluator, const Expr *parameter) {
  for (size_t i = evaluator->bound.count; i-- > 0;) {
    if (evaluator->bound.items[i].parameter == parameter) return &evaluator->bound.items[i].value;
  }
  const Scope *scope = evaluator->scope;
  for (size_t i = 0; i < scope->parameter_count; i++) {
    if (scope->parameters[i].parameter == parameter) return &scope->arguments[i];
  }
  return NULL;
}

OUT_OF_LINE static bool bind(Evaluator *evaluator, const Expr *parameter, Word value) {
  return VECTOR_PUSH(&evaluator->bound, (Bound){parameter, value}) ||
         out_of_memory(evaluator->error);
}

/* Adds the expression, and its parameters' values, to the cause already in the error. */
OUT_OF_LINE static bool blame(Evaluator *evaluator, const Expr *expr) {
  if (evaluator->error->kind == BM_ERROR_MEMORY) return false;
  error_append(evaluator->error, " in ");
  error_append_expr(evaluator->error, expr);
  for (size_t i = 0; i < expr->free_count; i++) {
    const Word *value = parameter_value(evaluator, expr->free_parameters[i]);
    if (!value) continue;
    error_append(evaluator->error, "%s%s = %" PRIu64, i ? ", " : ", where ",
                 expr->free_parameters[i]->head.name, *value);
  }
  return false;
}

/* Passes if there is no cause of failure. */
static bool check(Evaluator *evaluator, const Expr *expr, const char *cause) {
  if (!cause) return true;
  error_set(evaluator->error, BM_ERROR_EVALUATION, "%s", cause);
  return blame(evaluator, expr);
}

static bool eval_operands(Evaluator *evaluator, const Expr *expr) {
  for (size_t i = 0; i < expr->count; i++) {
    if (!eval(evaluator, expr->operands[i])) return false;
  }
  return true;
}

static bool eval_leaf(Evaluator *evaluator, const Expr *expr) {
  const Scope *scope = evaluator->scope;
  const Word *words = NULL;
  const char *lack = NULL;
  switch (expr->head.op) {
  case BM_OP_VARIABLE:
    if (scope->state) words = scope->state + expr->head.variable->offset;
    lack = "without a state";
    break;
  case BM_OP_PARAMETER:
    words = parameter_value(evaluator, expr);
    lack = "here";
    break;
  case BM_OP_COST:
    words = scope->cost;
    lack = "outside the cost of a transition";
    break;
  default: return push(evaluator, expr->head.constant, expr_words(expr));
  }
  if (words) return push(evaluator, words, expr_words(expr));
  error_set(evaluator->error, BM_ERROR_EVALUATION, "'");
  error_append_expr(evaluator->error, expr);
  error_append(evaluator->error, "' has no value %s", lack);
  return false;
}

/* ---- Folds ---- */

static void combine_sets(bm_op op, Word *a, size_t a_words, const Word *b, size_t b_words) {
  for (size_t i = 0; i < a_words; i++) {
    Word other = i < b_words ? b[i] : 0;
    switch (op) {
    case BM_OP_UNION: a[i] |= other; break;
    case BM_OP_INTERSECTION: a[i] &= other; break;
    case BM_OP_DIFFERENCE: a[i] &= ~other; break;
    default: a[i] ^= other; break;
    }
  }
}

/* Folds the value on top into the one of expr's type that lies right below it, at `start`. */
static bool fold_in(Evaluator *evaluator, const Expr *expr, bm_op op, size_t start) {
  Word *total = evaluator->stack + start;
  size_t words = expr_words(expr);
  size_t other_words = evaluator->top - start - words;
  evaluator->top = start + words;
  switch (expr->head.type) {
  case BM_BOOL: total[0] = total[1]; return true;
  case BM_SET: combine_sets(op, total, words, total + words, other_words); return true;
  default: return check(evaluator, expr, arithmetic_binary(op, expr->head.type, total, total[1]));
  }
}

static bool is_decided(bm_op op, Word total) { return total ? op == BM_OP_OR : op == BM_OP_AND; }

static bool eval_chain(Evaluator *evaluator, const Expr *expr) {
  size_t start = evaluator->top;
  if (expr->head.from_right) {
    if (!eval_operands(evaluator, expr)) return false;
    for (size_t i = expr->count - 1; i-- > 0;) {
      if (!fold_in(evaluator, expr, expr->head.op, start + i)) return false;
    }
    return true;
  }
  if (!eval(evaluator, expr->operands[0]) || !fit(evaluator, start, expr_words(expr))) return false;
  for (size_t i = 1; i < expr->count && !is_decided(expr->head.op, evaluator->stack[start]); i++) {
    if (!eval(evaluator, expr->operands[i]) || !fold_in(evaluator, expr, expr->head.op, start)) {
      return false;
    }
  }
  return true;
}

/* A reduction's total lies at `start` as soon as there is one. Sums and products begin with their
 * identity, the other folds with their first value. */
static bool begin_reduction(Evaluator *evaluator, const Expr *expr) {
  if (expr->head.fold == BM_OP_ADD) return push_word(evaluator, 0);
  if (expr->head.fold != BM_OP_MULTIPLY) return true;
  return push_word(evaluator, expr->head.type == BM_REAL ? word_from_real(1) : 1);
}

static bool reduce_in(Evaluator *evaluator, const Expr *expr, size_t start) {
  return evaluator->top == start + expr_words(expr) ||
         fold_in(evaluator, expr, expr->head.fold, start);
}

static bool end_reduction(Evaluator *evaluator, const Expr *expr, size_t start) {
  if (evaluator->top > start) return true;
  switch (expr->head.fold) {
  case BM_OP_MIN: return check(evaluator, expr, "an empty set has no minimum");
  case BM_OP_MAX: return check(evaluator, expr, "an empty set has no maximum");
  case BM_OP_AND: return push_word(evaluator, true);
  default: return push(evaluator, NULL, expr_words(expr));
  }
}

static size_t next_member(const Evaluator *evaluator, size_t set, size_t words, size_t from) {
  return bitset_next(evaluator->stack + set, words, from);
}

static bool eval_body(Evaluator *evaluator, const Expr *expr, size_t member) {
  if (!bind(evaluator, expr->head.parameter, member) || !eval(evaluator, expr->operands[1])) {
    return false;
  }
  evaluator->bound.count--;
  return true;
}

OUT_OF_LINE static bool eval_reduce(Evaluator *evaluator, const Expr *expr) {
  size_t set = evaluator->top;
  size_t words = expr_words(expr->operands[0]);
  size_t total = set + words;
  if (!eval(evaluator, expr->operands[0]) || !begin_reduction(evaluator, expr)) return false;
  for (size_t member = next_member(evaluator, set, words, 0); member != SIZE_MAX;
       member = next_member(evaluator, set, words, member + 1)) {
    if (!eval_body(evaluator, expr, member) || !reduce_in(evaluator, expr, total)) return false;
    if (is_decided(expr->head.fold, evaluator->stack[total])) break;
  }
  return end_reduction(evaluator, expr, total) && keep_last(evaluator, set, expr_words(expr));
}

OUT_OF_LINE static bool eval_filter(Evaluator *evaluator, const Expr *expr) {
  size_t set = evaluator->top;
  if (!eval(evaluator, expr->operands[0])) return false;
  for (size_t member = next_member(evaluator, set, expr_words(expr), 0); member != SIZE_MAX;
       member = next_member(evaluator, set, expr_words(expr), member + 1)) {
    if (!eval_body(evaluator, expr, member)) return false;
    if (!pop(evaluator)) bitset_remove(evaluator->stack + set, member);
  }
  return true;
}

/* ---- Operators whose operands all lie on the stack, from `start` on ---- */

static bool push_entry(Evaluator *evaluator, const Expr *expr, const Word *indices) {
  const Word *entry = table_entry(expr->head.table, indices, expr->count);
  if (entry) return push(evaluator, entry, expr_words(expr));
  table_range_error(expr->head.table, indices, BM_ERROR_EVALUATION, evaluator->error);
  return blame(evaluator, expr);
}

/* Runs through the indices from `position` on, whose operands begin at `operand`. */
static bool reduce_entries(Evaluator *evaluator, const Expr *expr, Word *indices, size_t position,
                           size_t operand) {
  if (position == expr->count) {
    return push_entry(evaluator, expr, indices) && reduce_in(evaluator, expr, operand);
  }
  size_t words = expr_words(expr->operands[position]);
  if (expr->operands[position]->head.type == BM_ELEMENT) {
    indices[position] = evaluator->stack[operand];
    return reduce_entries(evaluator, expr, indices, position + 1, operand + words);
  }
  for (size_t member = next_member(evaluator, operand, words, 0); member != SIZE_MAX;
       member = next_member(evaluator, operand, words, member + 1)) {
    indices[position] = member;
    if (!reduce_entries(evaluator, expr, indices, position + 1, operand + words)) return false;
  }
  return true;
}

OUT_OF_LINE static bool apply_table_reduce(Evaluator *evaluator, const Expr *expr, size_t start) {
  Word indices[PARAMETER_LIMIT];
  size_t total = evaluator->top;
  return begin_reduction(evaluator, expr) && reduce_entries(evaluator, expr, indices, 0, start) &&
         end_reduction(evaluator, expr, total) && keep_last(evaluator, start, expr_words(expr));
}

bool call_extern(const Function *function, const bm_type *types, const Word *arguments,
                 size_t count, Word *result, bm_error *error) {
  bm_value values[PARAMETER_LIMIT];
  for (size_t i = 0; i < count; i++) values[i] = value_from_words(types[i], 0, &arguments[i]);
  bm_value value = {.type = function->type};
  if (!function->callback(function->data, values, count, &value, error)) return false;
  if (value.type != function->type) {
    return FAIL(error, BM_ERROR_CALLBACK, "extern '%s' must give %s, not %s", function->name,
                type_phrase(function->type), type_phrase(value.type));
  }
  *result = value_to_word(value);
  return true;
}

OUT_OF_LINE static bool apply_extern(Evaluator *evaluator, const Expr *expr, size_t start) {
  bm_type types[PARAMETER_LIMIT];
  for (size_t i = 0; i < expr->count; i++) types[i] = expr->operands[i]->head.type;
  Word result = 0;
  if (!call_extern(expr->head.function, types, evaluator->stack + start, expr->count, &result,
                   evaluator->error)) {
    return false;
  }
  evaluator->top = start;
  return push_word(evaluator, result);
}

OUT_OF_LINE static bool apply_relaxation(Evaluator *evaluator, const Expr *expr, size_t start) {
  Word result = 0;
  if (!relaxation_value(expr, evaluator->stack + start, &evaluator->scratch, &result,
                        evaluator->error)) {
    return blame(evaluator, expr);
  }
  evaluator->top = start;
  return push_word(evaluator, result);
}

static bool check_fits(Evaluator *evaluator, const Expr *expr, Word member) {
  if (member < expr->head.capacity) return true;
  error_set(evaluator->error, BM_ERROR_EVALUATION,
            "member %" PRId64 " is out of range for a set whose members are below %zu",
            element_as_written(member), expr->head.capacity);
  return blame(evaluator, expr);
}

/* Operators from one set, the last operand, to another. */
static bool apply_set_change(Evaluator *evaluator, const Expr *expr, size_t start) {
  Word *operands = evaluator->stack + start;
  size_t words = expr_words(expr);
  if (expr->head.op == BM_OP_COMPLEMENT) {
    for (size_t i = 0; i < words; i++) operands[i] ^= bitset_full_word(expr->head.capacity, i);
    return true;
  }
  if (expr->head.op == BM_OP_RESIZE) {
    size_t outside = bitset_next(operands, evaluator->top - start, expr->head.capacity);
    return outside == SIZE_MAX ? fit(evaluator, start, words)
                               : check_fits(evaluator, expr, outside);
  }
  if (!check_fits(evaluator, expr, operands[0])) return false;
  (expr->head.op == BM_OP_INSERT ? bitset_insert : bitset_remove)(operands + 1, operands[0]);
  return keep_last(evaluator, start, words);
}

/* Operators from sets to a single word. */
static Word set_test(const Expr *expr, Word *operands) {
  const Expr *first = expr->operands[0];
  const Expr *last = expr->operands[expr->count - 1];
  size_t words = expr_words(first);
  switch (expr->head.op) {
  case BM_OP_COUNT: return bitset_count(operands, words);
  case BM_OP_IS_EMPTY: return !bitset_count(operands, words);
  case BM_OP_IS_IN:
    return operands[0] < last->head.capacity && bitset_has(operands + 1, operands[0]);
  case BM_OP_IS_SUBSET:
    combine_sets(BM_OP_DIFFERENCE, operands, words, operands + words, expr_words(last));
    return !bitset_count(operands, words);
  default: break;
  }
  bool equal = first->head.capacity == last->head.capacity &&
               memcmp(operands, operands + words, words * sizeof(Word)) == 0;
  return equal == (expr->head.op == BM_OP_EQ);
}

OUT_OF_LINE static bool apply(Evaluator *evaluator, const Expr *expr, size_t start) {
  bm_op op = expr->head.op;
  Word *operands = evaluator->stack + start;
  switch (op) {
  case BM_OP_LOOKUP: evaluator->top = start; return push_entry(evaluator, expr, operands);
  case BM_OP_TABLE_REDUCE: return apply_table_reduce(evaluator, expr, start);
  case BM_OP_SPANNING_TREE:
  case BM_OP_KNAPSACK: return apply_relaxation(evaluator, expr, start);
  default: break;
  }
  if (expr->head.type == BM_SET) return apply_set_change(evaluator, expr, start);
  bm_type type = expr->operands[expr->count - 1]->head.type;
  evaluator->top = start + 1;
  if (type == BM_SET) {
    operands[0] = set_test(expr, operands);
  } else if (expr->count == 1) {
    return check(evaluator, expr, arithmetic_unary(op, type, operands));
  } else {
    operands[0] = arithmetic_compare(op, type, operands[0], operands[1]);
  }
  return true;
}

/* ---- Operators that read only some of their operands ---- */

static bool eval_if(Evaluator *evaluator, const Expr *expr) {
  size_t start = evaluator->top;
  return eval(evaluator, expr->operands[0]) &&
         eval(evaluator, expr->operands[pop(evaluator) ? 1 : 2]) &&
         fit(evaluator, start, expr_words(expr));
}

static bool eval_or_skip(Evaluator *evaluator, const Expr *expr, bool wanted) {
  return wanted ? eval(evaluator, expr) : push_word(evaluator, 0);
}

OUT_OF_LINE static bool eval_edges(Evaluator *evaluator, const Expr *expr) {
  size_t start = evaluator->top;
  if (!eval(evaluator, expr->operands[0])) return false;
  for (size_t i = 1; i < expr->count; i += 4) {
    bool inside = relaxation_has(expr, evaluator->stack + start, i) &&
                  relaxation_has(expr, evaluator->stack + start, i + 1);
    if (!push(evaluator, NULL, 2) || !eval_or_skip(evaluator, expr->operands[i + 3], inside))
      return false;
    Word usable = pop(evaluator);
    if (!eval_or_skip(evaluator, expr->operands[i + 2], usable) || !push_word(evaluator, usable))
      return false;
  }
  return apply_relaxation(evaluator, expr, start);
}

OUT_OF_LINE static bool eval_items(Evaluator *evaluator, const Expr *expr) {
  size_t start = evaluator->top;
  if (!eval(evaluator, expr->operands[0]) || !eval(evaluator, expr->operands[1])) return false;
  for (size_t i = 2; i < expr->count; i += 3) {
    bool inside = relaxation_has(expr, evaluator->stack + start, i);
    if (!push_word(evaluator, 0) || !eval_or_skip(evaluator, expr->operands[i + 1], inside) ||
        !eval_or_skip(evaluator, expr->operands[i + 2], inside)) {
      return false;
    }
  }
  return apply_relaxation(evaluator, expr, start);
}

/* ---- Remembering, so that shared subexpressions are not walked exponentially often ---- */

static bool eval_node(Evaluator *evaluator, const Expr *expr);

static bool push_key(Evaluator *evaluator, const Expr *expr) {
  for (size_t i = 0; i < expr->free_count; i++) {
    if (!push(evaluator, parameter_value(evaluator, expr->free_parameters[i]), 1)) return false;
  }
  return push_word(evaluator, (uintptr_t)expr);
}

/* The key lies at `start`, and the value after it. */
OUT_OF_LINE static bool remember(Evaluator *evaluator, const Expr *expr, size_t start) {
  Map *map = &evaluator->remembered;
  if (map->entries.size > REMEMBERED_BYTES) map_free(map);
  const Word *key = evaluator->stack + start;
  size_t key_words = expr->free_count + 1;
  const Word *value = arena_copy(&map->entries, key + key_words, expr_words(expr), sizeof(Word));
  MapEntry *entry = value ? map_insert(map, key, key_words * sizeof(Word)) : NULL;
  if (!entry) return out_of_memory(evaluator->error);
  entry->pointer = value;
  return keep_last(evaluator, start, expr_words(expr));
}

OUT_OF_LINE static bool eval_once(Evaluator *evaluator, const Expr *expr) {
  size_t start = evaluator->top;
  if (!push_key(evaluator, expr)) return false;
  const MapEntry *entry = map_find(&evaluator->remembered, evaluator->stack + start,
                                   (evaluator->top - start) * sizeof(Word));
  if (!entry) return eval_node(evaluator, expr) && remember(evaluator, expr, start);
  evaluator->top = start;
  return push(evaluator, entry->pointer, expr_words(expr));
}

OUT_OF_LINE static bool bind_arguments(Evaluator *evaluator, const Expr *call, size_t start) {
  const Function *function = call->head.function;
  const Word *arguments = evaluator->stack + start;
  for (size_t i = 0; i < call->count; i++) {
    const ExprHead *domain = &function->parameters.items[i].domain->head;
    if (arguments[i] < domain->capacity && bitset_has(domain->constant, arguments[i])) continue;
    error_set(evaluator->error, BM_ERROR_EVALUATION,
              "argument %" PRId64 " is out of range for parameter '%s' of '%s'",
              element_as_written(arguments[i]), function->parameters.items[i].parameter->head.name,
              function->name);
    return blame(evaluator, call);
  }
  for (size_t i = 0; i < call->count; i++) {
    if (!bind(evaluator, function->parameters.items[i].parameter, arguments[i])) return false;
  }
  evaluator->top = start;
  return true;
}

OUT_OF_LINE static bool blame_function(bm_error *error, const Function *function) {
  /* A long chain of calls must leave room for the transition and the state. */
  if (error->kind == BM_ERROR_EVALUATION && strlen(error->message) < sizeof error->message / 3) {
    error_append(error, "\n  in state function '%s'", function->name);
    error_append_place(error, function->body.place);
  }
  return false;
}

OUT_OF_LINE static bool eval_call(Evaluator *evaluator, const Expr *expr) {
  const Function *function = expr->head.function;
  size_t start = evaluator->top;
  if (!eval_operands(evaluator, expr)) return false;
  if (!function->body.expr) return apply_extern(evaluator, expr, start);
  if (!bind_arguments(evaluator, expr, start)) return false;
  if (!eval_once(evaluator, function->body.expr)) return blame_function(evaluator->error, function);
  evaluator->bound.count -= expr->count;
  return true;
}

static bool eval_node(Evaluator *evaluator, const Expr *expr) {
  size_t start = evaluator->top;
  switch (expr->head.op) {
  case BM_OP_CONSTANT:
  case BM_OP_VARIABLE:
  case BM_OP_PARAMETER:
  case BM_OP_COST: return eval_leaf(evaluator, expr);
  case BM_OP_CALL: return eval_call(evaluator, expr);
  case BM_OP_REDUCE: return eval_reduce(evaluator, expr);
  case BM_OP_FILTER: return eval_filter(evaluator, expr);
  case BM_OP_IF: return eval_if(evaluator, expr);
  case BM_OP_SPANNING_TREE_OF_EDGES: return eval_edges(evaluator, expr);
  case BM_OP_KNAPSACK_OF_ITEMS: return eval_items(evaluator, expr);
  case BM_OP_ADD:
  case BM_OP_SUBTRACT:
  case BM_OP_MULTIPLY:
  case BM_OP_DIVIDE:
  case BM_OP_REMAINDER:
  case BM_OP_MIN:
  case BM_OP_MAX:
  case BM_OP_POW:
  case BM_OP_LOG:
  case BM_OP_UNION:
  case BM_OP_INTERSECTION:
  case BM_OP_DIFFERENCE:
  case BM_OP_SYMMETRIC_DIFFERENCE:
  case BM_OP_AND:
  case BM_OP_OR: return eval_chain(evaluator, expr);
  default: return eval_operands(evaluator, expr) && apply(evaluator, expr, start);
  }
}

static bool eval(Evaluator *evaluator, const Expr *expr) {
  return expr->size < REMEMBERED_SIZE ? eval_node(evaluator, expr) : eval_once(evaluator, expr);
}

bool evaluate(const Expr *expr, const Scope *scope, Word *result, bm_error *error) {
  Word first_stack[FIRST_STACK_WORDS];
  Evaluator evaluator = {
      .scope = scope, .stack = first_stack, .capacity = FIRST_STACK_WORDS, .error = error};
  bool ok = eval_node(&evaluator, expr);
  if (ok) memcpy(result, evaluator.stack, expr_words(expr) * sizeof(Word));
  if (evaluator.stack_is_allocated) free(evaluator.stack);
  map_free(&evaluator.remembered);
  VECTOR_FREE(&evaluator.bound);
  VECTOR_FREE(&evaluator.scratch);
  return ok;
}
