/* A model's meaning, one plain state at a time, by the plain evaluator. A failure names the
 * expression and its place, the transition and the state. */
#ifndef MODEL_STEP_H
#define MODEL_STEP_H

#include "model/model.h"

typedef bm_moves Moves; /* the VECTOR macros work on it */

bool step_constraints_hold(const Model *model, const Word *state, bool *hold, bm_error *error);

/* `broken` is the first constraint that does not hold, or NULL. */
bool step_broken_constraint(const Model *model, const Word *state, const Clause **broken,
                            bm_error *error);

/* `cost` is the reduce of the costs of the base cases that hold, in their order. */
bool step_base_cost(const Model *model, const Word *state, bool *is_base, Word *cost,
                    bm_error *error);

/* The tightest dual bound of a model that has one. A NaN bound fails. */
bool step_dual_bound(const Model *model, const Word *state, Word *bound, bm_error *error);

/* For an error in joining a path's cost with the state's base cost, or with its `bound`:
 * each adds that clause, its place and the state, and gives false. */
bool step_blame_base_cost(const Model *model, const Word *state, bm_error *error);
bool step_blame_bound(const Model *model, const Word *state, Word bound, bm_error *error);

/* Adds the move that led to the state in which an evaluation failed, and gives false. */
bool step_blame_arrival(const Model *model, Move move, bm_error *error);

bool step_is_applicable(const Model *model, const Word *state, Move move, bool *applicable,
                        bm_error *error);

/* The first thing that keeps a move from being applicable; all NULL if it is. */
typedef struct Obstacle {
  const Binding *parameter; /* whose argument is no member of its set */
  const Clause *precondition;
} Obstacle;

bool step_obstacle(const Model *model, const Word *state, Move move, Obstacle *obstacle,
                   bm_error *error);

typedef struct Arc {
  Move dominating, dominated;
} Arc;
typedef VECTOR(Arc) Arcs;

/* Appends the arcs that one rule draws among `moves`. */
bool step_dominance_arcs(const Model *model, const Dominance *rule, const Word *state,
                         const Moves *moves, Arcs *arcs, bm_error *error);

/* Each replaces the contents of `moves`, ascending: with all that are applicable, or with the first
 * forced one and otherwise those that transition dominance leaves. */
bool step_applicable_moves(const Model *model, const Word *state, Moves *moves, bm_error *error);
bool step_chosen_moves(const Model *model, const Word *state, Moves *moves, bm_error *error);

/* As step_applicable_moves, and adds 1 in `refusals`, under the clause's address, to the first
 * precondition that each other move breaks. */
bool step_survey_moves(const Model *model, const Word *state, Moves *moves, Map *refusals,
                       bm_error *error);
bool step_count_refusal(Map *refusals, const Clause *clause, bm_error *error);

/* `unmet` is the first condition of the base case that does not hold, or NULL. */
bool step_unmet_condition(const Model *model, const BaseCase *base_case, const Word *state,
                          const Clause **unmet, bm_error *error);

/* One bound, of any numeric type. NaN fails. */
bool step_one_bound(const Model *model, Clause bound, const Word *state, Word *value,
                    bm_error *error);

/* `successor` must not overlap `state`. A real variable never holds -0 or NaN: the first is stored
 * as 0, the second fails. */
bool step_apply(const Model *model, const Word *state, Move move, Word *successor, bm_error *error);

/* The move's cost expression, read in `state` with `cost` standing for `rest`. NaN fails. */
bool step_cost(const Model *model, const Word *state, Move move, Word rest, Word *cost,
               bm_error *error);

/* Any scalar clause, with the same context on failure. `move` (binds its transition's parameters)
 * and `cost` may be NULL. */
bool step_evaluate(const Model *model, Clause clause, const Word *state, const Move *move,
                   const Word *cost, Word *result, bm_error *error);

#endif
