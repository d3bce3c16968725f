/* A fractional knapsack over items that are sorted once. The memo has the last set asked about, in
 * packing order and with the totals of each block of items. The next set mostly differs from it in
 * a member or two. */
#include <math.h>

#include "compile/facts.h"
#include "engine/shortcuts.h"

enum { ITEM_LIMIT = 1 << 16, BLOCK = 16 };

typedef struct Item {
  double ratio, value, weight;
  size_t position, member;
  size_t next; /* 1 more than the index of the member's next item, or 0 */
} Item;

typedef struct Knapsack {
  Shortcut shortcut;
  size_t count;
  size_t block_count; /* 0 if sums depend on their order */
  size_t *firsts;     /* for each member, like Item.next */
  Item items[];       /* in packing order */
} Knapsack;

typedef struct Load {
  double value, weight;
} Load;

typedef struct Memo {
  Word *members, *present; /* the set, and the indices of its items */
  Load *blocks;
} Memo;

static int packing_order(const void *left, const void *right) {
  const Item *a = left, *b = right;
  if (isnan(a->ratio) != isnan(b->ratio)) return isnan(a->ratio) ? 1 : -1;
  if (a->ratio < b->ratio || a->ratio > b->ratio) return a->ratio < b->ratio ? -1 : 1;
  return (a->position > b->position) - (a->position < b->position);
}

static void add_item(Knapsack *knapsack, size_t member, double value, double weight) {
  knapsack->items[knapsack->count] =
      (Item){weight / value, value, weight, knapsack->count, member, 0};
  knapsack->count++;
}

static bool read_real(const Table *table, Word index, double *real) {
  const Word *entry = table_entry(table, &index, 1);
  if (entry) *real = table->type == BM_REAL ? word_to_real(*entry) : (double)(int64_t)*entry;
  return entry != NULL;
}

static void add_items(Knapsack *knapsack, const Expr *expr) {
  size_t capacity = expr->operands[0]->head.capacity;
  for (size_t member = 0; expr->head.op == BM_OP_KNAPSACK && member < capacity; member++) {
    double value = 0, weight = 0;
    if (read_real(expr->head.table, member, &value) &&
        read_real(expr->head.second_table, member, &weight)) {
      add_item(knapsack, member, value, weight);
    } else {
      bitset_insert(knapsack->shortcut.unknown, member);
    }
  }
  for (size_t i = 2; i < expr->count; i += 3) {
    if (listed_constant(expr, i) >= capacity) continue;
    add_item(knapsack, listed_constant(expr, i), word_to_real(listed_constant(expr, i + 1)),
             word_to_real(listed_constant(expr, i + 2)));
  }
}

static bool adds_exactly(double real, size_t count) {
  Word word = word_from_real(real);
  return facts_sum_is_exact(BM_REAL, facts_of_value(BM_REAL, 0, &word), (double)count);
}

/* Taking such weights from a room is exact too, unless the room is so large that all fit anyway. */
static bool packs_by_blocks(const Knapsack *knapsack) {
  for (const Item *item = knapsack->items; item < knapsack->items + knapsack->count; item++) {
    if (item->weight < 0 || !adds_exactly(item->weight, knapsack->count) ||
        !adds_exactly(item->value, knapsack->count)) {
      return false;
    }
  }
  return true;
}

static void toggle(const Knapsack *knapsack, Memo memo, size_t member, double sign) {
  for (size_t link = knapsack->firsts[member]; link; link = knapsack->items[link - 1].next) {
    size_t index = link - 1;
    memo.present[index / 64] ^= (Word)1 << index % 64;
    if (!knapsack->block_count) continue;
    memo.blocks[index / BLOCK].value += sign * knapsack->items[index].value;
    memo.blocks[index / BLOCK].weight += sign * knapsack->items[index].weight;
  }
}

static void follow(const Knapsack *knapsack, Memo memo, const Word *set) {
  for (size_t i = 0; i < knapsack->shortcut.set_words; i++) {
    for (Word changed = set[i] ^ memo.members[i]; changed; changed &= changed - 1) {
      size_t bit = (size_t)__builtin_ctzll(changed);
      toggle(knapsack, memo, i * 64 + bit, (double)(int)(set[i] >> bit & 1) * 2 - 1);
    }
    memo.members[i] = set[i];
  }
}

static double fill(const Knapsack *knapsack, Memo memo, double room) {
  double total = 0;
  size_t block = 0, words = bitset_words(knapsack->count);
  for (; block < knapsack->block_count && memo.blocks[block].weight < room; block++) {
    total += memo.blocks[block].value;
    room -= memo.blocks[block].weight;
  }
  Word from = ~(Word)0 << block * BLOCK % 64;
  for (size_t i = block * BLOCK / 64; i < words; i++, from = ~(Word)0) {
    for (Word rest = memo.present[i] & from; rest; rest &= rest - 1) {
      const Item *item = &knapsack->items[i * 64 + (size_t)__builtin_ctzll(rest)];
      if (!(room > 0)) return total;
      if (item->weight > room) return total + item->value * (room / item->weight);
      total += item->value;
      room -= item->weight;
    }
  }
  return total;
}

static bool pack(const Shortcut *shortcut, const Word *operands, void *room, Word *result) {
  const Knapsack *knapsack = (const Knapsack *)shortcut;
  Memo memo = {.members = room, .present = (Word *)room + shortcut->set_words};
  memo.blocks = (Load *)(void *)(memo.present + bitset_words(knapsack->count));
  follow(knapsack, memo, operands);
  *result = word_from_real(fill(knapsack, memo, word_to_real(operands[shortcut->set_words])));
  return true;
}

Shortcut *knapsack_shortcut(const Expr *expr) {
  size_t capacity = expr->operands[0]->head.capacity;
  size_t most = expr->head.op == BM_OP_KNAPSACK ? capacity : expr->count / 3;
  if (most > ITEM_LIMIT || capacity > ITEM_LIMIT) return NULL;
  Knapsack *knapsack = shortcut_allocate(
      expr, 2, sizeof *knapsack + most * sizeof(Item) + capacity * sizeof(size_t));
  if (!knapsack) return NULL;
  knapsack->firsts = (size_t *)(void *)(knapsack->items + most);
  add_items(knapsack, expr);
  qsort(knapsack->items, knapsack->count, sizeof(Item), packing_order);
  for (size_t i = 0; i < knapsack->count; i++) {
    size_t *first = &knapsack->firsts[knapsack->items[i].member];
    knapsack->items[i].next = *first;
    *first = i + 1;
  }
  if (packs_by_blocks(knapsack)) knapsack->block_count = (knapsack->count + BLOCK - 1) / BLOCK;
  Shortcut *shortcut = &knapsack->shortcut;
  shortcut->answer = pack;
  shortcut->memo_words = shortcut->set_words + bitset_words(knapsack->count) +
                         knapsack->block_count * sizeof(Load) / sizeof(Word);
  return shortcut;
}
