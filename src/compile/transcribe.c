/* Copying an expression with other things for its leaves. Each binder gets the first symbol of its
 * range that captures nothing, so loops that are alike come out as one expression. */
#include "compile/rules.h"

enum { FREE_LIMIT = 64, DEPTH_LIMIT = 600 };

typedef struct Transcript {
  Compiler *compiler;
  const Expr *const *variables; /* what stands for each, or NULL */
  Map *done;
} Transcript;

static const Expr *transcribe(Transcript *transcript, const Expr *expr, const Renaming *renaming);

static const Expr *renamed(Compiler *compiler, const Expr *parameter, const Renaming *renaming) {
  for (; renaming; renaming = renaming->outer) {
    if (renaming->from == parameter) return renaming->to;
  }
  if (parameter->pool == &compiler->pool) return parameter;
  return give_up(compiler, "an expression reads a parameter that nothing binds");
}

static const Expr *raw(Compiler *compiler, bm_op op, const Expr *const *operands, size_t count) {
  return make(compiler, &(ExprHead){.op = op}, operands, count);
}

static const Expr *resized(Compiler *compiler, const Expr *expr, size_t capacity) {
  if (expr->head.capacity == capacity) return expr;
  return make(compiler, &(ExprHead){.op = BM_OP_RESIZE, .capacity = capacity}, &expr, 1);
}

/* Always fails, being a lookup in a table without cells. */
static const Expr *failure_like(Compiler *compiler, const Expr *expr) {
  Table draft = {.type = expr->head.type, .capacity = expr->head.capacity, .rank = 1};
  const Expr *index = make_scalar(compiler, BM_ELEMENT, 0);
  return make_lookup(compiler, derive_table(compiler, &draft), &index);
}

static const Expr *write_out(Transcript *transcript, const Function *function,
                             const Expr *const *arguments) {
  Compiler *compiler = transcript->compiler;
  size_t count = function->parameters.count;
  Renaming *renamings = COMPILER_NEW(compiler, Renaming, count);
  Exprs tests = {0};
  if (!renamings) return compiler->no;
  for (size_t i = 0; i < count; i++) {
    Binding binding = function->parameters.items[i];
    renamings[i] = (Renaming){binding.parameter, arguments[i], i ? &renamings[i - 1] : NULL};
    const Expr *test[] = {arguments[i], transcribe(transcript, binding.domain, NULL)};
    const Expr *fits = raw(compiler, BM_OP_IS_IN, test, 2);
    if (!is_safe(compiler, fits) || facts(compiler, fits).range.low == 0) {
      exprs_add(compiler, &tests, fits);
    }
  }
  const Expr *body =
      transcribe(transcript, function->body.expr, count ? &renamings[count - 1] : NULL);
  if (!tests.count) return body;
  const Expr *choice[] = {raw(compiler, BM_OP_AND, tests.items, tests.count), body,
                          failure_like(compiler, body)};
  return raw(compiler, BM_OP_IF, choice, 3);
}

const Expr *nest_table_reduce(Compiler *compiler, const Expr *expr) {
  const Expr **indices = COMPILER_NEW(compiler, const Expr *, expr->count + 1);
  if (!indices) return compiler->no;
  indices[0] = expr;
  for (size_t i = 0; i < expr->count; i++) {
    const Expr *index = expr->operands[i];
    bool is_set = index->head.type == BM_SET;
    indices[i + 1] =
        is_set ? binder_symbol(compiler, facts(compiler, index).range, indices, i + 1) : index;
  }
  ExprHead lookup = {.op = BM_OP_LOOKUP, .table = expr->head.table};
  const Expr *nest = make(compiler, &lookup, indices + 1, expr->count);
  for (size_t i = expr->count; i-- > 0;) {
    if (expr->operands[i]->head.type != BM_SET) continue;
    nest = make_binder(compiler, expr->head.fold, indices[i + 1], expr->operands[i], nest);
  }
  return nest;
}

/* Nested loops group the entries otherwise, and read no index while a set is empty. */
static bool may_nest(Compiler *compiler, const Expr *expr) {
  size_t sets = 0;
  double entries = 1;
  for (size_t i = 0; i < expr->count; i++) {
    Facts index = facts(compiler, expr->operands[i]);
    bool is_set = expr->operands[i]->head.type == BM_SET;
    if (index.fails && (sets || !is_set)) return false;
    sets += is_set;
    if (is_set) entries *= interval_count(index.range);
  }
  Facts entry = facts_of_table(&compiler->source, expr->head.table);
  if (sets == 1) return true;
  if (!sets || expr->head.fold == BM_OP_MULTIPLY) return false;
  if (expr->head.fold == BM_OP_ADD) return facts_sum_is_exact(expr->head.type, entry, entries);
  return !entry.maybe_nan;
}

static const Expr *transcribe_binder(Transcript *transcript, const Expr *expr,
                                     const Renaming *renaming, const Expr *const *images) {
  Compiler *compiler = transcript->compiler;
  const Expr *set = transcribe(transcript, expr->operands[0], renaming);
  const Expr *symbol =
      binder_symbol(compiler, facts(compiler, set).range, images, expr->free_count);
  Renaming inner = {expr->head.parameter, symbol, renaming};
  const Expr *body = transcribe(transcript, expr->operands[1], &inner);
  return make_binder(compiler, is_op(expr, BM_OP_FILTER) ? BM_OP_FILTER : expr->head.fold, symbol,
                     set, body);
}

static const Expr *transcribe_operator(Transcript *transcript, const Expr *expr,
                                       const Renaming *renaming) {
  Compiler *compiler = transcript->compiler;
  const Expr **operands = COMPILER_NEW(compiler, const Expr *, expr->count);
  if (!operands) return compiler->no;
  for (size_t i = 0; i < expr->count; i++) {
    operands[i] = transcribe(transcript, expr->operands[i], renaming);
    if (i && is_op(expr, BM_OP_IF))
      operands[i] = resized(compiler, operands[i], expr->head.capacity);
  }
  if (is_op(expr, BM_OP_CALL) && expr->head.function->body.expr) {
    return write_out(transcript, expr->head.function, operands);
  }
  const Expr *copy = make(compiler, &expr->head, operands, expr->count);
  bool nests = is_op(copy, BM_OP_TABLE_REDUCE) && may_nest(compiler, copy);
  return nests ? nest_table_reduce(compiler, copy) : copy;
}

static const Expr *transcribe(Transcript *transcript, const Expr *expr, const Renaming *renaming) {
  Compiler *compiler = transcript->compiler;
  if (expr->free_count > FREE_LIMIT || expr->depth > DEPTH_LIMIT) give_up(compiler, TOO_LARGE);
  if (compiler->gave_up) return compiler->no;
  if (is_op(expr, BM_OP_PARAMETER)) return renamed(compiler, expr, renaming);
  if (is_op(expr, BM_OP_VARIABLE) && transcript->variables) {
    const Expr *value = transcript->variables[expr->head.variable->index];
    return value ? value : expr;
  }
  const Expr *key[FREE_LIMIT + 1] = {expr};
  bool changes =
      expr->pool != &compiler->pool || (transcript->variables && expr->reads & READS_STATE);
  for (size_t i = 0; i < expr->free_count; i++) {
    key[i + 1] = renamed(compiler, expr->free_parameters[i], renaming);
    changes |= key[i + 1] != expr->free_parameters[i];
  }
  if (!changes) return expr;
  MapEntry *entry =
      map_insert(transcript->done, (void *)key, (expr->free_count + 1) * sizeof(Expr *));
  if (!entry) return give_up(compiler, NO_MEMORY);
  if (entry->pointer) return entry->pointer;
  bool binds = is_op(expr, BM_OP_REDUCE) || is_op(expr, BM_OP_FILTER);
  return entry->pointer = binds ? transcribe_binder(transcript, expr, renaming, key + 1)
                                : transcribe_operator(transcript, expr, renaming);
}

const Expr *import(Compiler *compiler, const Expr *expr, const Renaming *renaming) {
  return transcribe(&(Transcript){compiler, NULL, &compiler->imported}, expr, renaming);
}

const Expr *substitute_variables(Compiler *compiler, const Expr *expr, const Expr *const *values) {
  Map done = {0};
  expr = transcribe(&(Transcript){compiler, values, &done}, expr, NULL);
  map_free(&done);
  return expr;
}

const Expr *substitute_symbol(Compiler *compiler, const Expr *expr, const Expr *symbol,
                              const Expr *value) {
  return import(compiler, expr, &(Renaming){symbol, value, NULL});
}
