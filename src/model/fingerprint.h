/* A hash of what a model means, equal in any process that builds the same model. Names, places and
 * the order of effects and of a dictionary's entries play no part. An extern counts by its name. */
#ifndef MODEL_FINGERPRINT_H
#define MODEL_FINGERPRINT_H

#include "model/model.h"

/* `extras` are further expressions of the model to cover; each may be NULL. */
bool model_fingerprint(const Model *model, const Expr *const *extras, size_t extra_count,
                       Word *fingerprint, bm_error *error);

#endif
