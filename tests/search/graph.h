/* Random best-path problems with a deadline, whose optimum is worked out without the library. They
 * vary in direction, operator, cost type, sign, cycles, dominance and the quality of the bound. */
#ifndef SEARCH_GRAPH_H
#define SEARCH_GRAPH_H

#include "harness.h"

typedef struct Graph {
  Model *model;
  unsigned seed;
  bool is_cyclic, is_feasible, has_bound;
  double sign; /* -1 if the model maximises */
  double optimum;
} Graph;

/* Free the model. */
Graph random_graph(unsigned seed);

/* Fails unless the run proved the right answer. */
void assert_solved(const Graph *graph, const Run *run, const char *choice);

/* Fails unless bound <= optimum <= cost, mirrored for a maximum, and any proof is right. */
void assert_sound(const Graph *graph, const Run *run, const char *choice);

#endif
