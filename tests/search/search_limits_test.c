/* Limits on time, memory and the gap, and what a search holds in memory. */
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/clock.h"
#include "graph.h"
#include "samples.h"
#include "search/memory_limit.h"

static void the_memory_limit_leaves_a_result(void **state) {
  (void)state;
  Model *model = tour_model(40);
  FOR_EACH_SOLVER (id, choice) {
    Run run = SOLVE(model, "%s memory_limit=100K progress_interval=0", choice);
    assert_false(run.failed);
    assert_int_equal(run.reason, BM_REASON_MEMORY_LIMIT);
    assert_true(run.peak_memory <= 100 << 10);
    assert_true(run.has_bound || id == SOLVER_RECURSION);
    assert_true(run.has_cost || id != SOLVER_CABS);
  }
  bm_model_free(model);
}

static void the_time_limit_ends_every_solver(void **state) {
  (void)state;
  Model *model = tour_model(60);
  FOR_EACH_SOLVER (id, choice) {
    Run run = SOLVE(model, "%s beam_size=1000000 time_limit=0.005", choice);
    assert_int_equal(run.reason, BM_REASON_TIME_LIMIT);
  }
  bm_model_free(model);
}

static void the_gap_ends_a_search_early(void **state) {
  (void)state;
  unsigned early = 0;
  for (unsigned seed = 500; seed < 540; seed++) {
    Graph graph = random_graph(seed);
    FOR_EACH_SOLVER (id, choice) {
      if (id == SOLVER_RECURSION) continue;
      Run run = SOLVE(graph.model, "%s gap=0.5", choice);
      assert_sound(&graph, &run, choice);
      assert_true(run.gap <= 0.5);
      early += run.reason == BM_REASON_GAP;
    }
    bm_model_free(graph.model);
  }
  assert_true(early > 0);
}

static void an_interrupt_keeps_the_incumbent(void **state) {
  (void)state;
  Model *model = tour_model(40);
  bm_error error;
  Options *options = parse_options("solver=cabs");
  Search *search = bm_search_new(model, options, &error);
  while (bm_search_run(search, &error) != BM_SEARCH_SOLUTION) assert_true(bm_model_is_held(model));
  bm_search_stop(search, BM_REASON_INTERRUPTED);
  while (bm_search_run(search, &error) != BM_SEARCH_DONE) continue;
  const bm_result *result = bm_search_result(search);
  assert_string_equal(bm_reason_name(result->reason), "interrupted");
  assert_string_equal(bm_status_name(result->status), "feasible");
  assert_int_equal(result->move_count, 39);
  assert_int_equal(bm_search_run(search, &error), BM_SEARCH_DONE);
  bm_search_free(search);
  bm_options_free(options);
  bm_model_free(model);
}

static void the_clock_runs_only_while_searching(void **state) {
  (void)state;
  Model *model = tour_model(8);
  bm_error error;
  Options *options = parse_options("solver=cabs");
  Search *search = bm_search_new(model, options, &error);
  double inside = 0;
  for (bm_search_event event = BM_SEARCH_PROGRESS; event > BM_SEARCH_DONE; usleep(2000)) {
    double before = clock_seconds();
    event = bm_search_run(search, &error);
    inside += clock_seconds() - before;
  }
  assert_true(bm_search_result(search)->time > 0 && bm_search_result(search)->time <= inside);
  bm_search_free(search);
  bm_options_free(options);
  bm_model_free(model);
}

/* Each of the 100 moves from a state betters the one before it. */
static void memory_follows_stored_states(void **state) {
  (void)state;
  Text transitions = {0};
  for (int cost = 100; cost; cost--) {
    text_format(&transitions, "{name: t%d, effect: {x: (+ x 1)}, cost: (+ cost %d)},", cost, cost);
  }
  Model *model = counter_model(text_string(&transitions), "base_cases: [[(= x 200)]]");
  FOR_EACH_SOLVER (id, choice) {
    /* The stack of recursion holds the moves still to try, and DD-LNS would only take long. */
    if (id == SOLVER_RECURSION || id == SOLVER_DD_LNS) continue;
    Run run = SOLVE(model, "%s memory_limit=80K", choice);
    assert_int_equal(run.status, BM_STATUS_OPTIMAL);
    assert_int_equal(run.exact_cost, 200);
  }
  text_free(&transitions);
  bm_model_free(model);
}

/* The links of all expansions would take 3 MB. */
static void a_beam_forgets_dead_paths(void **state) {
  (void)state;
  Model *model =
      load_model("state_variables: [{name: x, type: integer}, {name: y, type: integer}]\n"
                 "transitions:\n"
                 "- {name: a, effect: {x: (+ x 1), y: (* y 2)}, cost: (+ cost y)}\n"
                 "- {name: b, effect: {x: (+ x 1), y: (+ (* y 2) 1)}, cost: (+ cost y)}\n"
                 "constraints: [(< y 512)]\nbase_cases: [[(= x 800)]]\n",
                 "target: {x: 0, y: 0}\n");
  for (int threads = 1; threads <= 2; threads++) {
    Run run = SOLVE(model, "solver=beam threads=%d memory_limit=2500K", threads);
    assert_int_equal(run.status, BM_STATUS_OPTIMAL);
    assert_int_equal(run.exact_cost, 0);
    assert_true(run.expanded > 400000);
  }
  bm_model_free(model);
}

static void write_file(const char *root, const char *name, const char *text) {
  char path[256];
  snprintf(path, sizeof path, "%s/%s", root, name);
  for (char *slash = strchr(path, '/'); slash; slash = strchr(slash + 1, '/')) {
    *slash = '\0';
    mkdir(path, 0700);
    *slash = '/';
  }
  FILE *file = fopen(path, "w");
  assert_non_null(file);
  fputs(text, file);
  fclose(file);
}

static void the_default_limit_heeds_cgroups(void **state) {
  (void)state;
  write_file("plain", "proc/meminfo", "MemTotal: 9000000 kB\nMemAvailable:   1000000 kB\n");
  assert_int_equal(default_memory_limit("plain"), 819200000);

  write_file("v2", "proc/meminfo", "MemAvailable: 1000000 kB\n");
  write_file("v2", "proc/self/cgroup", "0::/jobs/mine\n");
  write_file("v2", "sys/fs/cgroup/jobs/mine/memory.max", "max\n");
  write_file("v2", "sys/fs/cgroup/jobs/memory.max", "600000000\n");
  write_file("v2", "sys/fs/cgroup/jobs/memory.stat", "inactive_anon 5\nanon 100000000\n");
  assert_int_equal(default_memory_limit("v2"), 400000000);

  /* In a container the group's own folder is the mount point. */
  write_file("v1", "proc/meminfo", "MemAvailable: 1000000 kB\n");
  write_file("v1", "proc/self/cgroup", "5:cpu:/other\n4:memory:/docker/abc\n");
  write_file("v1", "sys/fs/cgroup/memory/memory.limit_in_bytes", "100000000\n");
  assert_int_equal(default_memory_limit("v1"), 80000000);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_memory_limit_leaves_a_result),
      cmocka_unit_test(the_time_limit_ends_every_solver),
      cmocka_unit_test(the_gap_ends_a_search_early),
      cmocka_unit_test(an_interrupt_keeps_the_incumbent),
      cmocka_unit_test(the_clock_runs_only_while_searching),
      cmocka_unit_test(memory_follows_stored_states),
      cmocka_unit_test(a_beam_forgets_dead_paths),
      cmocka_unit_test(the_default_limit_heeds_cgroups),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
