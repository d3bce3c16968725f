/* Labeling: best-first by the resources in lexicographic order, then by f. Where resources only get
 * worse along a path, a state is then expanded after all that could dominate it. */
#include "search/solvers.h"
#include "search/tree.h"

enum { LEAST_SWEEP_INTERVAL = 64 };

/* The order cannot be read from the stored node, which may be evicted while its label waits. */
typedef struct Label {
  Ticket ticket;
  Rank order[]; /* the resource words, then the node's key */
} Label;

typedef struct Labeling {
  Tree tree;
  size_t order_words, label_size;
  NodeBuffer heap; /* binary, of labels */
  size_t count, work, sweep_after;
} Labeling;

static Label *label_at(const Labeling *labeling, size_t index) {
  return (Label *)(void *)(labeling->heap.start + index * labeling->label_size);
}

static bool precedes(const Labeling *labeling, size_t a, size_t b) {
  const Rank *first = label_at(labeling, a)->order, *second = label_at(labeling, b)->order;
  size_t i = 0;
  while (i + 1 < labeling->order_words && first[i] == second[i]) i++;
  return first[i] < second[i];
}

static void copy_label(Labeling *labeling, size_t to, size_t from) {
  memmove(label_at(labeling, to), label_at(labeling, from), labeling->label_size);
}

/* Adds to the heap the label at `from`, which lies beyond the heap's next place. */
static void sift_up(Labeling *labeling, size_t from) {
  size_t at = labeling->count++;
  for (; at && precedes(labeling, from, (at - 1) / 2); at = (at - 1) / 2) {
    copy_label(labeling, at, (at - 1) / 2);
  }
  copy_label(labeling, at, from);
}

static Ticket pop(Labeling *labeling) {
  Ticket top = label_at(labeling, 0)->ticket;
  size_t last = --labeling->count, at = 0;
  for (size_t child; (child = 2 * at + 1) < last; at = child) {
    child += child + 1 < last && precedes(labeling, child + 1, child);
    if (!precedes(labeling, child, last)) break;
    copy_label(labeling, at, child);
  }
  copy_label(labeling, at, last);
  return top;
}

static bool push(Labeling *labeling, Open open, bm_error *error) {
  StateShape shape = labeling->tree.registry.shape;
  size_t spare = labeling->count + 1, resources = shape.words - shape.key_words;
  if (!nodes_reserve(&labeling->heap, (spare + 1) * labeling->label_size, error)) return false;
  const Word *words = registry_redeem(&labeling->tree.registry, open.ticket)->state;
  Label *label = label_at(labeling, spare);
  label->ticket = open.ticket;
  for (size_t i = 0; i < resources; i++) {
    /* A subset is the lesser when its words are read without a sign. */
    Word sign = i < shape.number_resources ? 0 : (Word)1 << 63;
    label->order[i] = (Rank)(words[shape.key_words + i] ^ sign);
  }
  label->order[resources] = open.key.first;
  label->order[resources + 1] = open.key.second;
  sift_up(labeling, spare);
  return true;
}

static bool keep_children(Labeling *labeling, bm_error *error) {
  Opens *children = &labeling->tree.children;
  for (size_t i = 0; i < children->count; i++) {
    if (!push(labeling, children->items[i], error)) return false;
  }
  labeling->work += children->count;
  children->count = 0;
  return true;
}

/* Drops the labels that are no longer wanted, and raises the bound by the rest. */
static void sweep(Labeling *labeling) {
  Tree *tree = &labeling->tree;
  Rank least = tree_least_f(tree, tree->children.items, tree->children.count);
  size_t end = labeling->count;
  labeling->count = 0;
  for (size_t i = 0; i < end; i++) {
    const Node *node = tree_node(tree, (Open){.ticket = label_at(labeling, i)->ticket});
    if (!node) continue;
    least = least_rank(least, node->f);
    copy_label(labeling, end, i);
    sift_up(labeling, end);
  }
  tree_raise_bound(tree, least);
  labeling->work = 0;
  labeling->sweep_after = labeling->count + LEAST_SWEEP_INTERVAL;
}

static bool start(Search *search, void *self, bm_error *error) {
  Labeling *labeling = self;
  labeling->order_words = search->traits.shape.words - search->traits.shape.key_words + 2;
  labeling->label_size = sizeof(Label) + labeling->order_words * sizeof(Rank);
  labeling->heap.budget = &search->budget;
  return tree_start(&labeling->tree, search, error) && keep_children(labeling, error);
}

static bool step(Search *search, void *self, bm_error *error) {
  Labeling *labeling = self;
  const Node *node = tree_node(&labeling->tree, (Open){.ticket = pop(labeling)});
  if (node && !(tree_expand(&labeling->tree, node, error) && keep_children(labeling, error))) {
    return false;
  }
  if (++labeling->work >= labeling->sweep_after) sweep(labeling);
  if (!labeling->count) search_exhausted(search);
  return true;
}

static bool finish(Search *search, void *self, bm_error *error) {
  (void)search;
  (void)error;
  sweep(self);
  return true;
}

static void release(Search *search, void *self) {
  (void)search;
  Labeling *labeling = self;
  tree_free(&labeling->tree);
  node_buffer_free(&labeling->heap);
}

const Solver labeling_solver = {sizeof(Labeling), start, step, finish, release};
