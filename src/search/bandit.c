#include "search/bandit.h"

#include <math.h>

/* An upper confidence bound on reward over cost. */
static double promise(const Bandit *bandit, const Arm *arm) {
  if (arm->pulls == 0) return INFINITY;
  double reward = arm->rewards / arm->pulls, cost = arm->costs / arm->pulls;
  double doubt = sqrt(2 * log(bandit->pulls) / arm->pulls);
  return (reward + doubt +
          doubt * fmin(reward + doubt, 1) / fmax(cost - doubt, bandit->least_cost)) /
         cost;
}

unsigned bandit_choose(const Bandit *bandit, uint64_t allowed) {
  unsigned best = 0;
  double most = -1;
  for (; allowed; allowed &= allowed - 1) {
    unsigned arm = (unsigned)__builtin_ctzll(allowed);
    double value = promise(bandit, &bandit->arms[arm]);
    if (value <= most) continue;
    most = value;
    best = arm;
  }
  return best;
}

void bandit_learn(Bandit *bandit, unsigned arm, double reward, double cost) {
  cost = fmax(cost, 1e-15); /* it divides */
  if (bandit->pulls == 0) bandit->least_cost = cost / 10;
  bandit->pulls++;
  bandit->arms[arm].pulls++;
  bandit->arms[arm].rewards += reward;
  bandit->arms[arm].costs += cost;
}
