/* A generator writes a loop out as many terms that differ in their constants alone. This makes a
 * loop of them again, with the constants in tables, so that the other passes apply. */
#include "base/hash.h"
#include "compile/rules.h"

enum { DIFFERING_NODE_LIMIT = 400, KEY_LIMIT = 1 << 16 };

static Word head_shape(const Expr *expr) {
  const ExprHead *head = &expr->head;
  Word parts[] = {head->op,
                  head->fold,
                  head->from_right,
                  head->type,
                  head->capacity,
                  expr->count,
                  (uintptr_t)head->variable,
                  (uintptr_t)head->parameter,
                  (uintptr_t)head->table,
                  (uintptr_t)head->second_table,
                  (uintptr_t)head->function,
                  (uintptr_t)head->name};
  return hash_words(parts, LENGTH(parts));
}

Word shape_of(Compiler *compiler, const Expr *expr) {
  Dossier *known = dossier(compiler, expr);
  if (known->shape || compiler->gave_up) return known->shape;
  Word shape = head_shape(expr);
  for (size_t i = 0; i < expr->count; i++)
    shape = hash_mix(shape, shape_of(compiler, expr->operands[i]));
  return known->shape = shape | 1;
}

static bool same_head(const Expr *a, const Expr *b) {
  const ExprHead *x = &a->head, *y = &b->head;
  return x->op == y->op && x->fold == y->fold && x->from_right == y->from_right &&
         x->type == y->type && x->capacity == y->capacity && a->count == b->count &&
         x->variable == y->variable && x->parameter == y->parameter && x->table == y->table &&
         x->second_table == y->second_table && x->function == y->function && x->name == y->name;
}

/* A column is the node at one place in each row. */
typedef struct Roller {
  Compiler *compiler;
  size_t rows, visits;
  bool gapless;
  const Expr *const *key; /* the column of constants that the symbol takes, or NULL for positions */
  bool key_is_member;
  const Expr *symbol;
} Roller;

static const Expr **operand_column(Roller *roller, const Expr *const *column, size_t index) {
  const Expr **operands = COMPILER_NEW(roller->compiler, const Expr *, roller->rows);
  for (size_t i = 0; operands && i < roller->rows; i++) operands[i] = column[i]->operands[index];
  return operands;
}

static bool is_uniform(const Roller *roller, const Expr *const *column) {
  for (size_t i = 1; i < roller->rows; i++) {
    if (column[i] != column[0]) return false;
  }
  return true;
}

static bool can_be_key(const Roller *roller, const Expr *const *column) {
  if (column[0]->head.type != BM_ELEMENT) return false;
  for (size_t i = 1; i < roller->rows; i++) {
    Word before = *column[i - 1]->head.constant, here = *column[i]->head.constant;
    if (here <= before || (roller->gapless && here != before + 1)) return false;
  }
  Word last = *column[roller->rows - 1]->head.constant;
  return last < KEY_LIMIT && last < 16 * roller->rows + 64;
}

/* Checks that the rows match, and picks the key: best is one that is tested for membership, since
 * the test then becomes a mask. */
static bool inspect(Roller *roller, const Expr *const *column, bool is_member) {
  if (!column) return false;
  if (is_uniform(roller, column)) return true;
  const Expr *first = column[0];
  bool needs_constants =
      is_op(first, BM_OP_SPANNING_TREE_OF_EDGES) || is_op(first, BM_OP_KNAPSACK_OF_ITEMS);
  if (needs_constants || ++roller->visits > DIFFERING_NODE_LIMIT) return false;
  for (size_t i = 1; i < roller->rows; i++) {
    if (!same_head(first, column[i])) return false;
  }
  if (is_op(first, BM_OP_CONSTANT) && (!roller->key || (is_member && !roller->key_is_member)) &&
      can_be_key(roller, column)) {
    roller->key = column;
    roller->key_is_member = is_member;
  }
  for (size_t i = 0; i < first->count; i++) {
    if (!inspect(roller, operand_column(roller, column, i), is_op(first, BM_OP_IS_IN)))
      return false;
  }
  return true;
}

static size_t key_of_row(const Roller *roller, size_t row) {
  return roller->key ? *roller->key[row]->head.constant : row;
}

static const Expr *constants_as_lookup(Roller *roller, const Expr *const *column) {
  const ExprHead *head = &column[0]->head;
  bool is_key = head->type == BM_ELEMENT;
  for (size_t i = 0; is_key && i < roller->rows; i++)
    is_key = is_word(column[i], key_of_row(roller, i));
  if (is_key) return roller->symbol;
  Range keys = {key_of_row(roller, 0), key_of_row(roller, roller->rows - 1) + 1};
  size_t words = expr_words(column[0]);
  Table draft = {.type = head->type, .capacity = head->capacity, .rank = 1, .ranges = {keys}};
  draft.cells = COMPILER_NEW(roller->compiler, Word, (keys.end - keys.first) * words);
  if (!draft.cells) return column[0];
  /* A gap repeats a neighbour, which leaves the table's range as it is. */
  for (size_t key = keys.first, row = 0; key < keys.end; key++) {
    if (key > key_of_row(roller, row)) row++;
    memcpy(draft.cells + (key - keys.first) * words, column[row]->head.constant,
           words * sizeof(Word));
  }
  return make_lookup(roller->compiler, derive_table(roller->compiler, &draft), &roller->symbol);
}

static const Expr *merge(Roller *roller, const Expr *const *column) {
  if (!column) return roller->compiler->no;
  const Expr *first = column[0];
  if (is_uniform(roller, column)) return first;
  if (is_op(first, BM_OP_CONSTANT)) return constants_as_lookup(roller, column);
  const Expr **operands = COMPILER_NEW(roller->compiler, const Expr *, first->count);
  if (!operands) return first;
  for (size_t i = 0; i < first->count; i++)
    operands[i] = merge(roller, operand_column(roller, column, i));
  return make(roller->compiler, &first->head, operands, first->count);
}

static const Expr *domain_of(Roller *roller) {
  size_t capacity = key_of_row(roller, roller->rows - 1) + 1;
  Word *members = COMPILER_NEW(roller->compiler, Word, bitset_words(capacity));
  if (!members) return roller->compiler->no;
  for (size_t i = 0; i < roller->rows; i++) bitset_insert(members, key_of_row(roller, i));
  return make_constant(roller->compiler, BM_SET, capacity, members);
}

bool roll_up(Compiler *compiler, const Expr *const *rows, size_t count, size_t width, bool gapless,
             Roll *roll) {
  Roller roller = {.compiler = compiler, .rows = count, .gapless = gapless};
  const Expr **columns = COMPILER_NEW(compiler, const Expr *, count *width);
  roll->pattern = COMPILER_NEW(compiler, const Expr *, width);
  if (!columns || !roll->pattern || count > BM_MEMBER_LIMIT) return false;
  for (size_t k = 0; k < width; k++) {
    for (size_t i = 0; i < count; i++) columns[k * count + i] = rows[i * width + k];
    if (!inspect(&roller, columns + k * count, false)) return false;
  }
  roll->domain = domain_of(&roller);
  roll->symbol = roller.symbol = fresh_symbol(compiler, facts(compiler, roll->domain).range);
  for (size_t k = 0; k < width; k++) roll->pattern[k] = merge(&roller, columns + k * count);
  return !compiler->gave_up;
}

static Facts facts_of_any(Compiler *compiler, const Expr *const *exprs, size_t count) {
  Facts all = facts(compiler, exprs[0]);
  for (size_t i = 1; i < count; i++) all = facts_either(all, facts(compiler, exprs[i]));
  return all;
}

/* Whether the operands from `start` on may be folded apart from the others, from the left. */
static bool may_group(Compiler *compiler, const Expr *chain, Facts all, size_t start,
                      size_t count) {
  bm_type type = chain->head.type;
  switch (chain->head.op) {
  case BM_OP_AND:
  case BM_OP_OR:
  case BM_OP_UNION: return true;
  case BM_OP_MIN:
  case BM_OP_MAX: return !all.maybe_nan && !all.maybe_minus_zero;
  default: break;
  }
  if (all.maybe_minus_zero) return false;
  if (facts_sum_is_exact(type, all, (double)chain->count)) return true;
  if (type == BM_REAL) return !start && !chain->head.from_right;
  /* Terms of one sign overflow in the end if they do on the way. */
  Facts run = facts_of_any(compiler, chain->operands + start, count);
  return run.range.low >= 0 && facts_sum_is_exact(type, run, (double)count);
}

static const Expr *as_loop(Compiler *compiler, bm_op fold, const Expr *const *terms, size_t count) {
  Roll roll;
  if (!roll_up(compiler, terms, count, 1, false, &roll)) return NULL;
  const Expr *symbol = binder_symbol(compiler, facts(compiler, roll.domain).range, roll.pattern, 1);
  const Expr *body = substitute_symbol(compiler, roll.pattern[0], roll.symbol, symbol);
  return make_binder(compiler, fold, symbol, roll.domain, body);
}

static const Expr *reroll_chain(Compiler *compiler, const Expr *expr) {
  bm_op op = expr->head.op;
  bool folds = op == BM_OP_ADD || op == BM_OP_MIN || op == BM_OP_MAX || op == BM_OP_AND ||
               op == BM_OP_OR || op == BM_OP_UNION;
  if (!folds || expr->count < SHORTEST_ROLL) return expr;
  Facts all = facts_of_any(compiler, expr->operands, expr->count);
  Exprs kept = {0};
  for (size_t start = 0, end = 0; start < expr->count; start = end) {
    Word shape = shape_of(compiler, expr->operands[start]);
    while (end < expr->count && shape_of(compiler, expr->operands[end]) == shape) end++;
    size_t count = end - start;
    bool rolls = count >= SHORTEST_ROLL && may_group(compiler, expr, all, start, count);
    const Expr *loop = rolls ? as_loop(compiler, op, expr->operands + start, count) : NULL;
    if (loop) exprs_add(compiler, &kept, loop);
    for (size_t i = start; !loop && i < end; i++) exprs_add(compiler, &kept, expr->operands[i]);
  }
  return make(compiler, &expr->head, kept.items, kept.count);
}

const Expr *reroll(Compiler *compiler, const Expr *expr) {
  return rewrite(compiler, PASS_REROLL, reroll_chain, expr);
}
