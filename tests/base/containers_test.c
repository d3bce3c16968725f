#include "base/bitset.h"
#include "base/hash.h"
#include "base/map.h"
#include "base/memory.h"
#include "base/vector.h"
#include "support/random.h"
#include "support/test.h"

static bool is_filled(const unsigned char *bytes, size_t size, unsigned char byte) {
  for (size_t i = 0; i < size; i++) {
    if (bytes[i] != byte) return false;
  }
  return true;
}

TEST(arena_blocks_are_zeroed_aligned_and_apart) {
  enum { BLOCKS = 250 };
  Arena arena = {0};
  Random random = {.seed = 1};
  unsigned char *blocks[BLOCKS];
  size_t sizes[BLOCKS];
  for (size_t i = 0; i < BLOCKS; i++) {
    sizes[i] = random_below(&random, i % 50 == 49 ? 600000 : 300);
    blocks[i] = arena_allocate(&arena, sizes[i], 1);
    assert_true(blocks[i] && (uintptr_t)blocks[i] % 8 == 0 && is_filled(blocks[i], sizes[i], 0));
    memset(blocks[i], (int)i + 1, sizes[i]);
  }
  for (size_t i = 0; i < BLOCKS; i++)
    assert_true(is_filled(blocks[i], sizes[i], (unsigned char)(i + 1)));
  arena_free(&arena);
  assert_int_equal(arena.size, 0);
  assert_string_equal(arena_string(&arena, "abcdef", 3), "abc");
  assert_non_null(arena_copy(&arena, NULL, 0, 8));
  assert_null(arena_allocate(&arena, SIZE_MAX / 2, 4));
  assert_null(arena_allocate(&arena, SIZE_MAX - 2, 1));
  arena_free(&arena);
}

TEST(a_vector_keeps_its_items_when_it_cannot_grow) {
  VECTOR(size_t) vector = {0};
  for (size_t i = 0; i < 1000; i++) assert_true(VECTOR_PUSH(&vector, i * i));
  assert_false(VECTOR_RESERVE(&vector, SIZE_MAX / 4));
  for (size_t i = 0; i < 1000; i++) assert_int_equal(vector.items[i], i * i);
  VECTOR_FREE(&vector);
  assert_true(!vector.items && !vector.count && !vector.capacity);
}

TEST(a_map_tells_keys_apart_and_never_moves_an_entry) {
  enum { KEYS = 5000 };
  Map map = {0};
  assert_null(map_find(&map, "", 0));
  static const char ZEROS[20] = {0};
  for (size_t size = 0; size <= sizeof ZEROS; size++) map_insert(&map, ZEROS, size)->number = size;
  const MapEntry *empty = map_find(&map, NULL, 0);
  for (Word key = 1; key <= KEYS; key++) map_insert(&map, &key, sizeof key)->number += 3 * key;
  for (Word key = 1; key <= KEYS; key++)
    assert_int_equal(map_insert(&map, &key, sizeof key)->number, 3 * key);
  for (size_t size = 0; size <= sizeof ZEROS; size++)
    assert_int_equal(map_find(&map, ZEROS, size)->number, size);
  assert_int_equal(map.count, KEYS + sizeof ZEROS + 1);
  assert_ptr_equal(map_find(&map, NULL, 0), empty);
  assert_null(map_find(&map, &(Word){KEYS + 1}, sizeof(Word)));
  map_free(&map);
  assert_null(map_find(&map, NULL, 0));
}

TEST(bit_sets_agree_with_arrays_of_flags) {
  Random random = {.seed = 2};
  for (size_t capacity = 0; capacity <= 200; capacity++) {
    Word set[4] = {0}, full[4] = {0};
    bool flags[200] = {0};
    size_t words = bitset_words(capacity), count = 0, listed = 0;
    for (size_t i = 0; i < 2 * capacity; i++) {
      size_t member = random_below(&random, capacity);
      flags[member] = random_chance(&random, 50);
      (flags[member] ? bitset_insert : bitset_remove)(set, member);
    }
    for (size_t i = 0; i < capacity; i++) {
      assert_int_equal(bitset_has(set, i), flags[i]);
      count += flags[i];
    }
    FOR_EACH_MEMBER (member, set, words) listed += flags[member] ? 1 : 1000;
    assert_true(listed == count && bitset_count(set, words) == count);
    for (size_t i = 0; i < LENGTH(full); i++) full[i] = bitset_full_word(capacity, i);
    assert_int_equal(bitset_count(full, LENGTH(full)), capacity);
    assert_int_equal(bitset_next(full, LENGTH(full), capacity), SIZE_MAX);
  }
}

/* States differ in a few bits at any position, and tables index by either end of the hash. */
TEST(hashes_spread_keys_that_differ_in_few_bits) {
  enum { BUCKETS = 256, KEYS = 64 * BUCKETS };
  for (unsigned shift = 0; shift <= 50; shift += 10) {
    size_t low[BUCKETS] = {0}, high[BUCKETS] = {0};
    for (Word key = 0; key < KEYS; key++) {
      Word hash = hash_words((Word[]){7, key << shift}, 2);
      assert_true(++low[hash % BUCKETS] < 4 * KEYS / BUCKETS &&
                  ++high[hash >> 56] < 4 * KEYS / BUCKETS);
    }
  }
}

TEST(a_block_keeps_its_bytes_across_every_size) {
  static const size_t SIZES[] = {100,           5000,          1 << 20, 5 << 20,
                                 (1 << 20) + 1, (1 << 20) - 1, 3 << 20, 50};
  Budget budget = {0};
  unsigned char *block = budget_allocate(&budget, SIZES[0]);
  assert_true(is_filled(block, SIZES[0], 0));
  for (size_t i = 1; i < LENGTH(SIZES); i++) {
    memset(block, (int)i, SIZES[i - 1]);
    block = budget_resize(&budget, block, SIZES[i - 1], SIZES[i]);
    assert_true(
        is_filled(block, SIZES[i] < SIZES[i - 1] ? SIZES[i] : SIZES[i - 1], (unsigned char)i));
    assert_in_range(budget.used, SIZES[i], SIZES[i] + (2 << 20));
  }
  budget_free(&budget, block, SIZES[LENGTH(SIZES) - 1]);
  assert_int_equal(budget.used, 0);
}

TEST(a_refusal_leaves_the_block_and_the_count) {
  Budget budget = {.limit = 1000};
  unsigned char *block = budget_allocate(&budget, 600);
  memset(block, 9, 600);
  assert_null(budget_allocate(&budget, 401));
  assert_null(budget_allocate(&budget, SIZE_MAX));
  assert_null(budget_resize(&budget, block, 600, 1001));
  assert_true(budget.used == 600 && is_filled(block, 600, 9));
  block = budget_resize(&budget, block, 600, 1000);
  assert_non_null(block);
  budget_free(&budget, block, 1000);
  budget_free(&budget, NULL, 77);
  assert_int_equal(budget.used, 0);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(arena_blocks_are_zeroed_aligned_and_apart),
      cmocka_unit_test(a_vector_keeps_its_items_when_it_cannot_grow),
      cmocka_unit_test(a_map_tells_keys_apart_and_never_moves_an_entry),
      cmocka_unit_test(bit_sets_agree_with_arrays_of_flags),
      cmocka_unit_test(hashes_spread_keys_that_differ_in_few_bits),
      cmocka_unit_test(a_block_keeps_its_bytes_across_every_size),
      cmocka_unit_test(a_refusal_leaves_the_block_and_the_count),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
