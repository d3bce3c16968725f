#include "search/layer.h"

#include "search/select.h"

/* Keep the nodes below `key`, and the first `ties` that are equal to it. */
typedef struct Cut {
  Key key;
  size_t ties;
} Cut;

void layer_init(Layer *layer, StateShape shape, Budget *budget) {
  *layer = (Layer){0};
  registry_init(&layer->registry, shape, budget);
}

void layer_free(Layer *layer) {
  COUNTED_FREE(layer->registry.budget, &layer->keys);
  registry_free(&layer->registry);
}

void layer_reset(Layer *layer, size_t width, bool guided) {
  registry_clear(&layer->registry);
  layer->width = width;
  layer->guided = guided;
  layer->cutoff = LAST_KEY;
  layer->loss = NO_LOSS;
}

static inline bool competes(const Registry *registry, size_t entry, Rank ceiling) {
  bool is_live = !registry_is_vacant(registry, entry);
  return is_live & (registry_node(registry, entry)->f <= ceiling);
}

static bool find_cut(Layer *layer, Rank ceiling, Cut *cut, bm_error *error) {
  const Registry registry = layer->registry;
  *cut = (Cut){LAST_KEY, SIZE_MAX};
  if (registry.live <= layer->width) return true;
  if (!COUNTED_RESERVE(registry.budget, &layer->keys, registry.count)) return out_of_memory(error);
  Rank *keys = layer->keys.items;
  bool guided = layer->guided;
  size_t count = 0, index = layer->width - 1;
  for (size_t i = 0; i < registry.count; i++) {
    keys[count] = node_key(registry_node(&registry, i), guided).first;
    count += competes(&registry, i, ceiling);
  }
  if (count <= layer->width) return true;
  Rank first = select_rank(keys, count, &index);
  count = 0;
  for (size_t i = 0; i < registry.count; i++) {
    Key key = node_key(registry_node(&registry, i), guided);
    keys[count] = key.second;
    count += (size_t)(key.first == first) & competes(&registry, i, ceiling);
  }
  cut->key = (Key){first, select_rank(keys, count, &index)};
  cut->ties = index + 1;
  layer->loss.any = true;
  return true;
}

/* Copies the nodes that make the cut to `out`, `stride` bytes apart, and counts them. `out` needs
 * room for one more. Which nodes stay is unpredictable, so the loop does not branch on it. */
static size_t keep_best(Layer *layer, Rank ceiling, Cut cut, Node *out, size_t stride) {
  const Registry registry = layer->registry;
  bool guided = layer->guided;
  Rank least_lost = layer->loss.least_f;
  size_t kept = 0;
  for (size_t i = 0; i < registry.count; i++) {
    const Node *node = registry_node(&registry, i);
    Key key = node_key(node, guided);
    bool is_candidate = competes(&registry, i, ceiling), is_below = key_less(key, cut.key);
    bool is_tied = key_equal(key, cut.key), wins_tie = is_candidate & is_tied & (cut.ties > 0);
    bool stays = (is_candidate & is_below) | wins_tie;
    cut.ties -= wins_tie;
    Rank lost = (is_candidate & !stays) ? node->f : INT64_MAX;
    least_lost = least_rank(least_lost, lost);
    node_copy(node_at(out, kept * stride), node, registry.shape.words);
    kept += stays;
  }
  layer->loss.least_f = least_lost;
  return kept;
}

static Key key_before(Key key) {
  if (key.second > INT64_MIN) return (Key){key.first, key.second - 1};
  return key.first > INT64_MIN ? (Key){key.first - 1, INT64_MAX} : key;
}

static bool trim(Layer *layer, Rank ceiling, bm_error *error) {
  Registry *registry = &layer->registry;
  Cut cut;
  if (!find_cut(layer, ceiling, &cut, error)) return false;
  registry_keep_first(
      registry, keep_best(layer, ceiling, cut, registry_node(registry, 0), registry->entry_size));
  if (cut.ties == SIZE_MAX) return true;
  Key cutoff = key_before(cut.key);
  if (key_less(cutoff, layer->cutoff)) layer->cutoff = cutoff;
  if (!layer->guided) layer->loss.least_f = least_rank(layer->loss.least_f, cut.key.first);
  return true;
}

bool layer_admit(Layer *layer, const Node *nodes, size_t count, Rank ceiling, bm_error *error) {
  if (!registry_admit(&layer->registry, nodes, count, NULL, error)) return false;
  return layer->registry.live < layer->width * 3 / 2 + 16 || trim(layer, ceiling, error);
}

static Rank least_f_of(const NodeBuffer *nodes, size_t size) {
  Rank least = INT64_MAX;
  for (const char *at = nodes->start; at < nodes->next; at += size) {
    least = least_rank(least, node_at(at, 0)->f);
  }
  return least;
}

bool layer_close(Layer *layer, Rank ceiling, NodeBuffer *out, Rank *least_f, bm_error *error) {
  Registry *registry = &layer->registry;
  size_t size = node_size_of(registry->shape);
  size_t most = registry->live < layer->width ? registry->live : layer->width;
  Cut cut;
  nodes_clear(out);
  if (!find_cut(layer, ceiling, &cut, error) || !nodes_reserve(out, (most + 1) * size, error)) {
    return false;
  }
  if (cut.ties == SIZE_MAX) {
    *least_f = registry_list(registry, ceiling, out);
  } else {
    nodes_truncate(out, keep_best(layer, ceiling, cut, node_at(out->start, 0), size) * size);
    *least_f = least_f_of(out, size);
  }
  registry_clear(registry);
  layer->cutoff = LAST_KEY;
  return true;
}
