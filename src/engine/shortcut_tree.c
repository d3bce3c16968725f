/* A minimum spanning tree over a matrix of weights that is gathered once. */
#include <math.h>

#include "compile/layout.h"
#include "engine/shortcuts.h"

enum { NODE_LIMIT = 1024 };

/* A weight coded to compare as an integer. */
typedef int64_t Key;
static const Key NO_EDGE = INT64_MAX;

typedef struct Tree {
  Shortcut shortcut;
  bool is_real;
  size_t count; /* of nodes */
  Key keys[];   /* a symmetric matrix */
} Tree;

/* False for a weight that could make the sum fail. */
static bool offer_edge(Tree *tree, Word from, Word to, Word weight) {
  double size = fabs(tree->is_real ? word_to_real(weight) : (double)(int64_t)weight);
  if (!(size < (tree->is_real ? INFINITY : 0x1p52))) return false;
  Key key =
      (Key)(tree->is_real ? order_real_bits(word_from_real(word_to_real(weight) + 0.0)) : weight);
  Key *known = &tree->keys[from * tree->count + to];
  if (key < *known) *known = tree->keys[to * tree->count + from] = key;
  return true;
}

static bool read_tables(Tree *tree, const Expr *expr) {
  const Table *weights = expr->head.table, *usable = expr->head.second_table;
  for (Word node = 0; node < tree->count; node++) {
    Word ends[] = {node, node};
    bool is_covered = table_entry(weights, ends, 2) && (!usable || table_entry(usable, ends, 2));
    if (!is_covered) bitset_insert(tree->shortcut.unknown, node);
  }
  for (Word pair = 0; pair < tree->count * tree->count; pair++) {
    Word ends[] = {pair / tree->count, pair % tree->count};
    if (ends[0] == ends[1] || bitset_has(tree->shortcut.unknown, ends[0]) ||
        bitset_has(tree->shortcut.unknown, ends[1]) || (usable && !*table_entry(usable, ends, 2))) {
      continue;
    }
    if (!offer_edge(tree, ends[0], ends[1], *table_entry(weights, ends, 2))) return false;
  }
  return true;
}

static bool read_edges(Tree *tree, const Expr *expr) {
  for (size_t i = 1; i < expr->count; i += 4) {
    Word from = listed_constant(expr, i), to = listed_constant(expr, i + 1);
    if (from >= tree->count || to >= tree->count || !listed_constant(expr, i + 3)) continue;
    if (!offer_edge(tree, from, to, listed_constant(expr, i + 2))) return false;
  }
  return true;
}

/* Reals are added in ascending order, which every minimum tree shares. */
static Word sum_keys(const Tree *tree, Key *keys, size_t count) {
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
static bool span(const Shortcut *shortcut, const Word *set, void *memo, Word *result) {
  (void)memo;
  const Tree *tree = (const Tree *)shortcut;
  uint32_t nodes[NODE_LIMIT];
  Key nearest[NODE_LIMIT];
  size_t count = 0;
  FOR_EACH_MEMBER (member, set, shortcut->set_words) {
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

Shortcut *spanning_tree_shortcut(const Expr *expr) {
  size_t nodes = expr->operands[0]->head.capacity;
  if (nodes > NODE_LIMIT) return NULL;
  Tree *tree = shortcut_allocate(expr, 1, sizeof *tree + nodes * nodes * sizeof(Key));
  if (!tree) return NULL;
  tree->shortcut.answer = span;
  tree->is_real = expr->head.type == BM_REAL;
  tree->count = nodes;
  for (size_t i = 0; i < nodes * nodes; i++) tree->keys[i] = NO_EDGE;
  if ((expr->head.op == BM_OP_SPANNING_TREE ? read_tables : read_edges)(tree, expr))
    return &tree->shortcut;
  free(tree);
  return NULL;
}
