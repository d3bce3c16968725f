#include "model/print.h"

#include <inttypes.h>

#include "base/real.h"
#include "model/typing.h"
#include "model/value.h"

enum { EXPR_BYTES = 300, STATE_BYTES = 900, MOVE_BYTES = 200, SHORTEST_RUN = 5 };

static void put(Text *text, const char *string) { text_write(text, string, strlen(string)); }

static void print_members(Text *text, const Word *set, size_t words) {
  put(text, "{");
  const char *separator = "";
  FOR_EACH_MEMBER (member, set, words) {
    text_format(text, "%s%zu", separator, member);
    separator = ", ";
    size_t end = member + 1;
    while (end < words * 64 && bitset_has(set, end)) end++;
    if (end - member < SHORTEST_RUN) continue;
    member = end - 1;
    text_format(text, "..%zu", member);
  }
  put(text, "}");
}

void print_value(Text *text, bm_type type, size_t capacity, const Word *words) {
  switch (type) {
  case BM_BOOL: put(text, *words ? "true" : "false"); break;
  case BM_ELEMENT: text_format(text, "%" PRIu64, *words); break;
  case BM_INTEGER: text_format(text, "%" PRId64, (int64_t)*words); break;
  case BM_REAL: text_real(text, word_to_real(*words), REAL_COMPACT); break;
  case BM_SET: print_members(text, words, (capacity + 63) / 64); break;
  }
}

/* ---- Expressions ---- */

typedef struct Printer {
  Text *text;
  size_t end; /* the length at which to stop */
} Printer;

static bool is_full(const Printer *printer) {
  return printer->text->bytes.count > printer->end || printer->text->failed;
}

static const char *fold_name(bm_op fold, bm_notation notation) {
  switch (fold) {
  case BM_OP_ADD: return "sum";
  case BM_OP_MULTIPLY: return notation == BM_PREFIX ? "product" : "prod";
  case BM_OP_AND: return notation == BM_PREFIX ? "all" : "and";
  case BM_OP_OR: return notation == BM_PREFIX ? "any" : "or";
  default: return op_name(fold);
  }
}

/* Users never write these conversions. */
static const Expr *as_written(const Expr *expr) {
  for (;; expr = expr->operands[0]) {
    bm_op op = expr->head.op;
    if (op != BM_OP_TO_ELEMENT && op != BM_OP_TO_INTEGER && op != BM_OP_TO_REAL &&
        op != BM_OP_RESIZE)
      return expr;
  }
}

/* What the expression is called, if it is a name alone or a name with operands. */
static const char *own_name(const ExprHead *head) {
  switch (head->op) {
  case BM_OP_VARIABLE: return head->variable->name;
  case BM_OP_PARAMETER: return head->name;
  case BM_OP_LOOKUP: return head->table->name;
  case BM_OP_CALL: return head->function->name;
  default: return op_name(head->op);
  }
}

static bool is_infix_word(const char *name) {
  static const char *const KEYWORDS[] = {"nil", "typeof", "is", "in"};
  for (size_t i = 0; i < LENGTH(KEYWORDS); i++) {
    if (strcmp(name, KEYWORDS[i]) == 0) return false;
  }
  for (const char *at = name; *at; at++) {
    bool is_letter = (*at & 0x80) || *at == '_' || ((*at | 0x20) >= 'a' && (*at | 0x20) <= 'z');
    if (!is_letter && (at == name || *at < '0' || *at > '9')) return false;
  }
  return *name;
}

/* Without its backticks, `fuel-left` would read as a subtraction. */
static void put_name(Text *text, const char *name, bm_notation notation) {
  text_format(text, notation == BM_INFIX && !is_infix_word(name) ? "`%s`" : "%s", name);
}

static bool print_leaf(Text *text, const Expr *expr, bm_notation notation) {
  const ExprHead *head = &expr->head;
  if (expr->count || head->op == BM_OP_TABLE_REDUCE) return false;
  if (head->op == BM_OP_CONSTANT) {
    print_value(text, head->type, head->capacity, head->constant);
  } else {
    put_name(text, own_name(head), notation);
  }
  return true;
}

static void print_relaxation_tables(Text *text, const ExprHead *head, bm_notation notation) {
  if (head->op != BM_OP_SPANNING_TREE && head->op != BM_OP_KNAPSACK) return;
  const Table *tables[] = {head->table, head->second_table};
  for (size_t i = 0; i < LENGTH(tables) && tables[i]; i++) {
    put(text, notation == BM_INFIX ? ", " : " ");
    put_name(text, tables[i]->name, notation);
  }
}

static void print_prefix_head(Text *text, const ExprHead *head) {
  const char *fold = fold_name(head->fold, BM_PREFIX);
  if (head->op == BM_OP_TABLE_REDUCE) {
    text_format(text, "(%s %s", fold, head->table->name);
  } else if (head->op == BM_OP_REDUCE) {
    text_format(text, head->type == BM_BOOL ? "(%s" : "(reduce %s", fold);
  } else {
    text_format(text, "(%s", own_name(head));
  }
  if (head->parameter) text_format(text, " %s", head->parameter->head.name);
}

static void print_prefix(const Printer *printer, const Expr *expr) {
  Text *text = printer->text;
  expr = as_written(expr);
  if (is_full(printer) || print_leaf(text, expr, BM_PREFIX)) return;
  if (expr->head.op == BM_OP_COMPLEMENT || expr->head.op == BM_OP_COUNT) {
    put(text, expr->head.op == BM_OP_COUNT ? "|" : "~");
    print_prefix(printer, expr->operands[0]);
    if (expr->head.op == BM_OP_COUNT) put(text, "|");
    return;
  }
  print_prefix_head(text, &expr->head);
  for (size_t i = 0; i < expr->count && !is_full(printer); i++) {
    put(text, " ");
    print_prefix(printer, expr->operands[i]);
  }
  print_relaxation_tables(text, &expr->head, BM_PREFIX);
  put(text, ")");
}

typedef enum Level { CHOICE, EITHER, BOTH, EQUALITY, ORDER, SUM, PRODUCT, SIGN, ATOM } Level;

typedef struct Infix {
  const char *symbol; /* NULL for a call */
  Level level;
} Infix;

static Infix infix_of(const Expr *expr) {
  switch (expr->head.op) {
  case BM_OP_IF: return (Infix){" ? ", CHOICE};
  case BM_OP_OR: return (Infix){" || ", EITHER};
  case BM_OP_AND: return (Infix){" && ", BOTH};
  case BM_OP_EQ: return (Infix){" == ", EQUALITY};
  case BM_OP_NE: return (Infix){" != ", EQUALITY};
  case BM_OP_LT: return (Infix){" < ", ORDER};
  case BM_OP_LE: return (Infix){" <= ", ORDER};
  case BM_OP_GT: return (Infix){" > ", ORDER};
  case BM_OP_GE: return (Infix){" >= ", ORDER};
  case BM_OP_ADD: return (Infix){" + ", SUM};
  case BM_OP_SUBTRACT: return (Infix){" - ", SUM};
  case BM_OP_MULTIPLY: return (Infix){" * ", PRODUCT};
  case BM_OP_DIVIDE:
    return expr->head.type == BM_REAL ? (Infix){" / ", PRODUCT} : (Infix){NULL, ATOM};
  case BM_OP_REMAINDER: return (Infix){" % ", PRODUCT};
  case BM_OP_NEGATE: return (Infix){"-", SIGN};
  case BM_OP_NOT: return (Infix){"!", SIGN};
  default: return (Infix){NULL, ATOM};
  }
}

static const char *call_name(const ExprHead *head) {
  switch (head->op) {
  case BM_OP_DIVIDE: return "div";
  case BM_OP_COMPLEMENT: return "complement";
  case BM_OP_IS_IN: return "contains";
  case BM_OP_SYMMETRIC_DIFFERENCE: return "symmetric_difference";
  case BM_OP_SPANNING_TREE:
  case BM_OP_SPANNING_TREE_OF_EDGES: return "mst";
  default: return own_name(head);
  }
}

static void print_infix(const Printer *printer, const Expr *expr, Level least);

static void print_indices(const Printer *printer, const Expr *expr) {
  put_name(printer->text, expr->head.table->name, BM_INFIX);
  for (size_t i = 0; i < expr->count; i++) {
    put(printer->text, "[");
    print_infix(printer, expr->operands[i], CHOICE);
    put(printer->text, "]");
  }
}

static void print_call(const Printer *printer, const Expr *expr) {
  Text *text = printer->text;
  const ExprHead *head = &expr->head;
  bool folds = head->op == BM_OP_REDUCE || head->op == BM_OP_TABLE_REDUCE;
  put_name(text, folds ? fold_name(head->fold, BM_INFIX) : call_name(head), BM_INFIX);
  if (head->parameter) {
    put(text, "[");
    put_name(text, head->parameter->head.name, BM_INFIX);
    put(text, " in ");
    print_infix(printer, expr->operands[0], EITHER);
    put(text, "](");
    print_infix(printer, expr->operands[1], CHOICE);
  } else if (folds) {
    put(text, "(");
    print_indices(printer, expr);
  } else {
    bool set_first =
        head->op == BM_OP_INSERT || head->op == BM_OP_REMOVE || head->op == BM_OP_IS_IN;
    for (size_t i = 0; i < expr->count && !is_full(printer); i++) {
      put(text, i ? ", " : "(");
      print_infix(printer, expr->operands[set_first ? 1 - i : i], CHOICE);
    }
    print_relaxation_tables(text, head, BM_INFIX);
  }
  put(text, ")");
}

static void print_operator(const Printer *printer, const Expr *expr, Infix infix) {
  if (infix.level == SIGN) put(printer->text, infix.symbol);
  for (size_t i = 0; i < expr->count && !is_full(printer); i++) {
    if (i) put(printer->text, i == 2 && infix.level == CHOICE ? " : " : infix.symbol);
    bool may_be_level = infix.level == CHOICE ? i == 2 : i == 0 && infix.level != SIGN;
    print_infix(printer, expr->operands[i], may_be_level ? infix.level : infix.level + 1);
  }
}

/* In brackets, if it binds more loosely than `least`. */
static void print_infix(const Printer *printer, const Expr *expr, Level least) {
  expr = as_written(expr);
  if (is_full(printer) || print_leaf(printer->text, expr, BM_INFIX)) return;
  Infix infix = infix_of(expr);
  if (infix.level < least) put(printer->text, "(");
  if (infix.symbol) {
    print_operator(printer, expr, infix);
  } else if (expr->head.op == BM_OP_LOOKUP) {
    print_indices(printer, expr);
  } else {
    print_call(printer, expr);
  }
  if (infix.level < least) put(printer->text, ")");
}

/* Cuts between two UTF-8 characters. */
static void cut(Text *text, size_t end) {
  if (text->bytes.count <= end) return;
  while (end && (text->bytes.items[end] & 0xc0) == 0x80) end--;
  text->bytes.count = end;
  put(text, "...");
}

void print_expr(Text *text, const Expr *expr, bm_notation notation, size_t limit) {
  Printer printer = {text, limit < SIZE_MAX / 2 ? text->bytes.count + limit : SIZE_MAX};
  if (notation == BM_INFIX) {
    print_infix(&printer, expr, CHOICE);
  } else {
    print_prefix(&printer, expr);
  }
  cut(text, printer.end);
}

/* ---- States, moves and messages ---- */

void print_state(Text *text, const Model *model, const Word *state) {
  for (size_t i = 0; i < model->variables.count; i++) {
    const Variable *variable = model->variables.items[i];
    text_format(text, "%s%s = ", i ? ", " : "", variable->name);
    print_value(text, variable->type, variable->capacity, state + variable->offset);
  }
}

void print_move(Text *text, const Model *model, Move move) {
  Word arguments[PARAMETER_LIMIT];
  const Transition *transition = model_decode_move(model, move, arguments);
  put(text, transition->name);
  for (size_t i = 0; i < transition->parameters.count; i++) {
    text_format(text, " %s:%" PRIu64, transition->parameters.items[i].parameter->head.name,
                arguments[i]);
  }
}

static void append_and_free(bm_error *error, Text *text, size_t limit) {
  cut(text, limit);
  error_append(error, "%s", text_string(text));
  text_free(text);
}

void error_append_expr(bm_error *error, const Expr *expr) {
  Text text = {0};
  print_expr(&text, expr, expr->pool->notation, EXPR_BYTES);
  append_and_free(error, &text, SIZE_MAX);
}

void error_append_state(bm_error *error, const Model *model, const Word *state) {
  Text text = {0};
  print_state(&text, model, state);
  append_and_free(error, &text, STATE_BYTES);
}

void error_append_move(bm_error *error, const Model *model, Move move) {
  Text text = {0};
  print_move(&text, model, move);
  append_and_free(error, &text, MOVE_BYTES);
}

void error_append_place(bm_error *error, bm_place place) {
  if (!place.file) return;
  error_append(error, " (%s", place.file);
  if (place.line) error_append(error, ":%d", place.line);
  if (place.line && place.column) error_append(error, ":%d", place.column);
  error_append(error, ")");
}

char *bm_expr_text(const Expr *expr, bm_notation notation, size_t limit, bm_error *error) {
  Text text = {0};
  print_expr(&text, expr, notation, limit);
  return text_release(&text, error);
}

char *bm_value_text(bm_value value, bm_error *error) {
  Text text = {0};
  if (value.type == BM_SET) {
    print_value(&text, BM_SET, value.set.capacity, value.set.words);
  } else {
    print_value(&text, value.type, 0, &(Word){value_to_word(value)});
  }
  return text_release(&text, error);
}

char *bm_state_text(const Model *model, const uint64_t *state, bm_error *error) {
  Text text = {0};
  print_state(&text, model, state);
  return text_release(&text, error);
}

char *bm_move_text(const Model *model, Move move, bm_error *error) {
  if (!model_check_move(model, move, error)) return NULL;
  Text text = {0};
  print_move(&text, model, move);
  return text_release(&text, error);
}
