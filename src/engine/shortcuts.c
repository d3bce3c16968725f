#include "engine/shortcuts.h"

#include <math.h>

#include "compile/layout.h"

enum { NODE_LIMIT = 1024, ITEM_LIMIT = 1 << 16 };

typedef struct Item {
  double ratio, value, weight;
  size_t position, member;
} Item;

/* A weight coded to compare as an integer. */
typedef int64_t Key;
static const Key NO_EDGE = INT64_MAX;

struct Shortcut {
  bool is_tree, is_real;
  size_t set_words;
  size_t count;  /* of nodes or of items */
  Word *unknown; /* the members that the tables do not cover */
  Key *keys;     /* a symmetric matrix */
  Item *items;   /* in packing order */
  Word room[];
};

static Shortcut *allocate(const Expr *expr, size_t count, size_t data_size) {
  size_t words = expr_words(expr->operands[0]);
  Shortcut *shortcut = calloc(1, sizeof *shortcut + words * sizeof(Word) + data_size);
  if (!shortcut) return NULL;
  *shortcut = (Shortcut){.is_real = expr->head.type == BM_REAL,
                         .set_words = words,
                         .count = count,
                         .unknown = shortcut->room,
                         .keys = (Key *)(shortcut->room + words),
                         .items = (Item *)(shortcut->room + words)};
  return shortcut;
}

static bool has_constant_list(const Expr *expr, size_t first) {
  for (size_t i = first; i < expr->count; i++) {
    if (expr->operands[i]->head.op != BM_OP_CONSTANT) return false;
  }
  return true;
}

static Word listed(const Expr *expr, size_t index) { return *expr->operands[index]->head.constant; }

/* ---- Spanning trees ---- */

/* False for a weight that could make the sum fail. */
static bool offer_edge(Shortcut *tree, Word from, Word to, Word weight) {
  double size = fabs(tree->is_real ? word_to_real(weight) : (double)(int64_t)weight);
  if (!(size < (tree->is_real ? INFINITY : 0x1p52))) return false;
  Key key =
      (Key)(tree->is_real ? order_real_bits(word_from_real(word_to_real(weight) + 0.0)) : weight);
  Key *known = &tree->keys[from * tree->count + to];
  if (key < *known) *known = tree->keys[to * tree->count + from] = key;
  return true;
}

static bool read_tables(Shortcut *tree, const Expr *expr) {
  const Table *weights = expr->head.table, *usable = expr->head.second_table;
  for (Word node = 0; node < tree->count; node++) {
    Word ends[] = {node, node};
    bool is_covered = table_entry(weights, ends, 2) && (!usable || table_entry(usable, ends, 2));
    if (!is_covered) bitset_insert(tree->unknown, node);
  }
  for (Word pair = 0; pair < tree->count * tree->count; pair++) {
    Word ends[] = {pair / tree->count, pair % tree->count};
    if (ends[0] == ends[1] || bitset_has(tree->unknown, ends[0]) ||
        bitset_has(tree->unknown, ends[1]) || (usable && !*table_entry(usable, ends, 2))) {
      continue;
    }
    if (!offer_edge(tree, ends[0], ends[1], *table_entry(weights, ends, 2))) return false;
  }
  return true;
}

static bool read_edges(Shortcut *tree, const Expr *expr) {
  for (size_t i = 1; i < expr->count; i += 4) {
    Word from = listed(expr, i), to = listed(expr, i + 1);
    if (from >= tree->count || to >= tree->count || !listed(expr, i + 3)) continue;
    if (!offer_edge(tree, from, to, listed(expr, i + 2))) return false;
  }
  return true;
}

static Shortcut *new_tree(const Expr *expr) {
  size_t nodes = expr->operands[0]->head.capacity;
  if (nodes > NODE_LIMIT || !has_constant_list(expr, 1)) return NULL;
  Shortcut *tree = allocate(expr, nodes, nodes * nodes * sizeof(Key));
  if (!tree) return NULL;
  tree->is_tree = true;
  for (size_t i = 0; i < nodes * nodes; i++) tree->keys[i] = NO_EDGE;
  if ((expr->head.op == BM_OP_SPANNING_TREE ? read_tables : read_edges)(tree, expr)) return tree;
  free(tree);
  return NULL;
}

/* Reals are added in ascending order, which every minimum tree shares. */
static Word sum_keys(const Shortcut *tree, Key *keys, size_t count) {
  Key whole = 0;
  double real = 0;
  for (size_t i = 0; i < count && !tree->is_real; i++) whole += keys[i];
  if (!tree->is_real) return (Word)whole;
  for (size_t i = 1; i < count; i++) {
    Key key = keys[i];
    size_t at = i;
    for (; at && key < keys[at - 1]; at--) keys[at] = keys[at - 1];
    keys[at] = key;
  }
  for (size_t i = 0; i < count; i++) real += word_to_real(order_real_bits((Word)keys[i]));
  return word_from_real(real);
}

/* Prim's method. The nodes from `outside` on are in the tree, the newest first. */
static bool span(const Shortcut *tree, const Word *set, Word *result) {
  uint32_t nodes[NODE_LIMIT];
  Key nearest[NODE_LIMIT];
  size_t count = 0;
  FOR_EACH_MEMBER (member, set, tree->set_words) {
    nodes[count] = (uint32_t)member;
    nearest[count++] = NO_EDGE;
  }
  size_t edges = count ? count - 1 : 0;
  for (size_t outside = edges; outside > 0; outside--) {
    const Key *row = tree->keys + nodes[outside] * tree->count;
    Key least = NO_EDGE;
    size_t best = 0;
    for (size_t i = 0; i < outside; i++) {
      Key key = nearest[i] = row[nodes[i]] < nearest[i] ? row[nodes[i]] : nearest[i];
      best = key < least ? i : best;
      least = key < least ? key : least;
    }
    if (least == NO_EDGE) return false;
    uint32_t joined = nodes[best];
    nodes[best] = nodes[outside - 1];
    nearest[best] = nearest[outside - 1];
    nodes[outside - 1] = joined;
    nearest[outside - 1] = least;
  }
  *result = sum_keys(tree, nearest, edges);
  return true;
}

/* ---- Knapsacks ---- */

static int packing_order(const void *left, const void *right) {
  const Item *a = left, *b = right;
  if (isnan(a->ratio) != isnan(b->ratio)) return isnan(a->ratio) ? 1 : -1;
  if (a->ratio < b->ratio || a->ratio > b->ratio) return a->ratio < b->ratio ? -1 : 1;
  return (a->position > b->position) - (a->position < b->position);
}

static void add_item(Shortcut *knapsack, size_t member, double value, double weight) {
  knapsack->items[knapsack->count] = (Item){weight / value, value, weight, knapsack->count, member};
  knapsack->count++;
}

static bool read_real(const Table *table, Word index, double *real) {
  const Word *entry = table_entry(table, &index, 1);
  if (entry) *real = table->type == BM_REAL ? word_to_real(*entry) : (double)(int64_t)*entry;
  return entry != NULL;
}

static Shortcut *new_knapsack(const Expr *expr) {
  size_t capacity = expr->operands[0]->head.capacity;
  size_t most = expr->head.op == BM_OP_KNAPSACK ? capacity : expr->count / 3;
  if (most > ITEM_LIMIT || !has_constant_list(expr, 2)) return NULL;
  Shortcut *knapsack = allocate(expr, 0, most * sizeof(Item));
  if (!knapsack) return NULL;
  for (size_t member = 0; expr->head.op == BM_OP_KNAPSACK && member < capacity; member++) {
    double value = 0, weight = 0;
    if (read_real(expr->head.table, member, &value) &&
        read_real(expr->head.second_table, member, &weight)) {
      add_item(knapsack, member, value, weight);
    } else {
      bitset_insert(knapsack->unknown, member);
    }
  }
  for (size_t i = 2; i < expr->count; i += 3) {
    if (listed(expr, i) >= capacity) continue;
    add_item(knapsack, listed(expr, i), word_to_real(listed(expr, i + 1)),
             word_to_real(listed(expr, i + 2)));
  }
  qsort(knapsack->items, knapsack->count, sizeof(Item), packing_order);
  return knapsack;
}

static Word pack(const Shortcut *knapsack, const Word *set, double room) {
  double total = 0;
  const Item *end = knapsack->items + knapsack->count;
  for (const Item *item = knapsack->items; item < end && room > 0; item++) {
    if (!bitset_has(set, item->member)) continue;
    if (item->weight > room) return word_from_real(total + item->value * (room / item->weight));
    total += item->value;
    room -= item->weight;
  }
  return word_from_real(total);
}

Shortcut *shortcut_new(const Expr *expr) {
  switch (expr->head.op) {
  case BM_OP_SPANNING_TREE:
  case BM_OP_SPANNING_TREE_OF_EDGES: return new_tree(expr);
  case BM_OP_KNAPSACK:
  case BM_OP_KNAPSACK_OF_ITEMS: return new_knapsack(expr);
  default: return NULL;
  }
}

bool shortcut_value(const Shortcut *shortcut, const Word *operands, Word *result) {
  for (size_t i = 0; i < shortcut->set_words; i++) {
    if (operands[i] & shortcut->unknown[i]) return false;
  }
  if (shortcut->is_tree) return span(shortcut, operands, result);
  *result = pack(shortcut, operands, word_to_real(operands[shortcut->set_words]));
  return true;
}
