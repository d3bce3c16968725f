/* The solvers, each in a file of its own. */
#ifndef SEARCH_SOLVERS_H
#define SEARCH_SOLVERS_H

#include "search/search.h"

extern const Solver acps_solver;
extern const Solver apps_solver;
extern const Solver astar_solver;
extern const Solver cabs_solver;
extern const Solver dd_lns_solver;
extern const Solver depth_first_solver;
extern const Solver labeling_solver;
extern const Solver lnbs_solver;
extern const Solver recursion_solver;
extern const Solver single_beam_solver;

#endif
