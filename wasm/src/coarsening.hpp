// Smoothed aggregation: from a matrix to the next coarser one.
#pragma once

#include "level.hpp"

// A matrix in the form that levels have, read where it lies.
struct Laplacian {
  int rows;
  SlicedMatrix::View couplings;
  const float* rowSums;
  const Halo* halo;

  int groups() const { return couplings.sliceStart[slicesFor(rows)]; }

  // Calls visit(column, entry) along a row, the diagonal last. That is summed in double precision.
  template <class Visit>
  void forEachEntry(int row, const Visit& visit) const {
    double diagonal = rowSums[row];
    couplings.forEach(row, [&](int column, double coupling) {
      diagonal += coupling;
      visit(column, -coupling);
    });
    visit(row, diagonal);
  }
};

// A coarse level and the transfer operators between it and the finer one.
struct Coarsening {
  int rows;
  SlicedMatrix restriction, prolongation;
  Level level;

  Laplacian matrix() const { return {rows, level.couplings.view(), scalars(level.rowSums.data()), &level.halo}; }
};

// A row for each aggregate of strongly coupled rows, and none if smoothing alone deals with every row. An aggregate
// lies on one rank, but its prolongation reaches across. The finest level has depth 0. All ranks call this at once.
Coarsening coarsen(const Laplacian& matrix, int depth);
