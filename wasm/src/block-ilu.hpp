// Incomplete LU by blocks, without fill (Saad, Iterative Methods for Sparse Linear Systems, section 10.3.2).
#pragma once

#include "block-matrix.hpp"
#include "level-schedule.hpp"

// W A ≈ (D + L)(1 + U). The factors have each column of a row once, in rising order, and their rows lie in the
// order of the steps. D is kept as its inverse. Blocks that join two ranks are left out.
template <int B>
class BlockIlu {
 public:
  explicit BlockIlu(const BlockMatrix<B>& matrix) : matrix_(matrix), schedule_(matrix.pattern) {
    const Pattern& pattern = matrix.pattern;
    stepOf_.resize(pattern.rows());
    inverses_.resize(pattern.rows());
    for (int step = 0; step < pattern.rows(); ++step) {
      const int row = schedule_.rowAt()[step];
      stepOf_[row] = step;
      std::vector<int> columns(pattern.columns.begin() + pattern.rowStart[row],
                               pattern.columns.begin() + pattern.rowStart[row + 1]);
      std::sort(columns.begin(), columns.end());
      columns.erase(std::unique(columns.begin(), columns.end()), columns.end());
      for (int column : columns) {
        if (column != row && column < pattern.rows()) (column < row ? lower_ : upper_).columns.push_back(column);
      }
      for (Triangle* part : {&lower_, &upper_}) part->start.push_back(part->columns.size());
    }
    for (Triangle* part : {&lower_, &upper_}) part->blocks.resize(part->columns.size());
  }

  // Takes the matrix's present values.
  void factorize(const ThreadTeam& team) {
    schedule_.forward(team, [this](int step) {
      copyRow(step);
      eliminate(step);
    });
  }

  // z ≈ (W A)⁻¹ r
  void apply(const ThreadTeam& team, const double* r, double* z) const {
    const int* const rowAt = schedule_.rowAt();
    schedule_.forward(team, [=, lower = lower_.view(), inverses = inverses_.data()](int step) {
      const int at = B * rowAt[step];
      inverses[step].times(lower.subtract(SmallVector<B>::load(r + at), step, z)).store(z + at);
    });
    schedule_.backward(team, [=, upper = upper_.view()](int step) {
      const int at = B * rowAt[step];
      upper.subtract(SmallVector<B>::load(z + at), step, z).store(z + at);
    });
  }

 private:
  struct Triangle {
    std::vector<int> start{0}, columns;
    std::vector<Block<B>> blocks;

    // Bare pointers, for a loop body to capture.
    struct View {
      const int *start, *columns;
      const Block<B>* blocks;

      // What is left of `from` after one row of the product with x.
      SmallVector<B> subtract(SmallVector<B> from, int step, const double* x) const {
        for (int e = start[step], end = start[step + 1]; e < end; ++e) {
          from = from - blocks[e].times(x + B * columns[e]);
        }
        return from;
      }
    };

    View view() const { return {start.data(), columns.data(), blocks.data()}; }
  };

  // The block of the factors in this step's row, or null if the pattern has none.
  Block<B>* find(int step, int column) {
    const int row = schedule_.rowAt()[step];
    if (column == row) return &inverses_[step];
    Triangle& part = column < row ? lower_ : upper_;
    for (int e = part.start[step]; e < part.start[step + 1]; ++e) {
      if (part.columns[e] == column) return &part.blocks[e];
    }
    return nullptr;
  }

  void copyRow(int step) {
    const Pattern& pattern = matrix_.pattern;
    const int row = schedule_.rowAt()[step];
    const SmallVector<B> weights = SmallVector<B>::load(matrix_.weights + B * row);
    for (Triangle* part : {&lower_, &upper_}) {
      for (int e = part->start[step]; e < part->start[step + 1]; ++e) part->blocks[e].clear();
    }
    inverses_[step].clear();
    inverses_[step].addScaled(weights, matrix_.diagonal[row]);
    for (int e = pattern.rowStart[row]; e < pattern.rowStart[row + 1]; ++e) {
      if (pattern.columns[e] < pattern.rows()) find(step, pattern.columns[e])->addScaled(weights, matrix_.blocks[e]);
    }
  }

  void eliminate(int step) {
    for (int l = lower_.start[step]; l < lower_.start[step + 1]; ++l) {
      const int earlier = stepOf_[lower_.columns[l]];
      for (int u = upper_.start[earlier]; u < upper_.start[earlier + 1]; ++u) {
        Block<B>* const target = find(step, upper_.columns[u]);
        if (target) target->subtractProduct(lower_.blocks[l], upper_.blocks[u]);
      }
    }
    inverses_[step].invert();
    for (int u = upper_.start[step]; u < upper_.start[step + 1]; ++u) upper_.blocks[u].premultiply(inverses_[step]);
  }

  const BlockMatrix<B>& matrix_;
  const LevelSchedule schedule_;
  std::vector<int> stepOf_;
  Triangle lower_, upper_;
  std::vector<Block<B>> inverses_;
};
