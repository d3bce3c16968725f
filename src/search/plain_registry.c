/* The registry over plain states, for solvers outside the library. */
#include <math.h>

#include "bellman/registry.h"
#include "search/registry.h"

/* Where one word of a packed state comes from, and how it is coded so that less is better. */
typedef struct Source {
  size_t offset;
  bm_type type;
  bool inverted;
} Source;

struct bm_registry {
  SpaceTraits traits;
  Budget budget;
  Registry registry;
  VECTOR(Source) sources; /* of all words but the first, which is 0 */
  Node *node;
};

typedef enum Section { SECTION_KEY, SECTION_NUMBERS, SECTION_SETS } Section;

static Section section_of(const Variable *variable) {
  if (variable->preference == PREFER_NONE) return SECTION_KEY;
  return variable->type == BM_SET ? SECTION_SETS : SECTION_NUMBERS;
}

static bool add_section(bm_registry *registry, const Model *model, Section section, size_t *words) {
  size_t before = registry->sources.count;
  for (size_t i = 0; i < model->variables.count; i++) {
    const Variable *variable = model->variables.items[i];
    if (section_of(variable) != section) continue;
    for (size_t word = 0; word < value_words(variable->type, variable->capacity); word++) {
      Source source = {variable->offset + word, variable->type,
                       variable->preference == PREFER_GREATER};
      if (!VECTOR_PUSH(&registry->sources, source)) return false;
    }
  }
  *words += registry->sources.count - before;
  return true;
}

bm_registry *bm_registry_new(const Model *model, bm_error *error) {
  bm_registry *registry = calloc(1, sizeof *registry);
  StateShape shape = {.words = model->state_words + 1, .key_words = 1};
  if (registry) registry->node = calloc(1, node_size_of(shape));
  if (!registry || !registry->node ||
      !add_section(registry, model, SECTION_KEY, &shape.key_words) ||
      !add_section(registry, model, SECTION_NUMBERS, &shape.number_resources) ||
      !add_section(registry, model, SECTION_SETS, &shape.set_resource_words)) {
    bm_registry_free(registry);
    return out_of_memory(error), NULL;
  }
  registry->traits =
      (SpaceTraits){.cost_type = model->cost_type, .maximize = model->reduce == BM_OP_MAX};
  registry_init(&registry->registry, shape, &registry->budget);
  return registry;
}

void bm_registry_free(bm_registry *registry) {
  if (!registry) return;
  registry_free(&registry->registry);
  VECTOR_FREE(&registry->sources);
  free(registry->node);
  free(registry);
}

static bool cost_word(bm_type type, bm_value g, Word *cost, bm_error *error) {
  if (g.type == BM_INTEGER) {
    *cost = type == BM_REAL ? word_from_real((double)g.integer) : (Word)g.integer;
    return true;
  }
  if (g.type != BM_REAL || isnan(g.real)) return FAIL(error, BM_ERROR_INPUT, "g must be a number");
  if (type != BM_REAL && (g.real != floor(g.real) || fabs(g.real) >= 0x1p63)) {
    return FAIL(error, BM_ERROR_INPUT, "g must be an integer, as the model's costs are");
  }
  *cost = type == BM_REAL ? word_from_real(g.real) : (Word)(int64_t)g.real;
  return true;
}

static bool pack(bm_registry *registry, const Word *state, bm_value g, bm_error *error) {
  Word cost = 0;
  if (!cost_word(registry->traits.cost_type, g, &cost, error)) return false;
  registry->node->g = rank_of(&registry->traits, cost);
  for (size_t i = 0; i < registry->sources.count; i++) {
    Source source = registry->sources.items[i];
    SpaceTraits order = {.cost_type = source.type, .maximize = source.inverted};
    Word sign = source.type == BM_ELEMENT ? (Word)1 << 63 : 0;
    registry->node->state[i + 1] = (Word)rank_of(&order, state[source.offset] ^ sign);
  }
  return true;
}

bool bm_registry_insert(bm_registry *registry, const Word *state, bm_value g, bool *stored,
                        bm_error *error) {
  Ticket ticket;
  if (!pack(registry, state, g, error) ||
      !registry_admit(&registry->registry, registry->node, 1, &ticket, error)) {
    return false;
  }
  *stored = ticket.entry != NO_ENTRY;
  return true;
}

static const Node *find_cover(const bm_registry *registry) {
  const Node *node = registry->node;
  uint32_t entry = registry_find_cover(&registry->registry, node);
  return entry == NO_ENTRY ? NULL : registry_node(&registry->registry, entry);
}

bool bm_registry_contains(bm_registry *registry, const Word *state, bm_value g, bool *contained,
                          bm_error *error) {
  if (!pack(registry, state, g, error)) return false;
  /* No entry covers another, so one that is held is its own only cover. */
  const Node *cover = find_cover(registry), *node = registry->node;
  *contained = cover && cover->g == node->g &&
               !memcmp(cover->state, node->state, registry->registry.shape.words * sizeof(Word));
  return true;
}

bool bm_registry_covers(bm_registry *registry, const Word *state, bm_value g, bool *covered,
                        bm_error *error) {
  if (!pack(registry, state, g, error)) return false;
  *covered = find_cover(registry) != NULL;
  return true;
}

size_t bm_registry_count(const bm_registry *registry) { return registry->registry.live; }

size_t bm_registry_bytes(const bm_registry *registry) {
  return atomic_load(&registry->budget.used);
}

void bm_registry_clear(bm_registry *registry) { registry_free(&registry->registry); }
