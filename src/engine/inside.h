/* The inside of a space and its expanders, for the engine's own files. */
#ifndef ENGINE_INSIDE_H
#define ENGINE_INSIDE_H

#include "compile/program.h"
#include "engine/native.h"
#include "engine/shortcuts.h"
#include "engine/space.h"
#include "model/dominance.h"
#include "model/relaxations.h"

struct Space {
  const Model *model;
  SpaceTraits traits;
  bool without_costs;
  VECTOR(Clause) extra_bounds;
  VECTOR(Probe) probes;
  Invariants invariants;
  Layout layout;
  Request request;
  Program program;
  VECTOR(Shortcut *) shortcuts; /* for each site; NULL where there is none */
  Map shortcut_owners;          /* to the shortcuts, each once */
  size_t memo_words;            /* of them all */
  const char *why_plain;        /* why there is no program, or NULL */

  EngineChoice engine;
  double start_time;
  Native native;
  Routine *const *_Atomic routines; /* NULL until the native engine runs */
};

struct Expander {
  Call call; /* first, so that the host finds the expander from it */
  Space *space;
  bm_error *error; /* of the call in progress */
  Scratch scratch;
  Word *memos; /* of the shortcuts */
  Arcs arcs;
  DominanceScratch dominance;
  Moves dropped_moves;
  Word *dropped; /* the same, as a set */

  Word *state, *successor; /* plain */
  Moves moves;
};

Status portable_run(const Program *program, size_t routine, Call *call);
void emit_c(const Program *program, Text *text);

/* Returns false when out of memory. */
bool host_prepare(Space *space);
void host_release(Space *space);

Status host_serve(Call *call, unsigned index);
double host_math(unsigned op, double a, double b);

/* Makes room for `size` more bytes. */
bool node_buffer_reserve(NodeBuffer *buffer, size_t size, bm_error *error);

/* Joins g with the cost of a base state. */
Expansion finish_at_base(const Space *space, Rank g, Word base_cost, Rank *solution,
                         bm_error *error);

/* The expander's calls, by the plain evaluator. */
Expansion plain_expand(Expander *expander, const Word *state, Rank g, uint32_t parent,
                       const Cutoff *cutoff, NodeBuffer *out, Rank *solution, bm_error *error);
Expansion plain_test_base(Expander *expander, const Word *state, Rank g, Rank *solution,
                          bm_error *error);
bool plain_apply(Expander *expander, const Word *state, Rank g, uint32_t parent, Move move,
                 NodeBuffer *out, bm_error *error);
bool plain_probe(Expander *expander, size_t index, const Word *state, Move move, Word cost,
                 Word *result, bm_error *error);

#endif
