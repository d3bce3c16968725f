/* A registry whose keys each have many nodes, against a plain list. */
#include "base/hash.h"
#include "harness.h"
#include "search/registry.h"

enum { MOST_WORDS = 10, COUNT = 1200, MOST_BATCH = 150 };

typedef struct Sample {
  Rank f, h, g;
  uint32_t parent;
  Move move;
  Word state[MOST_WORDS];
} Sample;

/* How the samples lie. In each, one figure's gain is about another's loss, so few cover others. */
typedef enum Pattern { SCATTERED, ASCENDING, IMPROVING, COARSE, EXTREME, PATTERNS } Pattern;

typedef struct Trial {
  StateShape shape;
  Pattern pattern;
  Word random;
  Budget budget;
  Registry registry;
  Sample samples[COUNT];
  Ticket tickets[COUNT];
  bool is_held[COUNT];
} Trial;

static Rank draw(Trial *trial, Word limit) {
  return (Rank)((trial->random = hash_mix(trial->random, 1)) % limit);
}

static void draw_sample(Trial *trial, size_t index) {
  StateShape shape = trial->shape;
  Sample *sample = &trial->samples[index];
  *sample = (Sample){.g = draw(trial, 4), .move = (Move)index, .state = {(Word)draw(trial, 2)}};
  if (trial->pattern == IMPROVING) sample->g -= (Rank)(index * index / 2000);
  for (size_t i = shape.key_words; i < shape.words; i++) {
    Rank value = trial->pattern == ASCENDING ? (Rank)index + draw(trial, 3)
                 : trial->pattern == COARSE  ? draw(trial, 3)
                                             : draw(trial, 1000);
    bool is_set = i >= shape.key_words + shape.number_resources;
    sample->state[i] = is_set ? (Word)value << 54 : (Word)value - 500;
    sample->g -= is_set ? __builtin_popcountll((Word)value) : value;
    if (trial->pattern == EXTREME && !draw(trial, 9)) sample->state[i] = is_set ? ~0ULL : INT64_MAX;
  }
  if (trial->pattern == EXTREME && !draw(trial, 9)) sample->g = INT64_MAX;
}

static bool naive_covers(const Sample *a, const Sample *b, StateShape shape) {
  for (size_t i = 0; i < shape.words; i++) {
    Word x = a->state[i], y = b->state[i];
    bool is_number = i < shape.key_words + shape.number_resources;
    if (i < shape.key_words ? x != y : is_number ? (Rank)x > (Rank)y : (x | y) != y) return false;
  }
  return a->g <= b->g;
}

static bool is_covered(const Trial *trial, size_t index) {
  for (size_t i = 0; i < index; i++) {
    if (trial->is_held[i] &&
        naive_covers(&trial->samples[i], &trial->samples[index], trial->shape)) {
      return true;
    }
  }
  return false;
}

static void admit_naively(Trial *trial, size_t index) {
  trial->is_held[index] = !is_covered(trial, index);
  for (size_t i = 0; i < index && trial->is_held[index]; i++) {
    trial->is_held[i] = trial->is_held[i] &&
                        !naive_covers(&trial->samples[index], &trial->samples[i], trial->shape);
  }
}

static void assert_same_nodes(const Trial *trial, size_t count) {
  size_t held = 0, listed = 0;
  for (size_t i = 0; i < count; i++) {
    Ticket ticket = trial->tickets[i];
    const Node *node = ticket.entry == NO_ENTRY ? NULL : registry_redeem(&trial->registry, ticket);
    assert_int_equal(node != NULL, trial->is_held[i]);
    if (node) assert_memory_equal(node, &trial->samples[i], node_size_of(trial->shape));
    held += trial->is_held[i];
  }
  for (size_t i = 0; i < trial->registry.count; i++) {
    listed += !registry_is_vacant(&trial->registry, i);
  }
  assert_int_equal(trial->registry.live, held);
  assert_int_equal(listed, held);
}

static void admit_batch(Trial *trial, size_t first, size_t count) {
  static Sample packed[MOST_BATCH];
  size_t size = node_size_of(trial->shape);
  bm_error error;
  for (size_t i = 0; i < count; i++) {
    draw_sample(trial, first + i);
    memcpy(node_at(packed, i * size), &trial->samples[first + i], size);
    admit_naively(trial, first + i);
    if (i) continue;
    uint32_t cover = registry_find_cover(&trial->registry, node_at(packed, 0));
    assert_int_equal(cover == NO_ENTRY, trial->is_held[first]);
  }
  assert_true(
      registry_admit(&trial->registry, node_at(packed, 0), count, trial->tickets + first, &error));
}

static void begin(Trial *trial, StateShape shape) {
  memset(trial, 0, sizeof *trial);
  trial->shape = shape;
  registry_init(&trial->registry, shape, &trial->budget);
}

static void end(Trial *trial) {
  registry_free(&trial->registry);
  assert_int_equal(atomic_load(&trial->budget.used), 0);
}

static void trees_hold_what_a_list_would(void **state) {
  (void)state;
  static const StateShape shapes[] = {{2, 1, 1, 0},  {4, 2, 2, 0}, {4, 1, 3, 0},
                                      {5, 1, 4, 0},  {6, 1, 5, 0}, {7, 1, 6, 0},
                                      {10, 1, 9, 0}, {3, 1, 0, 2}, {4, 1, 2, 1}};
  static Trial trial;
  for (size_t i = 0; i < LENGTH(shapes); i++) {
    begin(&trial, shapes[i]);
    for (trial.pattern = 0; trial.pattern < PATTERNS; trial.pattern++) {
      registry_clear(&trial.registry);
      bool had_tree = false;
      for (size_t done = 0, count = 0; done < COUNT; done += count) {
        count = 1 + (size_t)draw(&trial, draw(&trial, 16) ? 3 : MOST_BATCH);
        if (count > COUNT - done) count = COUNT - done;
        admit_batch(&trial, done, count);
        had_tree |= trial.registry.stumps != 0;
      }
      assert_true(had_tree || trial.pattern == COARSE || trial.pattern == IMPROVING);
      assert_same_nodes(&trial, COUNT);
    }
    end(&trial);
  }
}

static void a_refused_node_changes_nothing(void **state) {
  (void)state;
  static Trial trial;
  unsigned refusals = 0;
  begin(&trial, (StateShape){3, 1, 2, 0});
  for (size_t i = 0; i < COUNT; i++) {
    bm_error error;
    draw_sample(&trial, i);
    /* Now and then there is room, or no tree would ever be planted. */
    trial.budget.limit = i % 50 ? atomic_load(&trial.budget.used) + 1 : 0;
    while (!registry_admit(&trial.registry, node_at(&trial.samples[i], 0), 1, &trial.tickets[i],
                           &error)) {
      assert_int_equal(error.kind, BM_ERROR_MEMORY);
      assert_same_nodes(&trial, i);
      refusals += trial.registry.stumps != 0;
      trial.budget.limit += 4096;
    }
    admit_naively(&trial, i);
  }
  assert_true(refusals > 0);
  assert_same_nodes(&trial, COUNT);
  end(&trial);
}

/* A front of 200 nodes that moves on, so that each new one evicts the oldest. */
static void memory_follows_the_nodes_held(void **state) {
  (void)state;
  static Trial trial;
  begin(&trial, (StateShape){2, 1, 1, 0});
  trial.budget.limit = 100 << 10;
  for (Rank i = 0; i < 30000; i++) {
    bm_error error;
    Sample sample = {.g = -(i % 200) * 1000 - i / 200, .state = {0, (Word)(i % 200)}};
    assert_true(registry_admit(&trial.registry, node_at(&sample, 0), 1, NULL, &error));
  }
  assert_int_equal(trial.registry.live, 200);
  assert_int_not_equal(trial.registry.stumps, 0);
  end(&trial);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(trees_hold_what_a_list_would),
      cmocka_unit_test(a_refused_node_changes_nothing),
      cmocka_unit_test(memory_follows_the_nodes_held),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
