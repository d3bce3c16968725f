/* The model's recurrence as written, memoised. It takes any cost expression and any `reduce`, but
 * no cycle. The stack is an array, so depth is limited by memory alone. */
#include <math.h>

#include "search/hooks.h"
#include "search/probes.h"
#include "search/registry.h"
#include "search/solvers.h"

/* A stored node is a memo: `f` is one of these, `h` has the bits of the value, `move` is the best
 * move and `parent` the entry that it leads to. */
enum { MEMO_OPEN, MEMO_NO_VALUE, MEMO_VALUE };

/* A state whose successors, from `first` on in the shared buffer, are being valued. */
typedef struct Frame {
  uint32_t entry;
  bool has_value;
  size_t first, next;
} Frame;

typedef struct Recursion {
  Registry memos;
  VECTOR(Frame) frames;
  NodeBuffer pending, fresh;
} Recursion;

static bool start(Search *search, void *self, bm_error *error) {
  (void)error;
  Recursion *recursion = self;
  size_t words = search->traits.shape.words;
  registry_init(&recursion->memos, (StateShape){words, words, 0, 0}, &search->budget);
  recursion->pending.budget = recursion->fresh.budget = &search->budget;
  search->generated = 0;
  return true;
}

static bool push_frame(Search *search, Recursion *recursion, uint32_t entry, bm_error *error) {
  size_t first = nodes_bytes(&recursion->pending), bytes = nodes_bytes(&recursion->fresh);
  if (!nodes_reserve(&recursion->pending, bytes, error)) return false;
  if (bytes) memcpy(recursion->pending.next, recursion->fresh.start, bytes);
  nodes_truncate(&recursion->pending, first + bytes);
  return COUNTED_PUSH(&search->budget, &recursion->frames, (Frame){entry, false, first, first}) ||
         out_of_memory(error);
}

/* Stores a new state, and values it if it is a base state or else opens a frame for it. */
static bool enter(Search *search, Recursion *recursion, const Node *node, bm_error *error) {
  Ticket ticket;
  if (!registry_admit(&recursion->memos, node, 1, &ticket, error)) return false;
  Node *memo = registry_node(&recursion->memos, ticket.entry);
  Rank cost = 0;
  nodes_clear(&recursion->fresh);
  Expansion expansion = expander_expand(search->expander, memo->state, 0, 0, &NO_CUTOFF,
                                        &recursion->fresh, &cost, error);
  if (expansion == EXPANSION_FAILED) return false;
  memo->parent = NO_ENTRY;
  memo->f = expansion == EXPANSION_BASE ? MEMO_VALUE : MEMO_OPEN;
  memo->h = (Rank)cost_of(&search->traits, cost);
  if (expansion == EXPANSION_BASE) return true;
  search->generated = ++search->expanded;
  return (!search->options->on_expand.call || hooks_on_expand(search, memo, error)) &&
         (!search->refines || hooks_refine(search, search->expander, &recursion->fresh, error)) &&
         push_frame(search, recursion, ticket.entry, error);
}

static bool refuse_cycle(const Search *search, const Node *node, bm_error *error) {
  Word *state = calloc(search->model->state_words + 1, sizeof *state);
  if (!state) return out_of_memory(error);
  space_unpack(search->space, node->state, state);
  char *text = bm_state_text(search->model, state, error);
  if (text) {
    error_set(error, BM_ERROR_INPUT,
              "solver 'recursion' needs a model without cycles, but this state leads back to "
              "itself: %s",
              text);
  }
  free(text);
  free(state);
  return false;
}

/* Folds the value through `move` into that of the frame's state. */
static bool fold(Search *search, Recursion *recursion, Frame *frame, Move move, uint32_t successor,
                 bm_error *error) {
  const SpaceTraits *traits = &search->traits;
  Node *memo = registry_node(&recursion->memos, frame->entry);
  Word rest = (Word)registry_node(&recursion->memos, successor)->h, value = 0;
  if (!expander_probe(search->expander, cost_probe(search, move), memo->state, move, rest, &value,
                      error)) {
    return false;
  }
  if (traits->cost_type == BM_REAL && isnan(word_to_real(value))) {
    return FAIL(error, BM_ERROR_EVALUATION, "the cost of transition '%s' is NaN",
                search->model->transitions.items[transition_index(search->model, move)].name);
  }
  bm_op reduce = search->model->reduce;
  if (reduce == BM_OP_ADD || reduce == BM_OP_MULTIPLY) {
    if (frame->has_value && !cost_join(cost_operator_of(reduce), traits->cost_type, (Word)memo->h,
                                       value, &value, error)) {
      return false;
    }
  } else if (frame->has_value && rank_of(traits, value) >= rank_of(traits, (Word)memo->h)) {
    return true;
  } else {
    memo->move = move;
    memo->parent = successor;
  }
  memo->h = (Rank)value;
  frame->has_value = true;
  return true;
}

static bool conclude(Search *search, const Recursion *recursion, bm_error *error) {
  const Node *root = registry_node(&recursion->memos, 0);
  Path path = {0};
  bool ok = true;
  for (const Node *memo = root; ok && memo->parent != NO_ENTRY;) {
    ok = VECTOR_PUSH(&path, memo->move) || out_of_memory(error);
    memo = registry_node(&recursion->memos, memo->parent);
  }
  if (ok && root->f == MEMO_VALUE) {
    Rank cost = rank_of(&search->traits, (Word)root->h);
    ok = search_offer(search, path.items, path.count, cost, error);
  }
  VECTOR_FREE(&path);
  if (ok) search_exhausted(search);
  return ok;
}

/* Goes on until a new state has been entered, or the target has its value. */
static bool step(Search *search, void *self, bm_error *error) {
  Recursion *recursion = self;
  if (!recursion->memos.count) return enter(search, recursion, search_root(search), error);
  while (recursion->frames.count) {
    Frame *frame = &recursion->frames.items[recursion->frames.count - 1];
    for (; frame->next < nodes_bytes(&recursion->pending);
         frame->next += search->traits.node_size) {
      const Node *node = node_at(recursion->pending.start, frame->next);
      uint32_t entry = registry_find_cover(&recursion->memos, node);
      if (entry == NO_ENTRY) return enter(search, recursion, node, error);
      Rank status = registry_node(&recursion->memos, entry)->f;
      if (status == MEMO_OPEN) return refuse_cycle(search, node, error);
      if (status == MEMO_VALUE && !fold(search, recursion, frame, node->move, entry, error)) {
        return false;
      }
    }
    registry_node(&recursion->memos, frame->entry)->f =
        frame->has_value ? MEMO_VALUE : MEMO_NO_VALUE;
    nodes_truncate(&recursion->pending, frame->first);
    recursion->frames.count--;
  }
  return conclude(search, recursion, error);
}

static void release(Search *search, void *self) {
  Recursion *recursion = self;
  registry_free(&recursion->memos);
  COUNTED_FREE(&search->budget, &recursion->frames);
  node_buffer_free(&recursion->pending);
  node_buffer_free(&recursion->fresh);
}

const Solver recursion_solver = {sizeof(Recursion), start, step, NULL, release};
