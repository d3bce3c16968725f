/* The state space: all that a solver knows of a model. Behind it are the portable and the native
 * engine, which yield the same successors in the same order. */
#ifndef ENGINE_SPACE_H
#define ENGINE_SPACE_H

#include "base/memory.h"
#include "base/text.h"
#include "compile/probe.h"
#include "model/cost.h"

/* A cost, coded so that less is better and any two compare as integers, whatever the cost type and
 * the direction. Every value is a real cost: there is no spare one for "none". */
typedef int64_t Rank;

/* A packed state is `key_words`, which must be equal for one state to dominate another, then one
 * word for each numeric resource, then the words of the set resources. Resources are coded so that
 * less (as int64_t), or a subset, is better; they follow the order element, integer, real, set,
 * each as declared. Equal states have equal words. */
typedef struct StateShape {
  size_t words, key_words; /* key_words is at least 1 */
  size_t number_resources, set_resource_words;
} StateShape;

/* A state with its costs. Without a dual bound, f is g and h is 0. */
typedef struct Node {
  Rank f, h, g;
  uint32_t parent; /* the solver's own tag, copied from the call that made the node */
  Move move;
  Word state[];
} Node;

/* Nodes back to back, each sizeof(Node) + 8 * shape.words bytes. Zero it, but for the budget. */
typedef struct NodeBuffer {
  char *start, *next, *end;
  Budget *budget;
} NodeBuffer;

/* A successor is wanted if its (f, h) is at most this, in lexicographic order. */
typedef struct Cutoff {
  Rank f, h;
} Cutoff;
#define NO_CUTOFF ((Cutoff){INT64_MAX, INT64_MAX})

typedef enum EngineChoice { ENGINE_AUTO, ENGINE_PORTABLE, ENGINE_NATIVE } EngineChoice;

typedef struct SpaceOptions {
  EngineChoice engine;
  /* For recursion: no operator is needed, bounds are ignored, every node's f, h and g are 0, and a
   * base state's cost is its own. */
  bool without_costs;
  bool applies_often;   /* compile expander_apply too, at some cost in start-up time */
  Clauses extra_bounds; /* used as the model's dual bounds are; of the cost type */
  const Probe *probes;
  size_t probe_count;
  const char *disabled_passes; /* names with commas between, "all", or NULL */
} SpaceOptions;

typedef struct SpaceTraits {
  StateShape shape;
  size_t node_size;
  bm_type cost_type;
  bool maximize;
  bool has_bound;
  CostOperator join;
} SpaceTraits;

/* A Space is shared by threads; each has an Expander of its own. The model must outlive the space,
 * and not change meanwhile. */
typedef struct Space Space;
typedef struct Expander Expander;

/* As model_cost_operator, but a product fits only if no factor or base cost can be negative. */
bool space_cost_operator(const Model *model, CostOperator *join, bm_error *why);

/* With ENGINE_NATIVE this waits for the compiler, and fails if there is none. */
Space *space_new(const Model *model, const SpaceOptions *options, bm_error *error);
void space_free(Space *space);
const SpaceTraits *space_traits(const Space *space);

/* Call about once a millisecond while searching, from one thread: under ENGINE_AUTO it starts the
 * compiler once the search has lasted, and switches every expander when the kernel is ready. */
void space_poll(Space *space);

/* Whether the native engine runs now. If not, `why` says why; it lives as long as the space. */
bool space_is_native(const Space *space, const char **why);

/* Between plain and packed states. Only states reachable from the target can be packed. */
void space_pack(const Space *space, const Word *plain, Word *packed);
void space_unpack(const Space *space, const Word *packed, Word *plain);

/* What was inferred and the optimised program, or that program as C. */
void space_explain(const Space *space, Text *text);
void space_emit_c(const Space *space, Text *text);

/* The ranks of -0 and 0 are equal. NaN has none. */
static inline Rank rank_of(const SpaceTraits *traits, Word cost) {
  if (traits->cost_type == BM_REAL && cost >> 63) cost = cost << 1 ? cost ^ (~(Word)0 >> 1) : 0;
  return (Rank)(traits->maximize ? ~cost : cost);
}

static inline Word cost_of(const SpaceTraits *traits, Rank rank) {
  Word cost = traits->maximize ? ~(Word)rank : (Word)rank;
  return traits->cost_type == BM_REAL && cost >> 63 ? cost ^ (~(Word)0 >> 1) : cost;
}

Expander *expander_new(Space *space, bm_error *error);
void expander_free(Expander *expander);

/* Appends the target's node, unless the target breaks a constraint. */
bool expander_root(Expander *expander, NodeBuffer *out, bm_error *error);

typedef enum Expansion { EXPANSION_DONE, EXPANSION_BASE, EXPANSION_FAILED } Expansion;

/* For a base state, gives g joined with the base cost. Otherwise appends, in move order, the chosen
 * successors that meet the constraints and the cutoff. `state` must not lie in `out`, which may
 * move as it grows; a refusal to grow is a BM_ERROR_MEMORY. */
Expansion expander_expand(Expander *expander, const Word *state, Rank g, uint32_t parent,
                          const Cutoff *cutoff, NodeBuffer *out, Rank *solution, bm_error *error);

/* The base test alone: EXPANSION_DONE means that the state is not a base state. */
Expansion expander_test_base(Expander *expander, const Word *state, Rank g, Rank *solution,
                             bm_error *error);

/* Appends the successor by one move, if that is applicable and meets the constraints. Forced
 * transitions and transition dominance play no part. `state` must not be a base state. */
bool expander_apply(Expander *expander, const Word *state, Rank g, uint32_t parent, Move move,
                    NodeBuffer *out, bm_error *error);

/* Probe `index` in `state`. `move` is read only if the probe has a transition. */
bool expander_probe(Expander *expander, size_t index, const Word *state, Move move, Word cost,
                    Word *result, bm_error *error);

void node_buffer_free(NodeBuffer *buffer);

#endif
