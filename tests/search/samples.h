/* Models of a chosen size. Free each. */
#ifndef SEARCH_SAMPLES_H
#define SEARCH_SAMPLES_H

#include "harness.h"

/* A tour with a weak bound, whose state space doubles with each city. */
Model *tour_model(int cities);

/* A stock to refill in each period, so that most successors are duplicates. With `has_resource`, a
 * second figure trades off against the cost. */
Model *stock_model(bool has_resource);

/* One integer `x` from 0, with the transitions given in YAML. `more` is the rest of the domain. */
Model *counter_model(const char *transitions, const char *more);

#endif
