/* One run of bm_check. It grows a graph by dives from the target, which solve the states near the
 * end, and between rounds of dives tests the promises on the states that a solver can reach. */
#ifndef CHECK_CHECKER_H
#define CHECK_CHECKER_H

#include "base/text.h"
#include "bellman/internal/check.h"
#include "check/graph.h"
#include "search/dice.h"
#include "search/options.h"

/* The report, with what it points into. */
typedef struct Report {
  bm_check_report shown;
  Arena arena;
} Report;

/* Counterexamples are compared by these, in this order. */
typedef struct Size {
  size_t variables; /* in which the two states of a preference differ */
  size_t steps, depth;
} Size;

/* What is kept beside each bm_promise. */
typedef struct Promise {
  size_t index;              /* of its bound, variable, transition or rule in the model */
  Size size;                 /* of its counterexample */
  const size_t *accomplices; /* `size.variables` promises, one of which is the false one */
} Promise;

/* Since the promises are listed by kind. */
typedef struct Span {
  size_t first, end;
} Span;

/* The `index` of a BM_PROMISE_BOUND_OPTION. */
enum { BOUND_EXPRESSION, BOUND_FUNCTION };

enum { TRANSITION_APPLICABLE = 1, TRANSITION_CHOSEN = 2, TRANSITION_TAKEN = 4 };

typedef struct Checker {
  Model *model;
  const Options *options;
  Graph graph;
  Dice dice;
  Report *report;
  bm_promise *shown_promises;
  Promise *promises;
  Span spans[BM_PROMISE_DOMINANCE + 1];
  uint8_t *uses;        /* TRANSITION_ flags for each transition */
  VECTOR(Moves) guides; /* solutions for dives to follow */
  bool has_found;

  double deadline;
  uint64_t visits, ticks;
  bool is_stopped, is_late;
  bm_check_poll *poll;
  void *context;
  bm_error *error;
} Checker;

/* check.c */

/* Counts a small piece of work, and tells whether the deadline has passed or the caller said stop.
 */
bool checker_must_pause(Checker *checker);

/* Moves the text into the report. NULL on failure. */
const char *checker_keep_text(Checker *checker, Text *text);

/* promises.c: fills in `shown_promises`, `promises` and `spans`. */
bool list_promises(Checker *checker);

/* The promise of this kind about the model's part `index`, which must exist. */
size_t find_promise(const Checker *checker, bm_promise_kind kind, size_t index);

/* dive.c */

typedef struct DivePlan {
  const Move *guide; /* the first moves to try */
  size_t guide_length;
  uint64_t breadth;    /* the visits to make after first turning back */
  uint64_t last_visit; /* the count of the checker's visits at which to end in any case */
} DivePlan;

bool dive(Checker *checker, DivePlan plan);

/* guides.c: runs a short search, and keeps its solutions. */
bool find_guides(Checker *checker, double seconds);

/* evidence.c */

/* A vertex, and the edge to leave it by; NULL is its best. */
typedef struct Start {
  const Vertex *vertex;
  const Edge *edge;
} Start;

bool is_smaller(const Checker *checker, size_t promise, Size size);

typedef struct Evidence {
  Size size;
  Start lost, kept; /* see bm_counterexample */
  bool is_trap;     /* from `kept`, a solver can only go round in a circle */
  bool is_longer;
  bm_value bound;
  const size_t *accomplices;
} Evidence;

/* Replaces the promise's counterexample, unless the lost route runs into an improving cycle. */
bool record_counterexample(Checker *checker, size_t promise, const Evidence *evidence);

/* Takes the checker's error, if that is one of evaluation, as a finding; otherwise gives false.
 * `vertex` may be NULL. */
bool record_failure(Checker *checker, const Vertex *vertex);

/* bounds.c, choices.c and preferences.c: the tests. */
bool test_bounds(Checker *checker, const Vertex *vertex);
bool test_choices(Checker *checker, const Vertex *vertex);

/* Near ones are those of a fresh state with the few that are most like it. */
typedef enum Pairs { NEAR_PAIRS, ALL_PAIRS } Pairs;
bool test_preferences(Checker *checker, const Indices *reached, Pairs pairs);

/* Drops each counterexample in several variables of which one has been shown false alone. */
void acquit_preferences(Checker *checker);

/* usage.c */
void note_uses(Checker *checker, const Vertex *vertex);
bool report_usage(Checker *checker);

#endif
