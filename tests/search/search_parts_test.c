/* The parts that solvers share, each against a naive version. */
#include "base/hash.h"
#include "bellman/registry.h"
#include "harness.h"
#include "search/layer.h"
#include "search/pace.h"
#include "search/queue.h"
#include "search/select.h"

enum { MOST_WORDS = 8, COUNT = 1500 };

typedef struct Sample {
  Rank f, h, g;
  uint32_t parent;
  Move move;
  Word state[MOST_WORDS];
} Sample;

static Word draw(Word *random, Word limit) { return (*random = hash_mix(*random, 1)) % limit; }

static bool naive_covers(const Sample *a, const Sample *b, StateShape shape) {
  for (size_t i = 0; i < shape.words; i++) {
    Word x = a->state[i], y = b->state[i];
    bool is_number = i < shape.key_words + shape.number_resources;
    if (i < shape.key_words ? x != y : is_number ? (int64_t)x > (int64_t)y : (x | y) != y)
      return false;
  }
  return a->g <= b->g;
}

static void check_registry(StateShape shape) {
  static Sample samples[COUNT];
  static Ticket tickets[COUNT];
  bool is_held[COUNT];
  Word random = shape.words;
  Budget budget = {0};
  bm_error error;
  Registry registry;
  registry_init(&registry, shape, &budget);
  for (size_t i = 0; i < COUNT; i++) {
    Sample *sample = &samples[i];
    *sample = (Sample){.g = (Rank)draw(&random, 9) - 4, .move = (Move)i};
    for (size_t w = 0; w < shape.words; w++) {
      sample->state[w] = w < shape.key_words ? draw(&random, 3) : draw(&random, 8) - 4;
    }
    is_held[i] = true;
    for (size_t j = 0; j < i; j++)
      is_held[i] &= !is_held[j] || !naive_covers(&samples[j], sample, shape);
    for (size_t j = 0; j < i && is_held[i]; j++)
      is_held[j] &= !naive_covers(sample, &samples[j], shape);
    assert_int_equal(registry_find_cover(&registry, node_at(sample, 0)) == NO_ENTRY, is_held[i]);
    assert_true(registry_admit(&registry, node_at(sample, 0), 1, &tickets[i], &error));
    assert_int_equal(tickets[i].entry != NO_ENTRY, is_held[i]);
  }
  size_t held = 0;
  for (size_t i = 0; i < COUNT; i++) {
    const Node *node = tickets[i].entry == NO_ENTRY ? NULL : registry_redeem(&registry, tickets[i]);
    assert_int_equal(node != NULL, is_held[i]);
    if (node) assert_memory_equal(node, &samples[i], node_size_of(shape));
    held += is_held[i];
  }
  assert_int_equal(registry.live, held);
  registry_free(&registry);
  assert_int_equal(atomic_load(&budget.used), 0);
}

static void a_new_node_evicts_all_that_it_covers(void **state) {
  (void)state;
  for (size_t keys = 1; keys <= 4; keys++) {
    for (size_t numbers = 0; numbers <= 3; numbers++) {
      check_registry((StateShape){keys + numbers, keys, numbers, 0});
    }
    check_registry((StateShape){keys + 2, keys, 1, 1});
  }
}

static int compare_keys(const void *a, const void *b) {
  const Key *x = a, *y = b;
  if (x->first != y->first) return x->first < y->first ? -1 : 1;
  return (x->second > y->second) - (x->second < y->second);
}

static Rank draw_rank(Word *random) {
  static const Rank centres[] = {INT64_MIN, -3, 1 << 20, INT64_MAX - 6};
  Rank centre = centres[draw(random, LENGTH(centres))];
  return centre + (Rank)draw(random, 7);
}

static void selection_and_the_heap_agree_with_sorting(void **state) {
  (void)state;
  Word random = 1;
  bm_error error;
  for (size_t count = 1; count < 200; count += 7) {
    Key keys[200];
    Rank values[200];
    Opens queue = {0};
    for (size_t i = 0; i < count; i++) {
      keys[i] = (Key){values[i] = draw_rank(&random), 0};
      keys[i].second = draw_rank(&random);
      assert_true(queue_push(&queue, (Open){.key = keys[i]}, NULL, &error));
    }
    if (count % 2) {
      for (size_t i = 0; i < count; i++) queue.items[i].key = keys[i];
      queue_rebuild(&queue);
    }
    qsort(keys, count, sizeof *keys, compare_keys);
    for (size_t i = 0; i < count; i++) {
      Key key = queue_pop(&queue).key;
      assert_memory_equal(&key, &keys[i], sizeof key);
    }
    size_t wanted = draw(&random, count), index = wanted;
    assert_true(select_rank(values, count, &index) == keys[wanted].first);
    assert_true(keys[wanted - index].first == keys[wanted].first);
    assert_true(wanted == index || keys[wanted - index - 1].first < keys[wanted].first);
    COUNTED_FREE(NULL, &queue);
  }
}

static void a_layer_keeps_exactly_the_best(void **state) {
  (void)state;
  StateShape shape = {1, 1, 0, 0};
  Word random = 2;
  bm_error error;
  Layer layer;
  NodeBuffer out = {0};
  layer_init(&layer, shape, NULL);
  for (size_t width = 1; width < 300; width = width * 2 + 1) {
    Key keys[COUNT], kept[COUNT];
    layer_reset(&layer, width, false);
    for (size_t i = 0; i < COUNT; i++) {
      Sample sample = {.f = draw_rank(&random), .state = {i}};
      sample.h = draw_rank(&random);
      keys[i] = (Key){sample.f, sample.h};
      if (key_less(layer.cutoff, keys[i])) continue;
      assert_true(layer_admit(&layer, node_at(&sample, 0), 1, INT64_MAX, &error));
    }
    Rank least = 0;
    assert_true(layer_close(&layer, INT64_MAX, &out, &least, &error));
    assert_int_equal(nodes_bytes(&out), width * node_size_of(shape));
    for (size_t i = 0; i < width; i++)
      kept[i] = node_key(node_at(out.start, i * node_size_of(shape)), false);
    qsort(keys, COUNT, sizeof *keys, compare_keys);
    qsort(kept, width, sizeof *kept, compare_keys);
    assert_memory_equal(kept, keys, width * sizeof *keys);
    assert_true(least == keys[0].first);
    assert_true(layer.loss.any && layer.loss.least_f <= keys[width].first);
  }
  layer_free(&layer);
  node_buffer_free(&out);
}

static void big_blocks_keep_their_contents_and_their_count(void **state) {
  (void)state;
  static const size_t sizes[] = {1000, 3 << 20, 9 << 20, 1 << 20, 500};
  Budget budget = {.limit = 12 << 20};
  char *block = budget_allocate(&budget, sizes[0]);
  memset(block, 7, 500);
  for (size_t i = 1; i < LENGTH(sizes); i++) {
    assert_null(budget_resize(&budget, block, sizes[i - 1], 13 << 20));
    block = budget_resize(&budget, block, sizes[i - 1], sizes[i]);
    assert_true(block[0] == 7 && block[498] == 7 && atomic_load(&budget.used) >= sizes[i]);
    block[sizes[i] - 1] = 1;
  }
  budget_free(&budget, block, 500);
  assert_int_equal(atomic_load(&budget.used), 0);
}

static bool insert(bm_registry *registry, const Word *state, int64_t g) {
  bm_error error;
  bool stored = false;
  assert_true(
      bm_registry_insert(registry, state, (bm_value){BM_INTEGER, .integer = g}, &stored, &error));
  return stored;
}

static void the_public_registry_follows_preferences(void **state) {
  (void)state;
  Model *model = load_model("reduce: max\nobjects: [item]\nstate_variables:\n"
                            "- {name: fuel, type: continuous, preference: greater}\n"
                            "- {name: x, type: integer}\n"
                            "- {name: e, type: element, object: item, preference: less}\n"
                            "transitions: [{name: a}]\nbase_cases: [[(= x 1)]]\n",
                            "object_numbers: {item: 3}\ntarget: {fuel: 0, x: 0, e: 0}\n");
  bm_error error;
  bm_registry *registry = bm_registry_new(model, &error);
  const Word low[] = {word_from_real(-2), 0, 0}, late[] = {word_from_real(-1), 0, UINT64_MAX};
  const Word best[] = {word_from_real(-1), 0, 0}, apart[] = {word_from_real(-9), 1, 2};
  assert_true(insert(registry, low, 5) && insert(registry, late, 5) && insert(registry, apart, 0));
  assert_false(insert(registry, low, 5) || insert(registry, low, 4));
  assert_true(insert(registry, best, 5));
  assert_int_equal(bm_registry_count(registry), 2);
  bool answer = false;
  bm_value five = {BM_REAL, .real = 5};
  assert_true(bm_registry_contains(registry, best, five, &answer, &error) && answer);
  assert_true(bm_registry_contains(registry, low, five, &answer, &error) && !answer);
  assert_true(bm_registry_covers(registry, low, five, &answer, &error) && answer);
  assert_false(
      bm_registry_insert(registry, low, (bm_value){BM_REAL, .real = 0.5}, &answer, &error));
  bm_registry_clear(registry);
  assert_true(insert(registry, low, 0));
  bm_registry_free(registry);
  bm_model_free(model);
}

/* How many of 1,000 equal rounds are sieved, if a sieve would leave `left` of 9,000 successors. */
static int count_sieved(Pace *pace, uint64_t left) {
  int count = 0;
  for (int round = 0; round < 1000; round++) {
    bool sieves = pace_next(pace).sieves;
    pace_learn(pace, 100, 9000, sieves ? left : 9000);
    count += sieves;
  }
  return count;
}

static void rounds_are_sieved_while_that_pays(void **state) {
  (void)state;
  Pace pace = {.node_size = 48, .width = 1000};
  assert_int_equal(count_sieved(&pace, 900), 1000);
  assert_in_range(count_sieved(&pace, 9000), 2, 10);
  assert_in_range(count_sieved(&pace, 900), 850, 999);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(rounds_are_sieved_while_that_pays),
      cmocka_unit_test(a_new_node_evicts_all_that_it_covers),
      cmocka_unit_test(selection_and_the_heap_agree_with_sorting),
      cmocka_unit_test(a_layer_keeps_exactly_the_best),
      cmocka_unit_test(big_blocks_keep_their_contents_and_their_count),
      cmocka_unit_test(the_public_registry_follows_preferences),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
