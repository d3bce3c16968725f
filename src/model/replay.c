/* Checking a solution by following it. */
#include "base/error.h"
#include "model/print.h"
#include "model/step.h"
#include "model/value.h"

typedef struct Replay {
  const Model *model;
  const bm_step *steps; /* if not NULL, each move is found from its step */
  Move *found;
  const Move *moves;
  size_t count;
  Word *states;
  bm_error *error;
} Replay;

static Word *state_at(const Replay *replay, size_t index) {
  return replay->states + index * replay->model->state_words;
}

/* Begins a message about the step that leaves state `index`. */
static void name_step(const Replay *replay, size_t index) {
  error_set(replay->error, BM_ERROR_INPUT, "step %zu ('", index + 1);
  error_append_move(replay->error, replay->model, replay->moves[index]);
  error_append(replay->error, "')");
}

static bool name_state(const Replay *replay, size_t index) {
  error_append(replay->error, "\n  in state ");
  error_append_state(replay->error, replay->model, state_at(replay, index));
  return false;
}

static void name_clause(bm_error *error, const Clause *clause) {
  error_append_expr(error, clause->expr);
  error_append_place(error, clause->place);
}

static bool check_constraints(const Replay *replay, size_t index) {
  const Clause *broken = NULL;
  if (!step_broken_constraint(replay->model, state_at(replay, index), &broken, replay->error))
    return false;
  if (!broken) return true;
  if (index) {
    name_step(replay, index - 1);
  } else {
    error_set(replay->error, BM_ERROR_INPUT, "the target state");
  }
  error_append(replay->error, " breaks the constraint ");
  name_clause(replay->error, broken);
  return name_state(replay, index);
}

static bool check_applicable(const Replay *replay, size_t index) {
  bm_error *error = replay->error;
  Obstacle obstacle;
  if (!step_obstacle(replay->model, state_at(replay, index), replay->moves[index], &obstacle,
                     error))
    return false;
  if (!obstacle.parameter && !obstacle.precondition) return true;
  name_step(replay, index);
  if (obstacle.parameter) {
    error_append(error, " is not applicable: %s is not in ",
                 obstacle.parameter->parameter->head.name);
    error_append_expr(error, obstacle.parameter->domain);
  } else {
    error_append(error, " breaks the precondition ");
    name_clause(error, obstacle.precondition);
  }
  return name_state(replay, index);
}

static bool find_move(const Replay *replay, size_t index) {
  bm_error *error = replay->error;
  bool ok = replay->steps ? bm_move_find(replay->model, &replay->steps[index],
                                         state_at(replay, index), &replay->found[index], error)
                          : model_check_move(replay->model, replay->moves[index], error);
  if (!ok && error->kind == BM_ERROR_INPUT) error_prepend(error, "step %zu: ", index + 1);
  return ok;
}

/* Fills in the states, and gives the base cost of the last. */
static bool go_forward(const Replay *replay, Word *cost) {
  const Model *model = replay->model;
  bm_error *error = replay->error;
  memcpy(replay->states, model->target.items, model->state_words * sizeof(Word));
  for (size_t i = 0;; i++) {
    bool is_base = false;
    if (!check_constraints(replay, i) ||
        !step_base_cost(model, state_at(replay, i), &is_base, cost, error)) {
      return false;
    }
    if (i == replay->count) {
      if (!is_base) error_set(error, BM_ERROR_INPUT, "the steps end before a base case holds");
      return is_base || name_state(replay, i);
    }
    if (!find_move(replay, i)) return false;
    if (is_base) {
      name_step(replay, i);
      error_append(error, " comes after the end: a base case already holds");
      return name_state(replay, i);
    }
    if (!check_applicable(replay, i) ||
        !step_apply(model, state_at(replay, i), replay->moves[i], state_at(replay, i + 1), error)) {
      return false;
    }
  }
}

static bool run(Replay replay, bm_value *cost) {
  const Model *model = replay.model;
  Word *own_states = NULL;
  if (!replay.states) {
    replay.states = own_states = calloc(replay.count + 1, model->state_words * sizeof(Word) + 1);
    if (!own_states) return out_of_memory(replay.error);
  }
  Word total = 0;
  bool ok = go_forward(&replay, &total);
  for (size_t i = replay.count; ok && i-- > 0;) {
    ok = step_cost(model, state_at(&replay, i), replay.moves[i], total, &total, replay.error);
  }
  if (ok) *cost = value_from_words(model->cost_type, 0, &total);
  free(own_states);
  return ok;
}

bool bm_replay(const Model *model, const Move *moves, size_t count, uint64_t *states,
               bm_value *cost, bm_error *error) {
  return run(
      (Replay){.model = model, .moves = moves, .count = count, .states = states, .error = error},
      cost);
}

bool bm_replay_steps(const Model *model, const bm_step *steps, size_t count, Move *moves,
                     bm_value *cost, bm_error *error) {
  Move *found = moves ? moves : calloc(count + 1, sizeof *found);
  if (!found) return out_of_memory(error);
  bool ok = run((Replay){model, steps, found, found, count, NULL, error}, cost);
  if (found != moves) free(found);
  return ok;
}
