/* Which transitions were never of use, and which conditions stood in the way. */
#include "check/checker.h"
#include "model/print.h"

enum { CONDITION_BYTES = 200, CUTOFF_LIMIT = 5 };

void note_uses(Checker *checker, const Vertex *vertex) {
  Word arguments[PARAMETER_LIMIT];
  for (uint32_t i = 0; i < vertex->edge_count; i++) {
    const Edge *edge = &graph_edges(&checker->graph, vertex)[i];
    uint8_t *use = &checker->uses[bm_move_decode(checker->model, edge->move, arguments)];
    *use |= TRANSITION_APPLICABLE;
    if (edge->chosen) *use |= TRANSITION_CHOSEN;
    if (edge->chosen && edge->to != NO_INDEX) *use |= TRANSITION_TAKEN;
  }
}

typedef struct Refusal {
  const Clause *clause;
  const char *role;
  const Transition *transition; /* or NULL */
  uint64_t count;
} Refusal;

/* Keeps `top` sorted: the `room` clauses that refused most. */
static void rank(const Checker *checker, Clauses clauses, Refusal refusal, Refusal *top,
                 size_t room) {
  for (size_t i = 0; i < clauses.count; i++) {
    refusal.clause = &clauses.items[i];
    const MapEntry *entry =
        map_find(&checker->graph.refusals, (const void *)&refusal.clause, sizeof refusal.clause);
    refusal.count = entry ? entry->number : 0;
    for (size_t k = room; k-- > 0 && top[k].count < refusal.count;) {
      if (k + 1 < room) top[k + 1] = top[k];
      top[k] = refusal;
    }
  }
}

static bool describe(Checker *checker, Refusal refusal, bm_cutoff *cutoff) {
  Text text = {0};
  text_format(&text, "the %s ", refusal.role);
  print_expr(&text, refusal.clause->expr, checker->model->pool.notation, CONDITION_BYTES);
  if (refusal.transition) text_format(&text, " of '%s'", refusal.transition->name);
  *cutoff = (bm_cutoff){checker_keep_text(checker, &text), refusal.clause->place, refusal.count};
  return cutoff->text;
}

static bool report_unused(Checker *checker) {
  const Model *model = checker->model;
  bm_check_report *shown = &checker->report->shown;
  bm_unused *list = ARENA_NEW(&checker->report->arena, bm_unused, model->transitions.count);
  if (!list) return out_of_memory(checker->error);
  shown->unused = list;
  for (size_t i = 0; i < model->transitions.count; i++) {
    if (checker->uses[i] & TRANSITION_TAKEN) continue;
    const Transition *transition = &model->transitions.items[i];
    bm_unused *unused = &list[shown->unused_count++];
    *unused = (bm_unused){.name = transition->name,
                          .place = transition->place,
                          .applicable = checker->uses[i] & TRANSITION_APPLICABLE,
                          .chosen = checker->uses[i] & TRANSITION_CHOSEN};
    Refusal top = {0};
    rank(checker, transition->preconditions, (Refusal){.role = "precondition"}, &top, 1);
    if (top.count && !describe(checker, top, &unused->refusal)) return false;
  }
  return true;
}

static bool report_cutoffs(Checker *checker) {
  const Model *model = checker->model;
  Refusal top[CUTOFF_LIMIT] = {0};
  Clauses constraints = {model->constraints.items, model->constraints.count};
  rank(checker, constraints, (Refusal){.role = "constraint"}, top, CUTOFF_LIMIT);
  for (size_t i = 0; i < model->transitions.count; i++) {
    const Transition *transition = &model->transitions.items[i];
    Refusal refusal = {.role = "precondition", .transition = transition};
    rank(checker, transition->preconditions, refusal, top, CUTOFF_LIMIT);
  }
  for (size_t i = 0; i < model->base_cases.count; i++) {
    Refusal refusal = {.role = "base condition"};
    rank(checker, model->base_cases.items[i].conditions, refusal, top, CUTOFF_LIMIT);
  }
  bm_check_report *shown = &checker->report->shown;
  bm_cutoff *list = ARENA_NEW(&checker->report->arena, bm_cutoff, CUTOFF_LIMIT);
  if (!list) return out_of_memory(checker->error);
  shown->cutoffs = list;
  for (size_t i = 0; i < CUTOFF_LIMIT && top[i].count; i++) {
    if (!describe(checker, top[i], &list[shown->cutoff_count++])) return false;
  }
  return true;
}

bool report_usage(Checker *checker) {
  const bm_check_report *shown = &checker->report->shown;
  /* A failure hides whatever lies behind it. */
  if (shown->failure) return true;
  return (!shown->states || report_unused(checker)) && (shown->solvable || report_cutoffs(checker));
}
