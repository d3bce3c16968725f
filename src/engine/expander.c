/* Calls the routines of whichever engine runs now. Where one faults, the plain evaluator does the
 * whole call again. */
#include "engine/inside.h"

enum { CACHE_LINE = 64 };

/* Threads write to these all the time, so none shares a cache line. */
static void *allocate_apart(size_t size) {
  size = (size / CACHE_LINE + 1) * CACHE_LINE;
  void *block = aligned_alloc(CACHE_LINE, size);
  return block ? memset(block, 0, size) : NULL;
}

Expander *expander_new(Space *space, bm_error *error) {
  const Program *program = &space->program;
  size_t words = space->model->state_words + 1;
  size_t frame_words = space->why_plain ? 0 : program->frame.count;
  bool drops = !space->why_plain && space->model->dominances.count;
  size_t dropped_words = drops ? bitset_words(space->model->move_count) : 0;
  size_t all_words = 2 * words + space->memo_words + dropped_words + frame_words;
  Expander *expander = allocate_apart(sizeof *expander + all_words * sizeof(Word));
  if (!expander) {
    out_of_memory(error);
    return NULL;
  }
  expander->space = space;
  expander->state = (Word *)(expander + 1);
  expander->successor = expander->state + words;
  expander->memos = expander->successor + words;
  expander->dropped = expander->memos + space->memo_words;
  expander->call = (Call){.data = program->data.items,
                          .frame = expander->dropped + dropped_words,
                          .dropped = expander->dropped,
                          .host = host_serve,
                          .math = host_math};
  if (frame_words) memcpy(expander->call.frame, program->frame.items, frame_words * sizeof(Word));
  return expander;
}

void expander_free(Expander *expander) {
  if (!expander) return;
  VECTOR_FREE(&expander->scratch);
  VECTOR_FREE(&expander->arcs);
  VECTOR_FREE(&expander->dominance.numbers);
  VECTOR_FREE(&expander->dropped_moves);
  VECTOR_FREE(&expander->moves);
  free(expander);
}

static inline Status run(Expander *expander, size_t routine, const Word *state, Word cost) {
  const Space *space = expander->space;
  Routine *const *routines = atomic_load_explicit(&space->routines, memory_order_acquire);
  expander->call.state = state;
  expander->call.inputs[INPUT_COST] = cost;
  if (routines) return routines[routine](&expander->call);
  return space->why_plain ? RUN_FAULT : portable_run(&space->program, routine, &expander->call);
}

/* Gives the new nodes from `first` on their f and h, and closes the gaps of those that it drops. */
static Status assess_nodes(Expander *expander, Word *first) {
  const SpaceTraits *traits = &expander->space->traits;
  Call *call = &expander->call;
  size_t words = traits->node_size / sizeof(Word);
  Word *kept = first;
  for (Word *next = first; next < call->next; next += words) {
    Node *node = (Node *)next;
    Status status = run(expander, ROUTINE_ASSESS, node->state, cost_of(traits, node->g));
    if (status == RUN_DROPPED) continue;
    if (status != RUN_DONE) return status;
    node->f = (Rank)call->outputs[0];
    node->h = (Rank)call->outputs[1];
    if (kept != next) memcpy(kept, next, traits->node_size);
    kept += words;
  }
  call->next = kept;
  return RUN_DONE;
}

/* `out` gains nodes only if the status is RUN_DONE. */
static inline Status generate(Expander *expander, size_t routine, const Word *state, Rank g,
                              uint32_t parent, const Cutoff *cutoff, NodeBuffer *out) {
  const Space *space = expander->space;
  Call *call = &expander->call;
  memcpy(&call->inputs[INPUT_TAG], (uint32_t[]){parent, 0}, sizeof(Word));
  call->inputs[INPUT_CUTOFF_F] = (Word)cutoff->f;
  call->inputs[INPUT_CUTOFF_H] = (Word)cutoff->h;
  Status status = RUN_FULL;
  for (bool has_room = out->start != NULL; status == RUN_FULL; has_room = false) {
    size_t more = (size_t)(out->end - out->next) + space->traits.node_size;
    if (!has_room && !node_buffer_reserve(out, more, expander->error)) return RUN_FAILED;
    call->next = (Word *)(void *)out->next;
    call->end = (Word *)(void *)out->end;
    expander->arcs.count = 0;
    status = run(expander, routine, state, cost_of(&space->traits, g));
  }
  if (status == RUN_DONE && space->program.assesses_apart) {
    status = assess_nodes(expander, (Word *)(void *)out->next);
  }
  if (status == RUN_DONE) out->next = (char *)call->next;
  return status;
}

static Expansion conclude(Expander *expander, Status status, Rank g, Rank *solution) {
  if (status != RUN_BASE) return status == RUN_DONE ? EXPANSION_DONE : EXPANSION_FAILED;
  return finish_at_base(expander->space, g, expander->call.outputs[0], solution, expander->error);
}

Expansion expander_expand(Expander *expander, const Word *state, Rank g, uint32_t parent,
                          const Cutoff *cutoff, NodeBuffer *out, Rank *solution, bm_error *error) {
  expander->error = error;
  Status status = generate(expander, ROUTINE_EXPAND, state, g, parent, cutoff, out);
  if (status != RUN_FAULT) return conclude(expander, status, g, solution);
  return plain_expand(expander, state, g, parent, cutoff, out, solution, error);
}

Expansion expander_test_base(Expander *expander, const Word *state, Rank g, Rank *solution,
                             bm_error *error) {
  expander->error = error;
  Status status = run(expander, ROUTINE_TEST_BASE, state, 0);
  if (status != RUN_FAULT) return conclude(expander, status, g, solution);
  return plain_test_base(expander, state, g, solution, error);
}

bool expander_apply(Expander *expander, const Word *state, Rank g, uint32_t parent, Move move,
                    NodeBuffer *out, bm_error *error) {
  expander->error = error;
  expander->call.inputs[INPUT_MOVE] = move;
  Status status = generate(expander, ROUTINE_APPLY, state, g, parent, &NO_CUTOFF, out);
  if (status != RUN_FAULT) return status == RUN_DONE;
  return plain_apply(expander, state, g, parent, move, out, error);
}

bool expander_probe(Expander *expander, size_t index, const Word *state, Move move, Word cost,
                    Word *result, bm_error *error) {
  expander->error = error;
  expander->call.inputs[INPUT_MOVE] = move;
  Status status = run(expander, ROUTINE_FIRST_PROBE + index, state, cost);
  *result = expander->call.outputs[0];
  if (status != RUN_FAULT) return status == RUN_DONE;
  return plain_probe(expander, index, state, move, cost, result, error);
}
