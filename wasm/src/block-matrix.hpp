// A matrix of dense blocks, read where the caller wrote it.
#pragma once

#include <array>

#include "block.hpp"
#include "halo.hpp"
#include "problem.hpp"

// A x = rhs, with (A x)_i = diagonal_i x_i + sum over the entries e of row i of blocks_e x_columns[e].
// The vectors hold B numbers a row. Residuals are measured by the root mean square of weights r.
struct BlockProblem {
  const double *diagonal, *blocks, *rhs, *weights;
  double* solution;
};

// W A, with W the weights: the matrix that the iteration and the preconditioner see.
template <int B>
class BlockMatrix {
 public:
  BlockMatrix(Pattern pattern, const BlockProblem& problem)
      : pattern(std::move(pattern)),
        halo(this->pattern.ranks, this->pattern.rows(), this->pattern.copies),
        diagonal(reinterpret_cast<const Block<B>*>(problem.diagonal)),
        blocks(reinterpret_cast<const Block<B>*>(problem.blocks)),
        weights(problem.weights) {}

  // y = W A x. x needs room for the halo, which nothing else reads.
  void multiply(const ThreadTeam& team, double* x, double* y) const {
    halo.update(team, reinterpret_cast<std::array<double, B>*>(x));
    team.forEachSlice(pattern.rows(), [=, rowStart = pattern.rowStart.data(), columns = pattern.columns.data(),
                                       diagonal = diagonal, blocks = blocks, weights = weights](int row) {
      SmallVector<B> sum = diagonal[row].times(x + B * row);
      for (int e = rowStart[row], end = rowStart[row + 1]; e < end; ++e) {
        sum = sum + blocks[e].times(x + B * columns[e]);
      }
      (SmallVector<B>::load(weights + B * row) * sum).store(y + B * row);
    });
  }

  const Pattern pattern;
  const Halo halo;
  const Block<B>*const diagonal, *const blocks;
  const double* const weights;
};
