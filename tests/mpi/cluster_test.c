/* CABS on 1 to 4 ranks. Each of 4 processes runs every test. A fault in the protocol shows as a
 * hang, which ctest's time limit ends. */
#include <sched.h>
#include <stdio.h>
#include <time.h>

#include "mpi/transport.h"
#include "search/graph.h"
#include "search/samples.h"
#include "support/test.h"

/* This process's end in three partitions of the job: 1 and 3 ranks, 2 and 2, and all 4. */
enum { RANKS = 4, PARTITIONS = 3 };
static Cluster *parts[PARTITIONS], *all;
static size_t own;

/* Open MPI calls this while it waits. On a busy machine the real one gives a whole time slice to
 * another program at each trade, whereas a rank that naps is soon woken. */
__attribute__((visibility("default"))) int sched_yield(void) {
  return nanosleep(&(struct timespec){.tv_nsec = 1000}, NULL);
}

static Options *shared(Cluster *cluster, Options *options) {
  options->mpi = true;
  options_set_cluster(options, cluster);
  return options;
}

#define SHARE(cluster, model, ...) run_search(model, shared(cluster, parse_options(__VA_ARGS__)))

/* Gives `reply` on one rank, from call `at` on. */
typedef struct Script {
  size_t rank;
  uint64_t at, calls;
  bm_reply reply;
} Script;

static bm_reply play(void *context, const Word *state, bm_value g, bm_error *error) {
  (void)state, (void)g;
  Script *script = context;
  if (script->rank != own || ++script->calls < script->at) return BM_REPLY_CONTINUE;
  error_set(error, BM_ERROR_CALLBACK, "the script failed");
  return script->reply;
}

static char pattern(size_t from, size_t to, size_t at) { return (char)(from + 5 * to + at % 101); }

/* Around the length of one message, and none at all. */
static size_t parcel_size(size_t from, size_t to) {
  static const size_t sizes[] = {0, 4, 256 << 10, (256 << 10) + 4, 700001};
  return sizes[(from + 2 * to) % LENGTH(sizes)];
}

TEST(parcels_arrive_whole_and_a_full_rank_holds_nobody_up) {
  static char bytes[RANKS][700008];
  Parcel sent[RANKS], received[RANKS];
  for (size_t to = 0; to < RANKS; to++) {
    sent[to] = (Parcel){.bytes = bytes[to], .size = parcel_size(own, to)};
    for (size_t at = 0; at < sent[to].size; at++) bytes[to][at] = pattern(own, to, at);
  }
  for (size_t full = 0; full <= RANKS; full++) {
    Budget budget = {.limit = full == own};
    size_t notes[RANKS];
    all->budget = &budget;
    bool ok = all->exchange.trade(&all->exchange, &own, sizeof own, notes, sent, received);
    assert_int_equal(ok, full != own);
    for (size_t from = 0; from < RANKS; from++) {
      assert_int_equal(notes[from], from);
      assert_int_equal(received[from].size, ok || from == own ? parcel_size(from, own) : 0);
      size_t wrong = 0;
      for (size_t at = 0; at < received[from].size; at++) {
        wrong += received[from].bytes[at] != pattern(from, own, at);
      }
      assert_int_equal(wrong, 0);
    }
    all->drop_inbox(all);
    all->budget = NULL;
    assert_int_equal(budget.used, 0);
  }
}

TEST(any_number_of_ranks_proves_the_optimum) {
  for (unsigned seed = 0; seed < 45; seed++) {
    Graph graph = random_graph(seed);
    Run run = SHARE(parts[seed % PARTITIONS], graph.model, "solver=cabs");
    assert_solved(&graph, &run, "cabs");
    bm_model_free(graph.model);
  }
}

TEST(ranks_search_just_as_threads_do) {
  Model *model = tour_model(9);
  for (size_t i = 0; i < PARTITIONS; i++) {
    size_t size = parts[i]->exchange.size;
    Run ranks = SHARE(parts[i], model, "initial_beam_size=16");
    Run threads = SOLVE(model, "initial_beam_size=16 threads=%zu", size);
    assert_int_equal(ranks.status, BM_STATUS_OPTIMAL);
    assert_int_equal(ranks.story, threads.story);
    assert_int_equal(ranks.expanded, threads.expanded);
    uint64_t sum = 0;
    for (size_t rank = 0; rank < size; rank++) {
      uint64_t share = parts[i]->answers[rank].load.expanded;
      assert_true(share > ranks.expanded / size / 2);
      sum += share;
    }
    assert_int_equal(sum, ranks.expanded);
  }
  bm_model_free(model);
}

TEST(a_search_stopped_anywhere_is_sound) {
  for (unsigned seed = 200; seed < 200 + PARTITIONS; seed++) {
    Graph graph = random_graph(seed);
    Run run = {0};
    for (unsigned limit = 0; limit < 30 && run.reason != BM_REASON_PROVED; limit++) {
      run =
          SHARE(parts[seed % PARTITIONS], graph.model, "initial_beam_size=4 node_limit=%u", limit);
      assert_sound(&graph, &run, "cabs");
      if (run.reason != BM_REASON_PROVED) assert_int_equal(run.expanded, limit);
    }
    bm_model_free(graph.model);
  }
}

static void assert_brackets(const Run *run, double optimum) {
  assert_false(run->failed);
  assert_true(!run->has_bound || run->bound <= optimum);
  assert_true(!run->has_cost || run->cost >= optimum);
}

TEST(a_limit_on_one_rank_ends_all) {
  Model *model = tour_model(11);
  double optimum = SOLVE(model, "solver=astar").cost;
  for (size_t i = 0, limit = 1; limit < 40000; i++, limit = limit * 2 + 500) {
    Run run = SHARE(all, model, "initial_beam_size=32 memory_limit=%zu",
                    i % RANKS == own ? limit : (size_t)1 << 30);
    assert_int_equal(run.reason, BM_REASON_MEMORY_LIMIT);
    assert_brackets(&run, optimum);
  }
  Run run = SHARE(all, model, "gap=0.9");
  assert_int_equal(run.reason, BM_REASON_GAP);
  assert_brackets(&run, optimum);
  bm_model_free(model);
  model = tour_model(30);
  assert_int_equal(SHARE(all, model, "time_limit=%g", own == 2 ? 0.02 : 1e6).reason,
                   BM_REASON_TIME_LIMIT);
  bm_model_free(model);
}

TEST(a_callback_on_one_rank_stops_or_fails_all) {
  Model *model = tour_model(9);
  double optimum = SOLVE(model, "solver=astar").cost;
  for (size_t i = 0; i < 8; i++) {
    Script script = {i / 2, 1 + i * i, .reply = i % 2 ? BM_REPLY_STOP : BM_REPLY_FAIL};
    Options *options = shared(all, parse_options("initial_beam_size=32"));
    bm_options_set_on_expand(options, play, &script);
    Run run = run_search(model, options);
    if (script.reply == BM_REPLY_STOP) {
      assert_int_equal(run.reason, BM_REASON_STOPPED);
      assert_brackets(&run, optimum);
      continue;
    }
    char expected[64];
    snprintf(expected, sizeof expected, "rank %zu: the script failed", script.rank);
    assert_true(run.failed);
    assert_string_equal(run.error.message, script.rank == own ? "the script failed" : expected);
  }
  bm_model_free(model);
}

TEST(what_one_rank_prunes_spoils_the_proof_on_all) {
  Model *model = tour_model(7);
  double optimum = SOLVE(model, "solver=astar").cost;
  bool lost_optimum = false;
  for (size_t rank = 0; rank < RANKS; rank++) {
    Script script = {rank, 2, .reply = BM_REPLY_DROP};
    Options *options = shared(all, parse_options("initial_beam_size=256"));
    bm_options_set_prune(options, play, &script);
    Run run = run_search(model, options);
    assert_int_equal(run.reason, BM_REASON_PRUNED);
    assert_brackets(&run, optimum);
    lost_optimum |= run.has_cost && run.cost > optimum;
  }
  assert_true(lost_optimum);
  bm_model_free(model);
}

TEST(cycles_end) {
  Model *model = counter_model("{name: a, effect: {x: (% (+ x 1) 9)}, cost: (+ cost 1)},"
                               "{name: b, effect: {x: (% (+ x 4) 9)}}",
                               "base_cases: [[(< x 0)]]");
  assert_int_equal(SHARE(all, model, "initial_beam_size=64").status, BM_STATUS_INFEASIBLE);
  bm_model_free(model);
  model = counter_model("{name: a, effect: {x: (% (+ x 1) 5)}, cost: (- cost 1)}",
                        "base_cases: [[(< x 0)]]");
  assert_int_equal(SHARE(all, model, "initial_beam_size=8").reason, BM_REASON_IMPROVING_CYCLE);
  bm_model_free(model);
}

TEST(one_rank_may_leave_at_any_event) {
  Model *model = tour_model(14);
  Options *options = shared(all, parse_options("initial_beam_size=4 progress_interval=0"));
  for (size_t events = 0; events < 16; events++) {
    bm_error error;
    bool leaves = events % RANKS == own;
    Search *search = bm_search_new(model, options, &error);
    bm_search_event event = BM_SEARCH_PROGRESS;
    for (size_t i = 0; event > BM_SEARCH_DONE && !(leaves && i == events); i++) {
      event = bm_search_run(search, &error);
    }
    assert_int_equal(bm_search_result(search)->reason,
                     leaves ? BM_REASON_RUNNING : BM_REASON_STOPPED);
    bm_search_free(search);
  }
  bm_options_free(options);
  bm_model_free(model);
}

static void assert_all_refuse(Run run, const char *part) {
  assert_true(run.failed);
  assert_mentions(run.error.message, part);
}

TEST(ranks_must_ask_for_the_same_search) {
  Model *model = tour_model(5), *other = tour_model(6);
  assert_all_refuse(SHARE(all, own == 3 ? other : model, "gap=0"), "rank 3 holds another model");
  assert_all_refuse(SHARE(all, model, "initial_beam_size=%d", 1 + (own == 1)),
                    "rank 1 has other options");
  assert_all_refuse(SHARE(all, model, "solver=%s", own == 2 ? "astar" : "cabs"),
                    "needs the solver 'cabs'");
  assert_all_refuse(SHARE(all, model, "threads=2"), "needs threads = 1");
  assert_all_refuse(SHARE(all, model, "f=%s", own ? "+" : "max"), "option 'f'");
  assert_all_refuse(SOLVE(model, "mpi=true"), "for the command and the Lua module");
  assert_int_equal(SHARE(all, model, "gap=0").status, BM_STATUS_OPTIMAL);
  bm_model_free(model);
  bm_model_free(other);
}

static Cluster *join_part(bool is_first_part) {
  MPI_Comm part = MPI_COMM_NULL;
  MPI_Comm_split(MPI_COMM_WORLD, is_first_part, 0, &part);
  Cluster *cluster = transport_new(part);
  MPI_Comm_free(&part);
  return cluster;
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(parcels_arrive_whole_and_a_full_rank_holds_nobody_up),
      cmocka_unit_test(any_number_of_ranks_proves_the_optimum),
      cmocka_unit_test(ranks_search_just_as_threads_do),
      cmocka_unit_test(a_search_stopped_anywhere_is_sound),
      cmocka_unit_test(a_limit_on_one_rank_ends_all),
      cmocka_unit_test(a_callback_on_one_rank_stops_or_fails_all),
      cmocka_unit_test(what_one_rank_prunes_spoils_the_proof_on_all),
      cmocka_unit_test(cycles_end),
      cmocka_unit_test(one_rank_may_leave_at_any_event),
      cmocka_unit_test(ranks_must_ask_for_the_same_search),
  };
  int level = 0;
  MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &level);
  all = parts[2] = join_part(true);
  own = all->exchange.rank;
  parts[0] = join_part(own < 1);
  parts[1] = join_part(own < 2);
  if (all->exchange.size != RANKS || (own && !freopen("/dev/null", "w", stdout))) return 1;
  int failures = cmocka_run_group_tests(tests, NULL, NULL);
  for (size_t i = 0; i < PARTITIONS; i++) transport_free(parts[i]);
  MPI_Finalize();
  return failures;
}
