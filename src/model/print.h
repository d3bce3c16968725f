/* Values, expressions, states and moves as text for people. */
#ifndef MODEL_PRINT_H
#define MODEL_PRINT_H

#include "base/text.h"
#include "model/model.h"

/* Runs of members are shown as "3..9". */
void print_value(Text *text, bm_type type, size_t capacity, const Word *words);

/* Stops with "..." once it has written about `limit` bytes. */
void print_expr(Text *text, const Expr *expr, bm_notation notation, size_t limit);

void print_state(Text *text, const Model *model, const Word *state);
void print_move(Text *text, const Model *model, Move move);

/* Each appends to the message, briefly enough to leave room for the others. */
void error_append_expr(bm_error *error, const Expr *expr);
void error_append_state(bm_error *error, const Model *model, const Word *state);
void error_append_move(bm_error *error, const Model *model, Move move);

/* Appends " (file:line:column)", or as much of it as is known. */
void error_append_place(bm_error *error, bm_place place);

#endif
