/* The next layer of a beam while it fills. Candidates pile up in a registry, and whenever there are
 * too many a selection keeps the best `width`; the worst of those then bars later ones. */
#ifndef SEARCH_LAYER_H
#define SEARCH_LAYER_H

#include "search/registry.h"

/* What was dropped for lack of room. */
typedef struct Loss {
  bool any;
  Rank least_f;
} Loss;
#define NO_LOSS ((Loss){false, INT64_MAX})

typedef struct Layer {
  Registry registry;
  size_t width;
  bool guided; /* for node_key */
  Key cutoff;  /* a node with a greater key has no chance; LAST_KEY until one has been dropped */
  Loss loss;   /* since layer_reset; unless guided, it covers what the cutoff barred */
  VECTOR(Rank) keys;
} Layer;

static inline bool has_cutoff(Key cutoff) { return key_less(cutoff, LAST_KEY); }

void layer_init(Layer *layer, StateShape shape, Budget *budget);
void layer_free(Layer *layer);
void layer_reset(Layer *layer, size_t width, bool guided);

/* In both, nodes with an f above `ceiling` take no room and are no loss. Ties go to the earlier. */
bool layer_admit(Layer *layer, const Node *nodes, size_t count, Rank ceiling, bm_error *error);

/* Replaces `out` with the best nodes, gives their least f, and leaves the layer empty. */
bool layer_close(Layer *layer, Rank ceiling, NodeBuffer *out, Rank *least_f, bm_error *error);

#endif
