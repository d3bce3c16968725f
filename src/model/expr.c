/* Interning: one copy of each expression, with what is known of it at a glance. */
#include "model/expr.h"

#include "base/error.h"
#include "model/model.h"
#include "model/typing.h"

enum {
  HEAD_WORDS = 7,
  SHORT_KEY_WORDS = 32,
  SET_WORD_LIMIT = 1 << 24,
  SPLIT_LIMIT = 1024 /* copies of one operator moved into the branches of IFs */
};

static bool is_binder(bm_op op) { return op == BM_OP_REDUCE || op == BM_OP_FILTER; }

typedef VECTOR(const Expr *) Exprs;

static bool add_parameter(Exprs *parameters, const Expr *parameter) {
  size_t at = parameters->count;
  while (at && parameters->items[at - 1]->id > parameter->id) at--;
  if (at && parameters->items[at - 1] == parameter) return true;
  if (!VECTOR_PUSH(parameters, parameter)) return false;
  for (size_t i = parameters->count - 1; i > at; i--)
    parameters->items[i] = parameters->items[i - 1];
  parameters->items[at] = parameter;
  return true;
}

static bool find_free_parameters(ExprPool *pool, Expr *expr) {
  Exprs found = {0};
  bool ok = true;
  for (size_t i = 0; i < expr->count; i++) {
    const Expr *operand = expr->operands[i];
    const Expr *bound = i == 1 && is_binder(expr->head.op) ? expr->head.parameter : NULL;
    for (size_t k = 0; ok && k < operand->free_count; k++) {
      if (operand->free_parameters[k] != bound) {
        ok = add_parameter(&found, operand->free_parameters[k]);
      }
    }
  }
  if (ok && found.count) {
    expr->free_count = found.count;
    expr->free_parameters = arena_copy(&pool->arena, found.items, found.count, sizeof(Expr *));
    ok = expr->free_parameters != NULL;
  }
  VECTOR_FREE(&found);
  return ok;
}

static void inherit(Expr *expr, const Expr *part) {
  expr->reads |= part->reads;
  expr->cost_types |= part->cost_types;
  if (part->depth >= expr->depth) expr->depth = part->depth + 1;
}

static void summarise(Expr *expr) {
  const ExprHead *head = &expr->head;
  expr->depth = expr->size = 1;
  for (size_t i = 0; i < expr->count; i++) {
    inherit(expr, expr->operands[i]);
    if (__builtin_add_overflow(expr->size, expr->operands[i]->size, &expr->size)) {
      expr->size = UINT32_MAX;
    }
  }
  if (head->op == BM_OP_VARIABLE) {
    expr->reads = READS_STATE;
  } else if (head->op == BM_OP_COST) {
    expr->reads = READS_COST;
    expr->cost_types = (uint8_t)(1 << head->type);
  } else if (head->op == BM_OP_CALL && head->function->body.expr) {
    inherit(expr, head->function->body.expr);
    expr->ragged = head->function->body.expr->ragged;
  } else if (head->op == BM_OP_CALL) {
    expr->reads |= READS_EXTERN;
  } else if (head->op == BM_OP_IF) {
    const Expr *then = expr->operands[1];
    const Expr *otherwise = expr->operands[2];
    expr->ragged =
        then->ragged || otherwise->ragged || then->head.capacity != otherwise->head.capacity;
  }
}

static Expr *allocate(ExprPool *pool, const ExprHead *head, size_t count) {
  if (pool->count == UINT32_MAX) return NULL;
  Expr *expr = arena_allocate(&pool->arena, 1, sizeof *expr + count * sizeof(Expr *));
  if (!expr) return NULL;
  expr->head = *head;
  expr->pool = pool;
  expr->count = count;
  return expr;
}

static size_t constant_words(const ExprHead *head) {
  return head->op == BM_OP_CONSTANT ? value_words(head->type, head->capacity) : 0;
}

static Expr *create(ExprPool *pool, const ExprHead *head, const Expr *const *operands,
                    size_t count) {
  Expr *expr = allocate(pool, head, count);
  if (!expr) return NULL;
  for (size_t i = 0; i < count; i++) expr->operands[i] = operands[i];
  if (head->op == BM_OP_CONSTANT) {
    expr->head.constant =
        arena_copy(&pool->arena, head->constant, constant_words(head), sizeof(Word));
    if (!expr->head.constant) return NULL;
  }
  summarise(expr);
  return find_free_parameters(pool, expr) ? expr : NULL;
}

static MapEntry *entry_for(ExprPool *pool, const ExprHead *head, const Expr *const *operands,
                           size_t count) {
  size_t length = HEAD_WORDS + constant_words(head) + count;
  Word short_key[SHORT_KEY_WORDS];
  Word *key = length <= SHORT_KEY_WORDS ? short_key : calloc(length, sizeof *key);
  if (!key) return NULL;
  Word *next = key;
  *next++ = (Word)head->op | (Word)head->fold << 8 | (Word)head->type << 16 |
            (Word)head->from_right << 24;
  *next++ = head->capacity;
  *next++ = (uintptr_t)head->variable;
  *next++ = (uintptr_t)head->parameter;
  *next++ = (uintptr_t)head->table;
  *next++ = (uintptr_t)head->second_table;
  *next++ = (uintptr_t)head->function;
  for (size_t i = 0; i < constant_words(head); i++) *next++ = head->constant[i];
  for (size_t i = 0; i < count; i++) *next++ = operands[i]->id;
  MapEntry *entry = map_insert(&pool->interned, key, length * sizeof *key);
  if (key != short_key) free(key);
  return entry;
}

bool expr_pool_count_set(ExprPool *pool, size_t capacity, bm_error *error) {
  if (bitset_words(capacity) > SET_WORD_LIMIT - pool->set_words) {
    return FAIL(error, BM_ERROR_INPUT, "the model's constant sets pass the limit of %d MiB",
                SET_WORD_LIMIT >> 17);
  }
  pool->set_words += bitset_words(capacity);
  return true;
}

static const Expr *intern(ExprPool *pool, const ExprHead *head, const Expr *const *operands,
                          size_t count, bm_error *error) {
  MapEntry *entry = entry_for(pool, head, operands, count);
  if (entry && entry->pointer) return entry->pointer;
  bool is_constant_set = head->op == BM_OP_CONSTANT && head->type == BM_SET;
  if (is_constant_set && !expr_pool_count_set(pool, head->capacity, error)) return NULL;
  Expr *expr = entry ? create(pool, head, operands, count) : NULL;
  if (!expr) {
    out_of_memory(error);
    return NULL;
  }
  if (expr->depth > EXPR_DEPTH_LIMIT) {
    error_set(error, BM_ERROR_INPUT, "the expression is nested deeper than the limit of %d levels",
              EXPR_DEPTH_LIMIT);
    return NULL;
  }
  expr->id = pool->count++;
  return entry->pointer = expr;
}

/* The first operand whose varying capacity would show in the result, or `count`. */
static size_t telling_operand(const ExprHead *head, const Expr *const *operands, size_t count) {
  size_t end = count;
  switch (head->op) {
  case BM_OP_INTERSECTION:
  case BM_OP_DIFFERENCE:
  case BM_OP_FILTER: end = 1; break;
  case BM_OP_UNION:
  case BM_OP_SYMMETRIC_DIFFERENCE:
    for (size_t i = 0; i < count; i++) {
      if (!operands[i]->ragged && operands[i]->head.capacity == head->capacity) return count;
    }
    break;
  case BM_OP_COMPLEMENT:
  case BM_OP_INSERT:
  case BM_OP_REMOVE:
  case BM_OP_EQ:
  case BM_OP_NE: break;
  default: return count;
  }
  for (size_t i = 0; i < end; i++) {
    if (operands[i]->ragged) return i;
  }
  return count;
}

typedef struct Maker {
  ExprPool *pool;
  size_t splits;
  bm_error *error;
} Maker;

static const Expr *make(Maker *maker, const ExprHead *given, const Expr *const *operands,
                        size_t count);

/* op(..., if(c, a, b), ...) as if(c, op(..., a, ...), op(..., b, ...)). */
static const Expr *split(Maker *maker, const ExprHead *head, const Expr *const *operands,
                         size_t count, size_t index) {
  if (++maker->splits > SPLIT_LIMIT) {
    error_set(maker->error, BM_ERROR_INPUT,
              "too many 'if's between sets of unequal capacity meet in one '%s'",
              op_name(head->op));
    return NULL;
  }
  const Expr *choice = operands[index];
  while (choice && choice->head.op == BM_OP_CALL) {
    choice = expr_inline_call(maker->pool, choice, maker->error);
  }
  if (!choice) return NULL;
  const Expr **changed = calloc(count, sizeof(Expr *));
  if (!changed) {
    out_of_memory(maker->error);
    return NULL;
  }
  memcpy((void *)changed, (const void *)operands, count * sizeof(Expr *));
  const Expr *parts[3] = {choice->operands[0]};
  for (size_t i = 1; i < 3 && parts[i - 1]; i++) {
    changed[index] = choice->operands[i];
    parts[i] = make(maker, head, changed, count);
  }
  free((void *)changed);
  return parts[2] ? expr_apply(maker->pool, BM_OP_IF, parts, 3, maker->error) : NULL;
}

static const Expr *make(Maker *maker, const ExprHead *given, const Expr *const *operands,
                        size_t count) {
  ExprHead head;
  if (!typing_derive(given, operands, count, &head, maker->error)) return NULL;
  if (count == 1 && op_is_chain(head.op)) return operands[0];
  size_t telling = telling_operand(&head, operands, count);
  if (telling < count) return split(maker, &head, operands, count, telling);
  return intern(maker->pool, &head, operands, count, maker->error);
}

const Expr *expr_make(ExprPool *pool, ExprHead head, const Expr *const *operands, size_t count,
                      bm_error *error) {
  bool own = !is_binder(head.op) || !head.parameter || head.parameter->pool == pool;
  for (size_t i = 0; i < count; i++) {
    if (!operands[i]) {
      error_set(error, BM_ERROR_INPUT, "operand %zu of '%s' is missing", i + 1, op_name(head.op));
      return NULL;
    }
    own = own && operands[i]->pool == pool;
  }
  if (own) return make(&(Maker){pool, 0, error}, &head, operands, count);
  error_set(error, BM_ERROR_INPUT, "the expression belongs to another model");
  return NULL;
}

const Expr *expr_new_parameter(ExprPool *pool, const char *name, bm_error *error) {
  ExprHead head = {.op = BM_OP_PARAMETER, .type = BM_ELEMENT};
  head.name = arena_string(&pool->arena, name, strlen(name));
  Expr *expr = head.name ? allocate(pool, &head, 0) : NULL;
  if (expr) expr->free_parameters = arena_copy(&pool->arena, (void *)&expr, 1, sizeof(Expr *));
  if (!expr || !expr->free_parameters) {
    out_of_memory(error);
    return NULL;
  }
  summarise(expr);
  expr->free_count = 1;
  expr->id = pool->count++;
  return expr;
}

const Expr *expr_scalar(ExprPool *pool, bm_type type, Word word, bm_error *error) {
  ExprHead head = {.op = BM_OP_CONSTANT, .type = type, .constant = &word};
  return expr_make(pool, head, NULL, 0, error);
}

const Expr *expr_apply(ExprPool *pool, bm_op op, const Expr *const *operands, size_t count,
                       bm_error *error) {
  return expr_make(pool, (ExprHead){.op = op}, operands, count, error);
}

const Expr *expr_rebuild(ExprPool *pool, const Expr *expr, const Expr *const *operands,
                         bm_error *error) {
  return expr_make(pool, expr->head, operands, expr->count, error);
}

void expr_pool_free(ExprPool *pool) {
  map_free(&pool->interned);
  arena_free(&pool->arena);
  pool->count = 0;
  pool->set_words = 0;
}
