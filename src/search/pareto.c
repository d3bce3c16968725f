#include "search/pareto.h"

#include "search/select.h"

enum {
  LEAF_ROOM = 16,
  LEAST_BALANCED = 4 * LEAF_ROOM, /* a lighter cell may lean as it likes */
  MOST_DEPTH = 128                /* no child has over 4/5 of a weight, which is below 2^32 */
};

/* A node's figures are its g and then its resource words. */
typedef struct Cell {
  uint32_t weight; /* the entries that it was built with, and all that came since */
  uint32_t live;   /* of a leaf or a root: the entries that it has now */
  uint32_t axis;   /* the figure that it splits by */
  bool is_leaf;
  union {
    uint32_t entries[LEAF_ROOM];
    struct {
      Rank split; /* a new entry with a lesser figure goes to the first child */
      uint32_t children[2];
    };
  };
  Word corners[]; /* the best of each figure, then the worst; evictions leave them too wide */
} Cell;

typedef enum Direction { COVERING, COVERED } Direction;

static inline size_t figure_count(const NodeArray *nodes) {
  return 1 + nodes->shape.words - nodes->shape.key_words;
}

static inline size_t cell_words(const NodeArray *nodes) {
  return sizeof(Cell) / sizeof(Word) + 2 * figure_count(nodes);
}

static inline Cell *cell_at(const Forest *forest, const NodeArray *nodes, uint32_t cell) {
  return (Cell *)(void *)(forest->cells.items + cell * cell_words(nodes));
}

static inline const Node *member(const NodeArray *nodes, uint32_t entry) {
  return node_at(nodes->first, entry * nodes->stride);
}

static inline Rank figure(const NodeArray *nodes, const Node *node, size_t axis) {
  return axis ? (Rank)node->state[nodes->shape.key_words + axis - 1] : node->g;
}

/* ---- Searching ---- */

/* Whether these figures cover the node, or are covered by it. */
SPECIALISED bool relates(Rank g, const Word *resources, const Node *node, Direction direction,
                         StateShape shape) {
  const Word *own = node->state + shape.key_words;
  return direction == COVERING ? (g <= node->g) & resources_cover(resources, own, shape)
                               : (node->g <= g) & resources_cover(own, resources, shape);
}

/* The cells that a search has yet to look at. */
typedef struct Descent {
  uint32_t cells[MOST_DEPTH];
  size_t count;
} Descent;

/* The next leaf that may have entries in that relation to the node, or NULL. */
SPECIALISED Cell *next_leaf(const Forest *forest, const NodeArray *nodes, Descent *descent,
                            const Node *node, Direction direction) {
  while (descent->count) {
    Cell *cell = cell_at(forest, nodes, descent->cells[--descent->count]);
    if (cell->is_leaf) return cell;
    /* A cover is likeliest near the node, so its own side comes off the stack first. */
    size_t near = figure(nodes, node, cell->axis) >= cell->split;
    for (size_t i = 0; i < 2; i++) {
      uint32_t child = cell->children[near ^ i ^ 1];
      const Word *corner = cell_at(forest, nodes, child)->corners + direction * figure_count(nodes);
      descent->cells[descent->count] = child;
      descent->count += relates((Rank)corner[0], corner + 1, node, direction, nodes->shape);
    }
  }
  return NULL;
}

/* The places in the leaf of the entries in that relation to the node, as a set. */
SPECIALISED unsigned scan(const Cell *leaf, const NodeArray *nodes, const Node *node,
                          Direction direction) {
  unsigned found = 0;
  for (unsigned i = 0; i < leaf->live; i++) {
    const Node *other = member(nodes, leaf->entries[i]);
    const Word *resources = other->state + nodes->shape.key_words;
    found |= (unsigned)relates(other->g, resources, node, direction, nodes->shape) << i;
  }
  return found;
}

SPECIALISED uint32_t find_cover(const Forest *forest, NodeArray nodes, uint32_t root,
                                const Node *node) {
  Descent descent;
  descent.cells[0] = root;
  descent.count = 1;
  for (const Cell *leaf; (leaf = next_leaf(forest, &nodes, &descent, node, COVERING));) {
    unsigned found = scan(leaf, &nodes, node, COVERING);
    if (found) return leaf->entries[__builtin_ctz(found)];
  }
  return NO_ENTRY;
}

SPECIALISED void evict(Forest *forest, NodeArray nodes, uint32_t root, const Node *node) {
  Descent descent;
  descent.cells[0] = root;
  descent.count = 1;
  for (Cell *leaf; (leaf = next_leaf(forest, &nodes, &descent, node, COVERED));) {
    for (unsigned found = scan(leaf, &nodes, node, COVERED); found;) {
      int last = 31 - __builtin_clz(found);
      found ^= 1U << last;
      forest->members.items[forest->members.count++] = leaf->entries[last];
      leaf->entries[last] = leaf->entries[--leaf->live];
    }
  }
}

/* Runs CALL(nodes) with the number of resources as a constant, if it is small. */
#define NUMBERS_CASE(CALL, nodes, numbers)                                                         \
  case numbers:                                                                                    \
    CALL(((NodeArray){                                                                             \
        (nodes)->first,                                                                            \
        (nodes)->stride,                                                                           \
        {(nodes)->shape.key_words + (numbers), (nodes)->shape.key_words, numbers, 0}}));           \
    break
#define BY_NUMBERS(CALL, nodes)                                                                    \
  switch ((nodes)->shape.set_resource_words ? 0 : (nodes)->shape.number_resources) {               \
    NUMBERS_CASE(CALL, nodes, 1);                                                                  \
    NUMBERS_CASE(CALL, nodes, 2);                                                                  \
    NUMBERS_CASE(CALL, nodes, 3);                                                                  \
    NUMBERS_CASE(CALL, nodes, 4);                                                                  \
    NUMBERS_CASE(CALL, nodes, 5);                                                                  \
    NUMBERS_CASE(CALL, nodes, 6);                                                                  \
  default: CALL(*(nodes));                                                                         \
  }

uint32_t pareto_find_cover(const Forest *forest, const NodeArray *nodes, uint32_t root,
                           const Node *node) {
  uint32_t entry = NO_ENTRY;
#define FIND(shaped) entry = find_cover(forest, shaped, root, node)
  BY_NUMBERS(FIND, nodes)
  return entry;
}

/* ---- Building ---- */

/* For a tree of so many entries to be built anew. Each leaf is at least half full then. */
static bool reserve(Forest *forest, const NodeArray *nodes, size_t entries) {
  size_t cells = forest->used + entries / (LEAF_ROOM / 4) + 2;
  return cells < NO_ENTRY &&
         COUNTED_RESERVE(forest->budget, &forest->cells, cells * cell_words(nodes)) &&
         COUNTED_RESERVE(forest->budget, &forest->members, entries) &&
         COUNTED_RESERVE(forest->budget, &forest->values, entries);
}

static uint32_t take_cell(Forest *forest, const NodeArray *nodes) {
  if (!forest->vacant) return forest->used++;
  uint32_t cell = forest->vacant - 1;
  forest->vacant = cell_at(forest, nodes, cell)->children[0];
  return cell;
}

/* Moves the entries below a cell to `members`, and frees the cells below it. */
static void dissolve(Forest *forest, const NodeArray *nodes, const Cell *cell) {
  if (cell->is_leaf) {
    memcpy(forest->members.items + forest->members.count, cell->entries,
           cell->live * sizeof *cell->entries);
    forest->members.count += cell->live;
    return;
  }
  for (size_t i = 0; i < 2; i++) {
    Cell *child = cell_at(forest, nodes, cell->children[i]);
    dissolve(forest, nodes, child);
    child->children[0] = forest->vacant;
    forest->vacant = cell->children[i] + 1;
  }
}

static inline void widen(Cell *cell, const NodeArray *nodes, Rank g, const Word *resources) {
  size_t figures = figure_count(nodes), sets = 1 + nodes->shape.number_resources;
  Word *best = cell->corners, *worst = best + figures;
  for (size_t i = 0; i < sets; i++) {
    Rank value = i ? (Rank)resources[i - 1] : g;
    best[i] = (Word)least_rank((Rank)best[i], value);
    worst[i] = (Word)(value > (Rank)worst[i] ? value : (Rank)worst[i]);
  }
  for (size_t i = sets; i < figures; i++) {
    best[i] &= resources[i - 1];
    worst[i] |= resources[i - 1];
  }
}

static void fit_corners(Cell *cell, const NodeArray *nodes, const uint32_t *entries, size_t count) {
  size_t figures = figure_count(nodes);
  for (size_t i = 0; i < figures; i++) {
    bool is_number = i <= nodes->shape.number_resources;
    cell->corners[i] = is_number ? (Word)INT64_MAX : ~(Word)0;
    cell->corners[figures + i] = ~cell->corners[i];
  }
  for (size_t i = 0; i < count; i++) {
    const Node *node = member(nodes, entries[i]);
    widen(cell, nodes, node->g, node->state + nodes->shape.key_words);
  }
}

/* The figures take turns, since their scales cannot be compared; one that is constant is left out.
 * Sets are split as numbers, which gathers those that agree in their last members. */
static uint32_t next_axis(const Cell *cell, const NodeArray *nodes, uint32_t axis) {
  size_t figures = figure_count(nodes);
  for (size_t tries = 0; tries < figures; tries++) {
    axis = axis + 1 < figures ? axis + 1 : 0;
    if (cell->corners[axis] != cell->corners[figures + axis]) break;
  }
  return axis;
}

/* Puts the lesser half of the entries first, and gives the figure at which the other begins. */
static Rank halve(Forest *forest, const NodeArray *nodes, uint32_t *entries, size_t count,
                  size_t axis) {
  Rank *values = forest->values.items;
  for (size_t i = 0; i < count; i++) values[i] = figure(nodes, member(nodes, entries[i]), axis);
  size_t ties = count / 2, lesser = 0;
  Rank split = select_rank(values, count, &ties);
  for (size_t i = 0; i < count; i++) {
    uint32_t entry = entries[i];
    Rank value = figure(nodes, member(nodes, entry), axis);
    bool wins_tie = (value == split) & (ties > 0);
    ties -= wins_tie;
    entries[i] = entries[lesser];
    entries[lesser] = entry;
    lesser += (value < split) | wins_tie;
  }
  return split;
}

static void build(Forest *forest, const NodeArray *nodes, Cell *cell, uint32_t *entries,
                  size_t count, uint32_t last_axis) {
  cell->weight = cell->live = (uint32_t)count;
  cell->is_leaf = count <= LEAF_ROOM;
  fit_corners(cell, nodes, entries, count);
  if (cell->is_leaf) {
    memcpy(cell->entries, entries, count * sizeof *entries);
    return;
  }
  cell->axis = next_axis(cell, nodes, last_axis);
  cell->split = halve(forest, nodes, entries, count, cell->axis);
  for (size_t i = 0; i < 2; i++) {
    cell->children[i] = take_cell(forest, nodes);
    build(forest, nodes, cell_at(forest, nodes, cell->children[i]), entries + i * (count / 2),
          (count + i) / 2, cell->axis);
  }
}

bool pareto_plant(Forest *forest, const NodeArray *nodes, uint32_t *root) {
  if (!reserve(forest, nodes, forest->members.count)) return false;
  *root = take_cell(forest, nodes);
  build(forest, nodes, cell_at(forest, nodes, *root), forest->members.items, forest->members.count,
        0);
  return true;
}

bool pareto_evict(Forest *forest, const NodeArray *nodes, uint32_t root, const Node *node) {
  size_t live = cell_at(forest, nodes, root)->live;
  if (!reserve(forest, nodes, live + 1)) return false;
  forest->members.count = 0;
#define EVICT(shaped) evict(forest, shaped, root, node)
  BY_NUMBERS(EVICT, nodes)
  cell_at(forest, nodes, root)->live = (uint32_t)(live - forest->members.count);
  return true;
}

/* A cell is built anew when it is full or lopsided, and a root also when most of its entries have
 * gone. The entries that came since the last time pay for that. */
void pareto_insert(Forest *forest, const NodeArray *nodes, uint32_t root, uint32_t entry) {
  const Node *node = member(nodes, entry);
  Cell *cell = cell_at(forest, nodes, root);
  bool is_stale = cell->weight > 2 * (size_t)cell->live + LEAST_BALANCED;
  uint32_t last_axis = 0;
  if (!cell->is_leaf) cell->live++;
  while (!is_stale) {
    widen(cell, nodes, node->g, node->state + nodes->shape.key_words);
    cell->weight++;
    if (cell->is_leaf) {
      if (cell->live == LEAF_ROOM) break;
      cell->entries[cell->live++] = entry;
      return;
    }
    size_t side = figure(nodes, node, cell->axis) >= cell->split;
    Cell *child = cell_at(forest, nodes, cell->children[side]);
    if (cell->weight > LEAST_BALANCED && child->weight > cell->weight / 5 * 4) break;
    last_axis = cell->axis;
    cell = child;
  }
  forest->members.items[0] = entry;
  forest->members.count = 1;
  dissolve(forest, nodes, cell);
  build(forest, nodes, cell, forest->members.items, forest->members.count, last_axis);
}

void forest_clear(Forest *forest) { forest->used = forest->vacant = 0; }

void forest_free(Forest *forest) {
  COUNTED_FREE(forest->budget, &forest->cells);
  COUNTED_FREE(forest->budget, &forest->members);
  COUNTED_FREE(forest->budget, &forest->values);
  forest_clear(forest);
}
