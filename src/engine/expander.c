#include "engine/inside.h"

Expander *expander_new(Space *space, bm_error *error) {
  Expander *expander = calloc(1, sizeof *expander);
  size_t words = space->model->state_words + 1;
  if (expander) expander->state = calloc(2 * words, sizeof(Word));
  if (!expander || !expander->state) {
    expander_free(expander);
    out_of_memory(error);
    return NULL;
  }
  expander->space = space;
  expander->successor = expander->state + words;
  return expander;
}

void expander_free(Expander *expander) {
  if (!expander) return;
  free(expander->state);
  VECTOR_FREE(&expander->moves);
  free(expander);
}

Expansion expander_expand(Expander *expander, const Word *state, Rank g, uint32_t parent,
                          const Cutoff *cutoff, NodeBuffer *out, Rank *solution, bm_error *error) {
  return plain_expand(expander, state, g, parent, cutoff, out, solution, error);
}

Expansion expander_test_base(Expander *expander, const Word *state, Rank g, Rank *solution,
                             bm_error *error) {
  return plain_test_base(expander, state, g, solution, error);
}

bool expander_apply(Expander *expander, const Word *state, Rank g, uint32_t parent, Move move,
                    NodeBuffer *out, bm_error *error) {
  return plain_apply(expander, state, g, parent, move, out, error);
}

bool expander_probe(Expander *expander, size_t index, const Word *state, Move move, Word cost,
                    Word *result, bm_error *error) {
  return plain_probe(expander, index, state, move, cost, result, error);
}
