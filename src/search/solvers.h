/* The solvers, each in a file of its own. */
#ifndef SEARCH_SOLVERS_H
#define SEARCH_SOLVERS_H

#include "search/search.h"

extern const Solver astar_solver;
extern const Solver cabs_solver;
extern const Solver recursion_solver;
extern const Solver single_beam_solver;

#endif
