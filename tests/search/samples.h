/* Models of a chosen size. Free each. */
#ifndef SEARCH_SAMPLES_H
#define SEARCH_SAMPLES_H

#include "harness.h"

/* A tour with a weak bound, whose state space doubles with each city. */
Model *tour_model(int cities);

/* One integer `x` from 0, with the transitions given in YAML. `more` is the rest of the domain. */
Model *counter_model(const char *transitions, const char *more);

#endif
