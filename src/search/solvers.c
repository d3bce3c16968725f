#include "search/solvers.h"

const Solver *solver_of(SolverId id) {
  static const Solver *const solvers[SOLVER_COUNT] = {
      [SOLVER_CABS] = &cabs_solver,
      [SOLVER_ASTAR] = &astar_solver,
      [SOLVER_WEIGHTED_ASTAR] = &astar_solver, /* the weight only changes the priorities */
      [SOLVER_BEAM] = &single_beam_solver,
      [SOLVER_RECURSION] = &recursion_solver,
  };
  return solvers[id];
}
