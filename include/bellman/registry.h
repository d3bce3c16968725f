/* Duplicate detection and dominance, for a solver of one's own. */
#ifndef BELLMAN_REGISTRY_H
#define BELLMAN_REGISTRY_H

#include "bellman/state.h"

/* Holds states with the costs `g` of the paths to them. One entry covers another if its state is
 * equal or dominates, and its g is no worse. A g is BM_INTEGER or BM_REAL whatever the cost type,
 * but must be whole if that is integer. */
typedef struct bm_registry bm_registry;

/* Takes states of the variables that the model has now, and keeps no hold on it. */
BM_API bm_registry *bm_registry_new(const bm_model *model, bm_error *error);
BM_API void bm_registry_free(bm_registry *registry);

/* Stores a copy unless an entry covers it, and then evicts every entry that it covers. */
BM_API bool bm_registry_insert(bm_registry *registry, const uint64_t *state, bm_value g,
                               bool *stored, bm_error *error);

/* Whether exactly this entry is held: false once it has been evicted. */
BM_API bool bm_registry_contains(bm_registry *registry, const uint64_t *state, bm_value g,
                                 bool *contained, bm_error *error);

/* Whether some entry covers this one. */
BM_API bool bm_registry_covers(bm_registry *registry, const uint64_t *state, bm_value g,
                               bool *covered, bm_error *error);

BM_API size_t bm_registry_count(const bm_registry *registry);
BM_API size_t bm_registry_bytes(const bm_registry *registry);
BM_API void bm_registry_clear(bm_registry *registry);

#endif
