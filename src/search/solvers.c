#include "search/solvers.h"

const Solver *solver_of(SolverId id) {
  static const Solver *const solvers[SOLVER_COUNT] = {
      [SOLVER_CABS] = &cabs_solver,
      [SOLVER_ASTAR] = &astar_solver,
      [SOLVER_WEIGHTED_ASTAR] = &astar_solver, /* the weight only changes the priorities */
      [SOLVER_DFBB] = &depth_first_solver,
      [SOLVER_CBFS] = &acps_solver,
      [SOLVER_ACPS] = &acps_solver,
      [SOLVER_APPS] = &apps_solver,
      [SOLVER_DBDFS] = &depth_first_solver,
      [SOLVER_BREADTH_FIRST] = &single_beam_solver,
      [SOLVER_LNBS] = &lnbs_solver,
      [SOLVER_DD_LNS] = &dd_lns_solver,
      [SOLVER_LABELING] = &labeling_solver,
      [SOLVER_BEAM] = &single_beam_solver,
      [SOLVER_RECURSION] = &recursion_solver,
  };
  return solvers[id];
}
