#include "engine/compare.h"

#include <inttypes.h>

#include "model/arithmetic.h"
#include "model/print.h"
#include "model/step.h"
#include "support/test.h"

enum { PARENT = 77, CUTOFFS = 3, PROBED_MOVES = 4 };

typedef struct Comparison {
  Space *space;
  Expander *expander;
  const Walk *walk;
  const Model *model;
  const SpaceTraits *traits;
  Tally *tally;
  Text *report;
  Random random;
  NodeBuffer out;
  Word *plain, *packed, *other_packed, *current; /* the last is the visit's state, packed */
} Comparison;

static const Failure NO_FAILURE = {0};

static bool is_failure(Failure expected, const bm_error *error) {
  return expected.message && error->kind == expected.kind &&
         strstr(error->message, expected.message);
}

static bool fails_alike(Comparison *c, Failure expected, bool worked, const bm_error *error) {
  c->tally->failures += !worked;
  if (worked ? !expected.message : is_failure(expected, error)) return true;
  text_format(c->report, "plain:  %s\nengine: %s\n",
              expected.message ? expected.message : "no failure",
              worked ? "no failure" : error->message);
  return false;
}

static void report_cost(Comparison *c, const char *label, Rank rank) {
  Word cost = cost_of(c->traits, rank);
  text_format(c->report, "%s", label);
  print_value(c->report, c->traits->cost_type, 0, &cost);
}

static void report_node(Comparison *c, const char *who, const Outcome *node) {
  text_format(c->report, "%s", who);
  if (node && node->state) {
    if (node != &c->walk->root) print_move(c->report, c->model, node->move);
    report_cost(c, "; f = ", node->f);
    report_cost(c, ", h = ", node->h);
    report_cost(c, ", g = ", node->g);
    text_format(c->report, "; ");
    print_state(c->report, c->model, node->state);
  } else {
    text_format(c->report, "no further node");
  }
  text_format(c->report, "\n");
}

static const Node *node_number(const Comparison *c, size_t index) {
  size_t offset = index * c->traits->node_size;
  if (offset >= (size_t)(c->out.next - c->out.start)) return NULL;
  return (const Node *)(const void *)(c->out.start + offset);
}

/* Either may be missing. */
static bool same_node(Comparison *c, const Outcome *expected, const Node *node) {
  bool is_due = expected && expected->state;
  if (!is_due && !node) return true;
  Outcome got = {0};
  if (node) {
    space_unpack(c->space, node->state, c->plain);
    got =
        (Outcome){.move = node->move, .state = c->plain, .f = node->f, .h = node->h, .g = node->g};
  }
  if (is_due && node) {
    bool is_root = expected == &c->walk->root;
    bool same = (is_root || (node->move == expected->move && node->parent == PARENT)) &&
                node->f == expected->f && node->h == expected->h && node->g == expected->g &&
                !memcmp(c->plain, expected->state, c->model->state_words * sizeof(Word));
    if (same) space_pack(c->space, expected->state, c->packed);
    c->tally->nodes++;
    if (same && !memcmp(c->packed, node->state, c->traits->shape.words * sizeof(Word))) return true;
    if (same) text_format(c->report, "equal states have unequal words\n");
    if (!is_root && node->parent != PARENT) text_format(c->report, "the parent tag is wrong\n");
  }
  if (got.move >= c->model->move_count) got.move = 0;
  report_node(c, "plain:  ", expected);
  report_node(c, "engine: ", &got);
  return false;
}

static bool is_past(const Outcome *outcome, Cutoff cutoff) {
  return outcome->f > cutoff.f || (outcome->f == cutoff.f && outcome->h > cutoff.h);
}

/* An engine may skip a failure only for a successor that it has a reason to drop. Where the ranks
 * are what fails, any cutoff counts as one: part of a bound may have been enough. */
static bool may_skip(const Outcome *outcome, Cutoff cutoff) {
  if (outcome->breaks_constraint) return true;
  return outcome->has_ranks ? is_past(outcome, cutoff) : cutoff.f != INT64_MAX;
}

static bool same_base(Comparison *c, const Visit *visit, Expansion got, Rank solution,
                      const bm_error *error) {
  if (!fails_alike(c, visit->base_failure, got != EXPANSION_FAILED, error)) return false;
  if (got == EXPANSION_FAILED) return true;
  c->tally->bases += visit->is_base;
  if (visit->is_base ? got == EXPANSION_BASE && solution == visit->solution
                     : got == EXPANSION_DONE) {
    return true;
  }
  text_format(c->report, "plain:  %s", visit->is_base ? "" : "no base state");
  if (visit->is_base) report_cost(c, "a solution of cost ", visit->solution);
  text_format(c->report, "\nengine: %s", got == EXPANSION_BASE ? "" : "no base state");
  if (got == EXPANSION_BASE) report_cost(c, "a solution of cost ", solution);
  text_format(c->report, "\n");
  return false;
}

static bool expansion_fails_alike(Comparison *c, const Visit *visit, Cutoff cutoff, bool worked,
                                  const bm_error *error) {
  Failure due = visit->choice_failure;
  for (size_t i = 0; i < visit->outcomes.count && !due.message; i++) {
    const Outcome *outcome = &visit->outcomes.items[i];
    if (!outcome->is_chosen || !outcome->failure.message) continue;
    if (!may_skip(outcome, cutoff) || (!worked && is_failure(outcome->failure, error))) {
      due = outcome->failure;
    }
  }
  return fails_alike(c, due, worked, error);
}

static bool same_expansion(Comparison *c, const Visit *visit, Cutoff cutoff) {
  bm_error error;
  Rank solution = 0;
  size_t index = (size_t)(c->out.next - c->out.start) / c->traits->node_size;
  Expansion got = expander_expand(c->expander, c->current, visit->g, PARENT, &cutoff, &c->out,
                                  &solution, &error);
  if (got == EXPANSION_BASE || visit->is_base || visit->base_failure.message) {
    return same_base(c, visit, got, solution, &error) &&
           (got == EXPANSION_FAILED || same_node(c, NULL, node_number(c, index)));
  }
  if (!expansion_fails_alike(c, visit, cutoff, got == EXPANSION_DONE, &error)) return false;
  if (got == EXPANSION_FAILED) return true;
  for (size_t i = 0; i < visit->outcomes.count; i++) {
    const Outcome *outcome = &visit->outcomes.items[i];
    if (!outcome->is_chosen || !outcome->state) continue;
    if (is_past(outcome, cutoff)) {
      c->tally->cut_off++;
    } else if (!same_node(c, outcome, node_number(c, index++))) {
      return false;
    }
  }
  return same_node(c, NULL, node_number(c, index));
}

static Rank near(Comparison *c, Rank rank) {
  Rank moved = 0;
  return __builtin_add_overflow(rank, random_between(&c->random, -1, 1), &moved) ? rank : moved;
}

/* At or beside some successor's ranks, where a wrong comparison would show. */
static Cutoff random_cutoff(Comparison *c, const Visit *visit) {
  size_t count = visit->outcomes.count;
  for (size_t i = 0, start = count ? random_below(&c->random, count) : 0; i < count; i++) {
    const Outcome *outcome = &visit->outcomes.items[(start + i) % count];
    if (!outcome->state) continue;
    switch (random_below(&c->random, 4)) {
    case 0: return (Cutoff){near(c, outcome->f), INT64_MAX};
    case 1: return (Cutoff){outcome->f, INT64_MIN};
    default: return (Cutoff){outcome->f, near(c, outcome->h)};
    }
  }
  return (Cutoff){near(c, visit->g), INT64_MAX};
}

static bool check_expansions(Comparison *c, const Visit *visit) {
  bm_error error;
  Rank solution = 0;
  Expansion got = expander_test_base(c->expander, c->current, visit->g, &solution, &error);
  if (!same_base(c, visit, got, solution, &error)) {
    text_format(c->report, "in expander_test_base\n");
    return false;
  }
  /* The nodes pile up, so that the buffer also moves in the middle of an expansion. */
  node_buffer_free(&c->out);
  c->out = (NodeBuffer){.budget = c->out.budget};
  for (size_t i = 0; i <= (c->walk->without_costs ? 0 : CUTOFFS); i++) {
    Cutoff cutoff = i ? random_cutoff(c, visit) : NO_CUTOFF;
    if (same_expansion(c, visit, cutoff)) continue;
    text_format(c->report, "in expander_expand");
    if (i) {
      report_cost(c, " with the cutoff f = ", cutoff.f);
      report_cost(c, ", h = ", cutoff.h);
      text_format(c->report, " (ranks %" PRId64 ", %" PRId64 ")", cutoff.f, cutoff.h);
    }
    text_format(c->report, "\n");
    return false;
  }
  return true;
}

static void report_move(Comparison *c, const char *call, Move move) {
  text_format(c->report, "%s", call);
  print_move(c->report, c->model, move);
  text_format(c->report, "\n");
}

static bool check_applying(Comparison *c, const Visit *visit) {
  for (size_t i = 0; i < visit->outcomes.count; i++) {
    const Outcome *outcome = &visit->outcomes.items[i];
    bm_error error;
    c->out.next = c->out.start;
    bool worked =
        expander_apply(c->expander, c->current, visit->g, PARENT, outcome->move, &c->out, &error);
    Failure due = worked && may_skip(outcome, NO_CUTOFF) ? NO_FAILURE : outcome->failure;
    if (!fails_alike(c, due, worked, &error) ||
        (worked &&
         !(same_node(c, outcome, node_number(c, 0)) && same_node(c, NULL, node_number(c, 1))))) {
      report_move(c, "in expander_apply of ", outcome->move);
      return false;
    }
  }
  return true;
}

static Word random_cost(Comparison *c) {
  int64_t number = random_between(&c->random, -20, 60);
  if (random_chance(&c->random, 5)) number = random_chance(&c->random, 50) ? INT64_MAX : INT64_MIN;
  return c->model->cost_type == BM_REAL ? word_from_real((double)number / 3) : (Word)number;
}

/* `move` is NULL for a probe without a transition. */
static bool same_probe(Comparison *c, const Visit *visit, size_t index, const Move *move) {
  Clause clause = c->walk->random.probes[index].clause;
  bm_type type = clause.expr->head.type;
  Word cost = random_cost(c), expected = 0, got = 0;
  bm_error plain_error, error;
  bool works = step_evaluate(c->model, clause, visit->state, move, &cost, &expected, &plain_error);
  bool worked =
      expander_probe(c->expander, index, c->current, move ? *move : 0, cost, &got, &error);
  Failure due = works ? NO_FAILURE : (Failure){plain_error.kind, plain_error.message};
  c->tally->probes++;
  if (fails_alike(c, due, worked, &error)) {
    if (!works || got == expected || (cost_is_nan(type, got) && cost_is_nan(type, expected))) {
      return true;
    }
    text_format(c->report, "plain:  ");
    print_value(c->report, type, 0, &expected);
    text_format(c->report, "\nengine: ");
    print_value(c->report, type, 0, &got);
    text_format(c->report, " (0x%" PRIx64 ")\n", got);
  }
  text_format(c->report, "in probe %zu, counting from 0, with cost = ", index);
  print_value(c->report, c->model->cost_type, 0, &cost);
  text_format(c->report, "\n");
  if (move) report_move(c, "for ", *move);
  return false;
}

static bool check_probes(Comparison *c, const Visit *visit) {
  for (size_t i = 0; i < RANDOM_PROBES && c->walk->random.probes[i].clause.expr; i++) {
    const Transition *transition = c->walk->random.probes[i].transition;
    if (!transition && !same_probe(c, visit, i, NULL)) return false;
    for (size_t k = 0, left = PROBED_MOVES; transition && left && k < visit->outcomes.count; k++) {
      const Outcome *outcome = &visit->outcomes.items[k];
      if (!outcome->state || outcome->move - transition->first_move >= transition->move_count) {
        continue;
      }
      left--;
      if (!same_probe(c, visit, i, &outcome->move)) return false;
    }
  }
  return true;
}

static bool plain_dominates(const Model *model, const Word *a, const Word *b) {
  for (size_t i = 0; i < model->variables.count; i++) {
    const Variable *variable = model->variables.items[i];
    const Word *low = (variable->preference == PREFER_GREATER ? b : a) + variable->offset;
    const Word *high = (variable->preference == PREFER_GREATER ? a : b) + variable->offset;
    for (size_t k = 0; k < value_words(variable->type, variable->capacity); k++) {
      bool fits = variable->preference == PREFER_NONE ? low[k] == high[k]
                  : variable->type == BM_SET
                      ? !(low[k] & ~high[k])
                      : arithmetic_compare(BM_OP_LE, variable->type, low[k], high[k]);
      if (!fits) return false;
    }
  }
  return true;
}

static bool packed_dominates(StateShape shape, const Word *a, const Word *b) {
  for (size_t i = 0; i < shape.words; i++) {
    bool fits = i < shape.key_words                            ? a[i] == b[i]
                : i < shape.key_words + shape.number_resources ? (int64_t)a[i] <= (int64_t)b[i]
                                                               : !(a[i] & ~b[i]);
    if (!fits) return false;
  }
  return true;
}

static bool check_dominance(Comparison *c, const Visit *visit) {
  for (size_t i = 0; i < c->walk->visits.count; i++) {
    const Word *other = c->walk->visits.items[i].state;
    space_pack(c->space, other, c->other_packed);
    bool dominates = plain_dominates(c->model, visit->state, other);
    if (dominates == packed_dominates(c->traits->shape, c->current, c->other_packed)) continue;
    text_format(c->report, "only the %s state dominates ", dominates ? "plain" : "packed");
    print_state(c->report, c->model, other);
    text_format(c->report, "\n");
    return false;
  }
  return true;
}

static bool check_root(Comparison *c) {
  const SpaceTraits *due = &c->walk->traits;
  if (c->traits->cost_type != due->cost_type || c->traits->maximize != due->maximize ||
      c->traits->has_bound != due->has_bound) {
    text_format(c->report, "the space's traits are not the model's\n");
    return false;
  }
  bm_error error;
  bool worked = expander_root(c->expander, &c->out, &error);
  if (fails_alike(c, c->walk->root.failure, worked, &error) &&
      (!worked || same_node(c, &c->walk->root, node_number(c, 0)))) {
    return true;
  }
  text_format(c->report, "in expander_root\n");
  return false;
}

static bool check_visit(Comparison *c, const Visit *visit) {
  space_pack(c->space, visit->state, c->current);
  if (check_expansions(c, visit) && check_applying(c, visit) && check_probes(c, visit) &&
      check_dominance(c, visit)) {
    return true;
  }
  text_format(c->report, "in state ");
  print_state(c->report, c->model, visit->state);
  report_cost(c, "; g = ", visit->g);
  text_format(c->report, "\n");
  return false;
}

bool space_agrees(Space *space, Expander *expander, const Walk *walk, Tally *tally, Text *report) {
  Budget budget = {0};
  Comparison c = {.space = space,
                  .expander = expander,
                  .walk = walk,
                  .model = walk->random.model,
                  .traits = space_traits(space),
                  .tally = tally,
                  .report = report,
                  .out = {.budget = &budget}};
  c.plain = calloc(c.model->state_words + 1, sizeof(Word));
  c.packed = calloc(c.traits->shape.words, sizeof(Word));
  c.other_packed = calloc(c.traits->shape.words, sizeof(Word));
  c.current = calloc(c.traits->shape.words, sizeof(Word));
  assert_true(c.plain && c.packed && c.other_packed && c.current);
  bool agrees = check_root(&c);
  for (size_t i = 0; agrees && i < walk->visits.count; i++) {
    agrees = check_visit(&c, &walk->visits.items[i]);
  }
  node_buffer_free(&c.out);
  free(c.plain);
  free(c.packed);
  free(c.other_packed);
  free(c.current);
  return agrees;
}
