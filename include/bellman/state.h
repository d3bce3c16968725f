/* A model's meaning, one state at a time. A state is a plain array of bm_model_state_words words
 * that the caller owns; equal states have equal bytes. Nothing here changes the model, so threads
 * may share it. An evaluation error names the expression, its place, the move and the state. */
#ifndef BELLMAN_STATE_H
#define BELLMAN_STATE_H

#include "bellman/model.h"

/* ---- States ---- */

/* Grows when a variable is added; a state of another width does not fit the model. May be 0. */
BM_API size_t bm_model_state_words(const bm_model *model);

/* Valid until the model changes. */
BM_API const uint64_t *bm_model_target(const bm_model *model);

/* A set points into the state. */
BM_API bm_value bm_state_get(const uint64_t *state, const bm_variable *variable);
BM_API bool bm_state_set(uint64_t *state, const bm_variable *variable, bm_value value,
                         bm_error *error);

/* As in "todo = {2, 4}, here = 3", to free(). */
BM_API char *bm_state_text(const bm_model *model, const uint64_t *state, bm_error *error);

/* What the leaves of an expression stand for. Zero what is not needed. */
typedef struct bm_scope {
  const uint64_t *state;
  const bm_value *cost;
  const bm_expr *const *parameters;
  const uint64_t *arguments; /* one for each parameter */
  size_t parameter_count;
} bm_scope;

/* A set is written to `set_words`, which needs room for capacity / 64 + 1 words; for other types it
 * may be NULL. */
BM_API bool bm_evaluate(const bm_model *model, const bm_expr *expr, const bm_scope *scope,
                        uint64_t *set_words, bm_value *value, bm_error *error);

BM_API bool bm_state_meets_constraints(const bm_model *model, const uint64_t *state, bool *meets,
                                       bm_error *error);

/* `cost` is written only for a base state. Constraints are not tested. */
BM_API bool bm_state_base_cost(const bm_model *model, const uint64_t *state, bool *is_base,
                               bm_value *cost, bm_error *error);

/* The tightest dual bound. `bound` is written only if the model has one. */
BM_API bool bm_state_bound(const bm_model *model, const uint64_t *state, bool *has_bound,
                           bm_value *bound, bm_error *error);

/* ---- Moves ---- */

/* One transition with its arguments. Moves count from 0 in the order of transitions, then of
 * arguments, and keep their meaning as the model grows. */
typedef uint32_t bm_move;

/* A list that the library grows. Zero it first, reuse it at will, and free() the items. */
typedef struct bm_moves {
  bm_move *items;
  size_t count, capacity;
} bm_moves;

/* Every move is below this. */
BM_API bm_move bm_model_move_count(const bm_model *model);

/* Gives the transition's index, and writes its arguments: at most BM_PARAMETER_LIMIT. */
BM_API size_t bm_move_decode(const bm_model *model, bm_move move, uint64_t *arguments);

/* The reverse: one argument for each parameter, in the transition's order. */
BM_API bool bm_move_encode(const bm_model *model, size_t transition, const uint64_t *arguments,
                           bm_move *move, bm_error *error);

/* The full name, as in "move from:0 to:3", to free(). */
BM_API char *bm_move_text(const bm_model *model, bm_move move, bm_error *error);

typedef struct bm_argument {
  const char *name;
  uint64_t value;
} bm_argument;

/* A move as people write it: a transition's name, and its arguments by name in any order. */
typedef struct bm_step {
  const char *name;
  const bm_argument *arguments;
  size_t argument_count;
} bm_step;

/* Where transitions share a name, takes the first that fits and is applicable in `state` (which may
 * be NULL), or else the first that fits. An unknown name suggests the nearest. */
BM_API bool bm_move_find(const bm_model *model, const bm_step *step, const uint64_t *state,
                         bm_move *move, bm_error *error);

/* ---- Stepping ---- */

BM_API bool bm_state_is_applicable(const bm_model *model, const uint64_t *state, bm_move move,
                                   bool *applicable, bm_error *error);

/* Each replaces the contents of `moves`, ascending: with all that are applicable, or with those a
 * solver tries (the first forced one, or else those that transition dominance leaves). Neither
 * tests for a base state, nor the successors' constraints. */
BM_API bool bm_state_applicable_moves(const bm_model *model, const uint64_t *state, bm_moves *moves,
                                      bm_error *error);
BM_API bool bm_state_chosen_moves(const bm_model *model, const uint64_t *state, bm_moves *moves,
                                  bm_error *error);

/* Writes the successor, which must not overlap `state`. Tests nothing. */
BM_API bool bm_state_apply(const bm_model *model, const uint64_t *state, bm_move move,
                           uint64_t *successor, bm_error *error);

/* The move's cost expression in `state`, with `cost` standing for `rest`. With the identity of
 * bm_model_cost_operator as `rest`, that is the move's weight. */
BM_API bool bm_state_move_cost(const bm_model *model, const uint64_t *state, bm_move move,
                               bm_value rest, bm_value *cost, bm_error *error);

/* ---- Solutions ---- */

/* Follows the moves from the target and gives their cost. They are a solution if every state meets
 * the constraints, every move is applicable, and the last state is the first base state; forced
 * transitions and dominance play no part. If they are not, the error is a BM_ERROR_INPUT that names
 * the step and the condition. `states` is NULL, or gets the count + 1 states, back to back. */
BM_API bool bm_replay(const bm_model *model, const bm_move *moves, size_t count, uint64_t *states,
                      bm_value *cost, bm_error *error);

/* The same from steps. `moves` is NULL, or gets the `count` moves. */
BM_API bool bm_replay_steps(const bm_model *model, const bm_step *steps, size_t count,
                            bm_move *moves, bm_value *cost, bm_error *error);

#endif
