/* The engines against the plain evaluator, on random models. The environment may set:
 *   AGREEMENT_FIRST, AGREEMENT_COUNT  the seeds
 *   AGREEMENT_ENGINE   portable, native or auto: run that engine's tests alone
 *   AGREEMENT_DISABLE  passes to switch off throughout, as in SpaceOptions
 *   AGREEMENT_STATES   the length of each walk
 *   AGREEMENT_SHOW     1: print each seed as it starts; 2: its model and program too */
#include <inttypes.h>
#include <stdio.h>

#include "base/clock.h"
#include "compile/passes.h"
#include "engine/compare.h"
#include "engine/print_model.h"
#include "support/test.h"

static const char *const ENGINE_NAMES[] = {
    [ENGINE_AUTO] = "auto", [ENGINE_PORTABLE] = "portable", [ENGINE_NATIVE] = "native"};

enum { MOST_SEEDS_LISTED = 12, SECONDS_TO_SWITCH = 120 };

typedef struct Run {
  EngineChoice engine;
  Word seed;
  Walk walk;
  Tally tally;
  size_t wrong_seeds;
} Run;

static Space *new_space(const Run *run, const char *disabled, bm_error *error) {
  const RandomModel *random = &run->walk.random;
  Probe probes[RANDOM_PROBES];
  SpaceOptions options = {.engine = run->engine,
                          .without_costs = run->walk.without_costs,
                          .applies_often = run->seed % 4 != 3,
                          .extra_bounds = {&random->extra_bound, random->extra_bound.expr != NULL},
                          .probes = probes,
                          .disabled_passes = disabled};
  for (size_t i = 0; i < RANDOM_PROBES && random->probes[i].clause.expr; i++) {
    probes[options.probe_count++] = (Probe){random->probes[i].clause, random->probes[i].transition};
  }
  return space_new(random->model, &options, error);
}

static void show(const Run *run, const Space *space) {
  Text text = {0};
  print_model(&text, &run->walk.random);
  if (run->walk.without_costs) text_format(&text, "without costs\n");
  if (space) space_explain(space, &text);
  fprintf(stderr, "%s", text_string(&text));
  text_free(&text);
}

/* Under ENGINE_AUTO, one expander must agree before, during and after the switch. */
static bool engine_agrees(Run *run, Space *space, Text *report) {
  bm_error error;
  Expander *expander = expander_new(space, &error);
  assert_works(expander);
  double deadline = clock_seconds() + SECONDS_TO_SWITCH;
  const char *why = NULL;
  bool agrees = space_agrees(space, expander, &run->walk, &run->tally, report);
  while (agrees && run->engine == ENGINE_AUTO && !space_is_native(space, &why) &&
         clock_seconds() < deadline) {
    nanosleep(&(struct timespec){.tv_nsec = 10000000}, NULL);
    space_poll(space);
    agrees = space_agrees(space, expander, &run->walk, &run->tally, report);
  }
  expander_free(expander);
  if (agrees && space_is_native(space, &why) != (run->engine != ENGINE_PORTABLE)) {
    text_format(report, "the other engine ran: %s\n", why ? why : "native");
    return false;
  }
  return agrees;
}

/* The first wrong seed is reported in full, the others by their difference alone. */
static bool passes(Run *run, const char *disabled) {
  bm_error error;
  Text report = {0};
  Space *space = new_space(run, disabled, &error);
  if (environment_number("AGREEMENT_SHOW", 0) > 1) show(run, space);
  if (!space) text_format(&report, "space_new: %s\n", error.message);
  bool agrees = space && engine_agrees(run, space, &report);
  if (!agrees) {
    if (!run->wrong_seeds++) show(run, space);
    fprintf(stderr, "%s^ AGREEMENT_FIRST=%" PRIu64 " AGREEMENT_COUNT=1 AGREEMENT_ENGINE=%s%s%s\n\n",
            text_string(&report), run->seed, ENGINE_NAMES[run->engine],
            disabled ? " AGREEMENT_DISABLE=" : "", disabled ? disabled : "");
  }
  text_free(&report);
  space_free(space);
  return agrees;
}

static void try_each_pass(Run *run) {
  if (!passes(run, "all")) return;
  for (size_t i = 0; i < PASS_COUNT; i++) {
    if (!passes(run, pass_name(i))) return;
  }
}

static void try_all_passes(Run *run) { passes(run, getenv("AGREEMENT_DISABLE")); }

static Tally run_seeds(EngineChoice engine, Word count, void (*try_seed)(Run *)) {
  const char *wanted = getenv("AGREEMENT_ENGINE");
  if (wanted && strcmp(wanted, ENGINE_NAMES[engine]) != 0) skip();
  Run run = {.engine = engine};
  Word first = environment_number("AGREEMENT_FIRST", 0);
  count = environment_number("AGREEMENT_COUNT", count);
  for (; count > 0 && run.wrong_seeds < MOST_SEEDS_LISTED; count--) {
    run.seed = first++;
    if (environment_number("AGREEMENT_SHOW", 0)) fprintf(stderr, "seed %" PRIu64 "\n", run.seed);
    run.walk = walk_new(run.seed, environment_number("AGREEMENT_STATES", 12));
    try_seed(&run);
    walk_free(&run.walk);
  }
  Tally tally = run.tally;
  print_message("%zu nodes, %zu cut off, %zu base states, %zu probes, %zu failures\n", tally.nodes,
                tally.cut_off, tally.bases, tally.probes, tally.failures);
  assert_int_equal(run.wrong_seeds, 0);
  return tally;
}

TEST(the_portable_engine_agrees) {
  Tally tally = run_seeds(ENGINE_PORTABLE, 600, try_all_passes);
  if (getenv("AGREEMENT_COUNT")) return;
  assert_true(tally.nodes > 10000 && tally.cut_off > 1000);
  assert_true(tally.bases > 100 && tally.probes > 1000 && tally.failures > 100);
}

TEST(no_pass_needs_another) {
  if (getenv("AGREEMENT_DISABLE")) skip();
  run_seeds(ENGINE_PORTABLE, 60, try_each_pass);
}

TEST(the_native_engine_agrees) { run_seeds(ENGINE_NATIVE, 8, try_all_passes); }

TEST(the_switch_of_engines_changes_nothing) { run_seeds(ENGINE_AUTO, 1, try_all_passes); }

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_portable_engine_agrees),
      cmocka_unit_test(no_pass_needs_another),
      cmocka_unit_test(the_native_engine_agrees),
      cmocka_unit_test(the_switch_of_engines_changes_nothing),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
