/* A budgeted multi-armed bandit: it prefers the arm that may give the most reward for its cost. */
#ifndef SEARCH_BANDIT_H
#define SEARCH_BANDIT_H

#include <stdint.h>

enum { BANDIT_ARMS = 64 };

typedef struct Arm {
  double pulls, rewards, costs;
} Arm;

/* Zero it. */
typedef struct Bandit {
  Arm arms[BANDIT_ARMS];
  double pulls, least_cost;
} Bandit;

/* Among the arms whose bits are set in `allowed`, at least one. Untried ones go first, in order. */
unsigned bandit_choose(const Bandit *bandit, uint64_t allowed);

/* Both are from 0 to 1; the cost is the share of the whole budget that the pull took. */
void bandit_learn(Bandit *bandit, unsigned arm, double reward, double cost);

#endif
