// What the caller hands over and gets back.
#pragma once

#include <vector>

#include "ranks.hpp"

// Compressed rows. Columns are unsorted, may repeat, and may equal their row.
struct Pattern {
  std::vector<int> rowStart, columns;
  // The rows of other ranks that the columns from rows() on stand for.
  std::vector<GlobalRow> copies;
  Ranks ranks;

  int rows() const { return int(rowStart.size()) - 1; }

  template <class Visit>
  void forEachEntry(const Visit& visit) const {
    for (int row = 0; row < rows(); ++row) {
      for (int entry = rowStart[row]; entry < rowStart[row + 1]; ++entry) visit(row, columns[entry]);
    }
  }
};

// A x = rhs, with (A x)_i = rowSums_i x_i + sum over the entries e of row i of couplings_e (x_i - x_columns[e]).
// Residuals are measured by the root mean square of weights_i r_i.
struct Problem {
  const double *couplings, *rowSums, *rhs, *weights;
  double* solution;
};

// The numbers that cross to and from TypeScript, in the order of `Control` in src/linear/module.ts.
struct Controls {
  // Set by the caller.
  double relative, absolute, maxIterations;
  // Set by the solver. The residual is NaN if the problem holds a value that is not finite.
  double target, initialResidual, residual, iterations;
  // The largest ratio of a row's diagonal to its sum.
  double diagonalRatio;
};
