#include "temporal/formula.h"

#include <math.h>
#include <string.h>

#include "base/error.h"
#include "base/real.h"
#include "base/vector.h"

enum { DEPTH_LIMIT = 500, QUOTED_LENGTH = 60 };

/* What may stand at a position: a formula, or an aggregate under On or under Until. */
typedef enum Context { IN_FORMULA = 1, IN_ON = 2, IN_UNTIL = 4, ANYWHERE = 7 } Context;

/* The letters of `shape` are what follows the name: w a window, k a delay, d a default, f a
 * formula, o and u an aggregate under On and Until, x an operand like the operator itself, and *
 * any number more of those. */
typedef struct Operator {
  const char *name;
  Form form;
  unsigned contexts;
  const char *shape;
} Operator;

static const Operator operators[] = {
    {"+", FORM_ADD, ANYWHERE, "*"},
    {"-", FORM_SUBTRACT, ANYWHERE, "x*"},
    {"*", FORM_MULTIPLY, ANYWHERE, "*"},
    {"/", FORM_DIVIDE, ANYWHERE, "xx"},
    {"min", FORM_MIN, ANYWHERE, "*"},
    {"max", FORM_MAX, ANYWHERE, "*"},
    {"abs", FORM_ABS, ANYWHERE, "x"},
    {"<", FORM_LT, ANYWHERE, "xx*"},
    {"<=", FORM_LE, ANYWHERE, "xx*"},
    {">", FORM_GT, ANYWHERE, "xx*"},
    {">=", FORM_GE, ANYWHERE, "xx*"},
    {"not", FORM_NOT, ANYWHERE, "x"},
    {"and", FORM_AND, ANYWHERE, "*"},
    {"or", FORM_OR, ANYWHERE, "*"},
    {"->", FORM_IMPLIES, ANYWHERE, "xx*"},
    {"=>", FORM_IMPLIES, ANYWHERE, "xx*"},
    {"ite", FORM_ITE, ANYWHERE, "xxx"},
    {"F", FORM_EVENTUALLY, IN_FORMULA, "wf"},
    {"G", FORM_ALWAYS, IN_FORMULA, "wf"},
    {"StlUntil", FORM_STL_UNTIL, IN_FORMULA, "wff"},
    {"On", FORM_ON, IN_FORMULA, "wo"},
    {"Until", FORM_UNTIL, IN_FORMULA, "wduf"},
    {"Lookup", FORM_LOOKUP, IN_FORMULA, "kdf"},
    {"D", FORM_DIFFERENCE, IN_FORMULA, "f"},
    {"I", FORM_RUNNING_SUM, IN_FORMULA, "f"},
    {"Min", FORM_LEAST, IN_ON | IN_UNTIL, "f"},
    {"Max", FORM_GREATEST, IN_ON | IN_UNTIL, "f"},
    {"Get", FORM_GET, IN_UNTIL, "f"},
    {"D", FORM_SLOPE, IN_ON | IN_UNTIL, "f"},
    {"I", FORM_INTEGRAL, IN_ON | IN_UNTIL, "f"},
};

/* A bracket, a word, or a name with its backticks. It is empty at the end of the text. */
typedef struct Token {
  const char *start;
  size_t length;
  int line, column;
} Token;

typedef struct Parser {
  Token token;
  int depth;
  Arena *arena;
  bm_error *error;
} Parser;

void node_locate(const Node *node, bm_error *error) {
  error_locate(error, (bm_place){"formula", node->line, node->column});
}

static bool locate(Parser *parser, Token token) {
  error_locate(parser->error, (bm_place){"formula", token.line, token.column});
  return false;
}

#define REFUSE(parser, token, ...)                                                                 \
  (error_set((parser)->error, BM_ERROR_INPUT, __VA_ARGS__), locate(parser, token))

static int shown_length(Token token) {
  return token.length < QUOTED_LENGTH ? (int)token.length : QUOTED_LENGTH;
}

static bool is(Token token, const char *text) {
  return token.length == strlen(text) && memcmp(token.start, text, token.length) == 0;
}

static void advance(Parser *parser) {
  static const char spaces[] = " \t\r\n\f\v";
  Token *token = &parser->token;
  const char *next = token->start + token->length;
  for (next += strspn(next, spaces); token->start < next; token->start++) {
    token->line += *token->start == '\n';
    token->column = *token->start == '\n' ? 1 : token->column + ((*token->start & 0xC0) != 0x80);
  }
  if (*next == '`') {
    const char *closing = strchr(next + 1, '`');
    token->length = closing ? (size_t)(closing - next) + 1 : 1;
  } else {
    token->length = *next == '(' || *next == ')' ? 1 : strcspn(next, "() \t\r\n\f\v");
  }
}

static bool expected(Parser *parser, const char *wanted) {
  Token token = parser->token;
  if (!token.length) return REFUSE(parser, token, "expected %s, but the formula ends", wanted);
  return REFUSE(parser, token, "expected %s, but found '%.*s'", wanted, shown_length(token),
                token.start);
}

static bool skip(Parser *parser, const char *bracket, const char *wanted) {
  if (!is(parser->token, bracket)) return expected(parser, wanted);
  advance(parser);
  return true;
}

static bool read_number(Token token, double *number) {
  if (is(token, "inf") || is(token, "-inf")) {
    *number = *token.start == '-' ? -INFINITY : INFINITY;
    return true;
  }
  return token.length && strspn(token.start, "0123456789+-.eE") == token.length &&
         real_parse(token.start, token.length, number);
}

static bool parse_number(Parser *parser, double *number) {
  if (!read_number(parser->token, number)) return expected(parser, "a number");
  advance(parser);
  return true;
}

static bool parse_window(Parser *parser, Node *node) {
  Token opening = parser->token;
  if (!skip(parser, "(", "a window such as (0 5)") || !parse_number(parser, &node->from) ||
      !parse_number(parser, &node->to) || !skip(parser, ")", "')' after the window's bounds")) {
    return false;
  }
  if (node->from > node->to) return REFUSE(parser, opening, "the window ends before it starts");
  bool is_until = node->form == FORM_UNTIL || node->form == FORM_STL_UNTIL;
  return !is_until || node->from >= 0 || node->to <= 0 ||
         REFUSE(parser, opening, "the window of %s cannot span both past and future", node->name);
}

static bool parse_atom(Parser *parser, Node *node, Context context) {
  Token token = parser->token;
  if (context != IN_FORMULA) return expected(parser, "an aggregate such as (Max x0)");
  if (!token.length || is(token, ")")) return expected(parser, "a formula");
  if (is(token, "`")) return REFUSE(parser, token, "this backtick is never closed");
  if (is(token, "true") || is(token, "false")) {
    node->form = FORM_TRUTH;
    node->number = is(token, "true");
  } else if (!read_number(token, &node->number)) {
    size_t quotes = *token.start == '`';
    node->form = FORM_COLUMN;
    node->name = arena_string(parser->arena, token.start + quotes, token.length - 2 * quotes);
    if (!node->name) return out_of_memory(parser->error);
  }
  advance(parser);
  return true;
}

static const Operator *parse_operator(Parser *parser, Context context) {
  Token token = parser->token;
  const Operator *misplaced = NULL;
  for (const Operator *known = operators; known < operators + LENGTH(operators); known++) {
    if (!is(token, known->name)) continue;
    if (known->contexts & context) {
      advance(parser);
      return known;
    }
    misplaced = known;
  }
  if (!token.length || is(token, "(") || is(token, ")")) {
    expected(parser, "an operator");
  } else if (!misplaced) {
    REFUSE(parser, token, "unknown operator '%.*s'%s", shown_length(token), token.start,
           is(token, "=") || is(token, "==") ? "; write (<= 3 x 3) to test that x is 3" : "");
  } else if (misplaced->contexts == IN_FORMULA) {
    expected(parser, "an aggregate such as (Max x0)");
  } else {
    REFUSE(parser, token, "%s is an aggregate: it belongs directly under %s", misplaced->name,
           misplaced->form == FORM_GET ? "Until" : "On or Until");
  }
  return NULL;
}

static Node *parse_node(Parser *parser, Context context);

static Context operand_context(char letter, Context own) {
  switch (letter) {
  case 'f': return IN_FORMULA;
  case 'o': return IN_ON;
  case 'u': return IN_UNTIL;
  default: return own;
  }
}

static bool parse_arguments(Parser *parser, Node *node, const char *shape, Context context) {
  const Node **link = &node->first;
  for (; *shape && parser->token.length && !is(parser->token, ")"); shape += *shape != '*') {
    if (*shape == 'w') {
      if (!parse_window(parser, node)) return false;
    } else if (*shape == 'k') {
      if (!parse_number(parser, &node->from)) return false;
      node->to = node->from;
    } else if (*shape == 'd') {
      if (!parse_number(parser, &node->number)) return false;
    } else {
      Node *operand = parse_node(parser, operand_context(*shape, context));
      if (!operand) return false;
      /* A temporal operator samples the formulas that it is fed. */
      node->continuous |= operand->continuous && *shape != 'f';
      node->temporal |= operand->temporal || !is_pointwise(node->form);
      node->count++;
      *link = operand;
      link = &operand->next;
    }
  }
  if (!parser->token.length) return expected(parser, "')'");
  bool complete = !*shape || *shape == '*';
  return (complete && is(parser->token, ")")) ||
         REFUSE(parser, parser->token, "too %s arguments for '%s'", complete ? "many" : "few",
                node->name);
}

static bool parse_list(Parser *parser, Node *node, Context context) {
  if (++parser->depth > DEPTH_LIMIT) {
    return REFUSE(parser, parser->token, "the formula nests more than %d deep", DEPTH_LIMIT);
  }
  advance(parser);
  const Operator *found = parse_operator(parser, context);
  if (!found) return false;
  node->form = found->form;
  node->name = found->name;
  node->continuous = node->form == FORM_SLOPE || node->form == FORM_INTEGRAL;
  if (!parse_arguments(parser, node, found->shape, context)) return false;
  parser->depth--;
  advance(parser);
  return true;
}

static Node *parse_node(Parser *parser, Context context) {
  Node *node = ARENA_NEW(parser->arena, Node, 1);
  if (!node) {
    out_of_memory(parser->error);
    return NULL;
  }
  node->line = parser->token.line;
  node->column = parser->token.column;
  bool is_list = is(parser->token, "(");
  return (is_list ? parse_list : parse_atom)(parser, node, context) ? node : NULL;
}

bm_formula *bm_formula_parse(const char *text, bm_error *error) {
  bm_formula *formula = calloc(1, sizeof *formula);
  if (!formula) {
    out_of_memory(error);
    return NULL;
  }
  Parser parser = {.token = {text, 0, 1, 1}, .arena = &formula->arena, .error = error};
  advance(&parser);
  formula->root = parse_node(&parser, IN_FORMULA);
  if (formula->root && (!parser.token.length || expected(&parser, "the end of the formula"))) {
    return formula;
  }
  bm_formula_free(formula);
  return NULL;
}

void bm_formula_free(bm_formula *formula) {
  if (!formula) return;
  arena_free(&formula->arena);
  free(formula);
}
