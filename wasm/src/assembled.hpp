// Eigen's solvers on the assembled matrix, which need not be symmetric. They run on one thread and keep nothing.
#pragma once

#include "problem.hpp"

// Sparse LU with iterative refinement. An iteration is one solve with the factors.
void solveByLu(const Pattern& pattern, const Problem& problem, Dials& dials);

// BiCGSTAB, preconditioned by incomplete LU.
void solveByBicgstab(const Pattern& pattern, const Problem& problem, Dials& dials);
