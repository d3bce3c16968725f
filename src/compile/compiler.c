#include "compile/compiler.h"

#include <stdio.h>

#include "compile/rules.h"

/* The passes recurse, and keep about a kilobyte for each expression. */
enum { DEPTH_LIMIT = 600, EXPR_LIMIT = 1000000, ARENA_LIMIT = 1 << 29, TABLE_FUEL = 6000000 };

const char TOO_LARGE[] = "the model is too large to compile";
const char NO_MEMORY[] = "there was no memory to compile the model";

/* Stands for every expression once the compiler has given up, even if the pool has none. */
static const Word ZERO = 0;
static const Expr NOTHING = {.head = {.op = BM_OP_CONSTANT, .type = BM_BOOL, .constant = &ZERO}};

const Expr *give_up(Compiler *compiler, const char *why) {
  if (!compiler->gave_up) compiler->gave_up = why;
  return &NOTHING;
}

void *compiler_allocate(Compiler *compiler, size_t count, size_t item_size) {
  if (compiler->arena.size > ARENA_LIMIT) give_up(compiler, TOO_LARGE);
  void *block = compiler->gave_up ? NULL : arena_allocate(&compiler->arena, count + 1, item_size);
  if (!block) give_up(compiler, NO_MEMORY);
  return block;
}

static bool add_dossier(Compiler *compiler, const Expr *expr) {
  if (expr->id < compiler->dossiers.count) return true;
  Dossier *added = arena_allocate(&compiler->arena, 1, sizeof *added);
  return added && VECTOR_PUSH(&compiler->dossiers, added);
}

Dossier *dossier(Compiler *compiler, const Expr *expr) {
  return compiler->gave_up ? &compiler->spare : compiler->dossiers.items[expr->id];
}

Facts facts(Compiler *compiler, const Expr *expr) {
  if (compiler->gave_up) return (Facts){.fails = true, .traps = true};
  Dossier *known = dossier(compiler, expr);
  if (known->has_facts) return known->facts;
  known->facts = is_op(expr, BM_OP_VARIABLE)
                     ? facts_of_range(compiler->ranges[expr->head.variable->index])
                     : facts_derive(&compiler->source, expr);
  known->has_facts = true;
  return known->facts;
}

static Facts facts_for_source(FactSource *source, const Expr *expr) {
  return facts((Compiler *)source, expr);
}

void compiler_open(Compiler *compiler, const Model *model, const Interval *ranges, Passes passes) {
  *compiler = (Compiler){.source = {.of = facts_for_source},
                         .model = model,
                         .ranges = ranges,
                         .passes = passes,
                         .table_fuel = TABLE_FUEL};
  compiler->no = make_scalar(compiler, BM_BOOL, false);
  compiler->yes = make_scalar(compiler, BM_BOOL, true);
}

void compiler_close(Compiler *compiler) {
  map_free(&compiler->source.tables);
  expr_pool_free(&compiler->pool);
  arena_free(&compiler->arena);
  VECTOR_FREE(&compiler->dossiers);
  map_free(&compiler->symbols);
  map_free(&compiler->derived_tables);
  map_free(&compiler->imported);
}

void exprs_add(Compiler *compiler, Exprs *list, const Expr *expr) {
  if (list->count == list->capacity) {
    const Expr **items = COMPILER_NEW(compiler, const Expr *, 2 * list->count + 4);
    if (!items) return;
    for (size_t i = 0; i < list->count; i++) items[i] = list->items[i];
    *list = (Exprs){items, list->count, 2 * list->count + 4};
  }
  list->items[list->count++] = expr;
}

static const Expr *admit(Compiler *compiler, const Expr *expr) {
  if (!expr || !add_dossier(compiler, expr)) return give_up(compiler, NO_MEMORY);
  return expr->depth > DEPTH_LIMIT || expr->id > EXPR_LIMIT ? give_up(compiler, TOO_LARGE) : expr;
}

const Expr *make(Compiler *compiler, const ExprHead *head, const Expr *const *operands,
                 size_t count) {
  if (compiler->gave_up) return &NOTHING;
  const Expr *expr = expr_make(&compiler->pool, *head, operands, count, &compiler->refusal);
  if (!expr && compiler->refusal.kind != BM_ERROR_MEMORY) {
    return give_up(compiler, compiler->refusal.message);
  }
  return admit(compiler, expr);
}

const Expr *make_constant(Compiler *compiler, bm_type type, size_t capacity, const Word *words) {
  ExprHead head = {.op = BM_OP_CONSTANT, .type = type, .capacity = capacity, .constant = words};
  return make(compiler, &head, NULL, 0);
}

const Expr *make_scalar(Compiler *compiler, bm_type type, Word word) {
  return make_constant(compiler, type, 0, &word);
}

const Expr *make_lookup(Compiler *compiler, const Table *table, const Expr *const *indices) {
  if (!table) return &NOTHING;
  return make(compiler, &(ExprHead){.op = BM_OP_LOOKUP, .table = table}, indices, table->rank);
}

const Expr *make_span(Compiler *compiler, Interval range, size_t capacity) {
  Word *words = COMPILER_NEW(compiler, Word, bitset_words(capacity));
  if (!words) return &NOTHING;
  for (size_t i = 0; !interval_is_empty(range) && i < bitset_words(capacity); i++) {
    words[i] =
        bitset_full_word((size_t)range.high + 1, i) & ~bitset_full_word((size_t)range.low, i);
  }
  return make_constant(compiler, BM_SET, capacity, words);
}

const Expr *make_binder(Compiler *compiler, bm_op fold, const Expr *symbol, const Expr *set,
                        const Expr *body) {
  ExprHead head = {
      .op = fold == BM_OP_FILTER ? fold : BM_OP_REDUCE, .fold = fold, .parameter = symbol};
  return make(compiler, &head, (const Expr *[]){set, body}, 2);
}

const Expr *build_list(Compiler *compiler, bm_op op, const Expr *const *operands, size_t count) {
  if (!count) return op == BM_OP_AND ? compiler->yes : compiler->no;
  const Expr *expr = make(compiler, &(ExprHead){.op = op}, operands, count);
  return runs(compiler, PASS_SIMPLIFY) ? simplify_node(compiler, expr) : expr;
}

const Table *derive_table(Compiler *compiler, const Table *draft) {
  enum { HEAD_WORDS = 3 + 2 * TABLE_RANK_LIMIT };
  size_t words = value_words(draft->type, draft->capacity);
  for (size_t i = 0; i < draft->rank; i++) words *= draft->ranges[i].end - draft->ranges[i].first;
  Word *key = compiler->gave_up ? NULL : calloc(HEAD_WORDS + words, sizeof *key);
  MapEntry *entry = NULL;
  if (key) {
    memcpy(key, (Word[]){draft->type, draft->capacity, draft->rank}, 3 * sizeof *key);
    memcpy(key + 3, draft->ranges, draft->rank * sizeof(Range));
    if (words) memcpy(key + HEAD_WORDS, draft->cells, words * sizeof *key);
    entry = map_insert(&compiler->derived_tables, key, (HEAD_WORDS + words) * sizeof *key);
    free(key);
  }
  if (!entry) give_up(compiler, NO_MEMORY);
  if (!entry || entry->pointer) return entry ? entry->pointer : NULL;
  enum { NAME_SIZE = 32 };
  Table *table = COMPILER_NEW(compiler, Table, 1);
  char *name = COMPILER_NEW(compiler, char, NAME_SIZE);
  if (!table || !name) return NULL;
  snprintf(name, NAME_SIZE, "_table%zu", compiler->derived_tables.count);
  *table = *draft;
  table->name = name;
  table->cells = entry->key + HEAD_WORDS;
  return entry->pointer = table;
}

static const Expr *new_symbol(Compiler *compiler, Interval range, char letter, size_t number) {
  if (compiler->gave_up) return &NOTHING;
  char name[32];
  snprintf(name, sizeof name, "_%c%zu", letter, number);
  const Expr *symbol =
      admit(compiler, expr_new_parameter(&compiler->pool, name, &compiler->refusal));
  dossier(compiler, symbol)->facts = (Facts){.range = range};
  dossier(compiler, symbol)->has_facts = true;
  return symbol;
}

/* A loop over nothing never binds its symbol, so any range will do. */
static Interval inhabited(Interval range) {
  return interval_is_empty(range) ? (Interval){0, 0} : range;
}

static const Expr *shared_symbol(Compiler *compiler, Interval range, char letter, size_t number) {
  range = inhabited(range);
  Word key[] = {(Word)range.low, (Word)range.high, (Word)letter, number};
  MapEntry *entry = map_insert(&compiler->symbols, key, sizeof key);
  if (!entry) return give_up(compiler, NO_MEMORY);
  if (!entry->pointer)
    entry->pointer = new_symbol(compiler, range, letter, compiler->symbols.count);
  return entry->pointer;
}

const Expr *outer_symbol(Compiler *compiler, Interval range, size_t position) {
  return shared_symbol(compiler, range, 'p', position);
}

const Expr *binder_symbol(Compiler *compiler, Interval range, const Expr *const *exprs,
                          size_t count) {
  for (size_t number = 0;; number++) {
    const Expr *symbol = shared_symbol(compiler, range, 'k', number);
    size_t i = 0;
    while (i < count && !expr_uses(exprs[i], symbol)) i++;
    if (i == count) return symbol;
  }
}

const Expr *fresh_symbol(Compiler *compiler, Interval range) {
  return new_symbol(compiler, inhabited(range), 'x', compiler->pool.count);
}

static const Expr *with_operands(Compiler *compiler, Pass pass, Rule rule, const Expr *expr) {
  const Expr **operands = NULL;
  for (size_t i = 0; i < expr->count; i++) {
    const Expr *operand = pass == PASS_COUNT ? rule(compiler, expr->operands[i])
                                             : rewrite(compiler, pass, rule, expr->operands[i]);
    if (!operands && operand == expr->operands[i]) continue;
    if (!operands) {
      operands = COMPILER_NEW(compiler, const Expr *, expr->count);
      if (!operands) return &NOTHING;
      for (size_t k = 0; k < i; k++) operands[k] = expr->operands[k];
    }
    operands[i] = operand;
  }
  return operands ? make(compiler, &expr->head, operands, expr->count) : expr;
}

const Expr *map_operands(Compiler *compiler, Rule change, const Expr *expr) {
  return with_operands(compiler, PASS_COUNT, change, expr);
}

const Expr *rewrite(Compiler *compiler, Pass pass, Rule rule, const Expr *expr) {
  if (!runs(compiler, pass) || compiler->gave_up) return expr;
  Dossier *known = dossier(compiler, expr);
  if (!known->rewritten[pass]) {
    known->rewritten[pass] = rule(compiler, with_operands(compiler, pass, rule, expr));
  }
  return known->rewritten[pass];
}
