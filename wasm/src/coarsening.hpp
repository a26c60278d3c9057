// Smoothed aggregation: from a matrix to the next coarser one.
#pragma once

#include "sparse.hpp"

// Interpolation from aggregates of strongly coupled rows. It has at most half as many columns as rows,
// and none if smoothing alone deals with every row. The finest level has depth 0.
Sparse smoothedProlongation(const Sparse& matrix, int depth);

// restriction * matrix * prolongation.
Sparse galerkinProduct(const Sparse& restriction, const Sparse& matrix, const Sparse& prolongation);
