/* Between moves, and transitions with their arguments. */
#include <inttypes.h>

#include "base/error.h"
#include "base/nearest.h"
#include "model/step.h"

static size_t radix(const Transition *transition, size_t position) {
  return transition->parameters.items[position].domain->head.capacity;
}

static const char *parameter_name(const Transition *transition, size_t position) {
  return transition->parameters.items[position].parameter->head.name;
}

const Transition *model_decode_move(const Model *model, Move move, Word *arguments) {
  /* The last that starts at or before the move: this passes over those with no moves. */
  const Transition *transition = model->transitions.items;
  for (size_t count = model->transitions.count; count > 1; count -= count / 2) {
    if (transition[count / 2].first_move <= move) transition += count / 2;
  }
  size_t digits = move - transition->first_move;
  for (size_t i = transition->parameters.count; i-- > 0;) {
    arguments[i] = digits % radix(transition, i);
    digits /= radix(transition, i);
  }
  return transition;
}

Move transition_move(const Transition *transition, const Word *arguments) {
  size_t digits = 0;
  for (size_t i = 0; i < transition->parameters.count; i++) {
    digits = digits * radix(transition, i) + arguments[i];
  }
  return transition->first_move + (Move)digits;
}

bool model_check_move(const Model *model, Move move, bm_error *error) {
  return move < model->move_count || FAIL(error, BM_ERROR_INPUT, "the model has no move %u", move);
}

Move bm_model_move_count(const Model *model) { return model->move_count; }

size_t bm_move_decode(const Model *model, Move move, uint64_t *arguments) {
  return (size_t)(model_decode_move(model, move, arguments) - model->transitions.items);
}

bool bm_move_encode(const Model *model, size_t transition, const uint64_t *arguments, Move *move,
                    bm_error *error) {
  if (transition >= model->transitions.count) {
    return FAIL(error, BM_ERROR_INPUT, "the model has no transition %zu", transition);
  }
  const Transition *chosen = &model->transitions.items[transition];
  for (size_t i = 0; i < chosen->parameters.count; i++) {
    if (arguments[i] < radix(chosen, i)) continue;
    return FAIL(error, BM_ERROR_INPUT,
                "%" PRIu64 " is out of range for parameter '%s' of transition '%s'", arguments[i],
                parameter_name(chosen, i), chosen->name);
  }
  *move = transition_move(chosen, arguments);
  return true;
}

static bool refuse_argument(const Transition *transition, const char *name, bm_error *error) {
  Nearest nearest = {.name = name};
  for (size_t i = 0; i < transition->parameters.count; i++) {
    if (strcmp(parameter_name(transition, i), name) == 0) {
      return FAIL(error, BM_ERROR_INPUT, "parameter '%s' of transition '%s' is given twice", name,
                  transition->name);
    }
    nearest_offer(&nearest, parameter_name(transition, i));
  }
  error_set(error, BM_ERROR_INPUT, "transition '%s' has no parameter '%s'", transition->name, name);
  error_suggest(error, nearest.best);
  return false;
}

static bool encode_step(const Model *model, size_t index, const bm_step *step, Move *move,
                        bm_error *error) {
  const Transition *transition = &model->transitions.items[index];
  size_t count = transition->parameters.count;
  Word arguments[PARAMETER_LIMIT] = {0};
  Word given = 0;
  for (size_t k = 0; k < step->argument_count; k++) {
    const char *name = step->arguments[k].name;
    size_t i = 0;
    while (i < count && (bitset_has(&given, i) || strcmp(parameter_name(transition, i), name) != 0))
      i++;
    if (i == count) return refuse_argument(transition, name, error);
    arguments[i] = step->arguments[k].value;
    bitset_insert(&given, i);
  }
  if (step->argument_count < count) {
    return FAIL(error, BM_ERROR_INPUT, "transition '%s' needs a value for parameter '%s'",
                transition->name, parameter_name(transition, (size_t)__builtin_ctzll(~given)));
  }
  return bm_move_encode(model, index, arguments, move, error);
}

bool bm_move_find(const Model *model, const bm_step *step, const uint64_t *state, Move *move,
                  bm_error *error) {
  size_t index = bm_model_find_transition(model, step->name, 0);
  if (index == SIZE_MAX) {
    error_set(error, BM_ERROR_INPUT, "there is no transition '%s'", step->name);
    error_suggest(error, bm_model_nearest_name(model, 1 << BM_TRANSITIONS, step->name));
    return false;
  }
  bool found = false;
  bm_error misfit;
  for (; index != SIZE_MAX; index = bm_model_find_transition(model, step->name, index + 1)) {
    Move candidate = 0;
    if (!encode_step(model, index, step, &candidate, &misfit)) continue;
    bool applicable = true;
    if (state && !step_is_applicable(model, state, candidate, &applicable, error)) return false;
    if (applicable || !found) *move = candidate;
    if (applicable) return true;
    found = true;
  }
  if (!found) *error = misfit;
  return found;
}
