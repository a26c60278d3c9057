// Smoothed aggregation (Vaněk, Mandel and Brezina, Computing 56, 1996): from a matrix to the next coarser one.
#pragma once

#include "sparse.hpp"

extern double K[16];

// Interpolation from aggregates of strongly coupled rows. It has at most half as many columns as rows,
// and none if smoothing alone deals with every row.
Sparse smoothedProlongation(const Sparse& matrix, int depth);

// restriction * matrix * prolongation.
Sparse galerkinProduct(const Sparse& restriction, const Sparse& matrix, const Sparse& prolongation);
