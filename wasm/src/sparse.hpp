// Eigen's compressed rows, the form in which the multigrid levels are worked out.
#pragma once

#include <Eigen/SparseCore>

using Sparse = Eigen::SparseMatrix<double, Eigen::RowMajor>;

// Fills a matrix from top to bottom. A row's entries may come in any order; those of one column add up.
class RowWriter {
 public:
  RowWriter(Sparse& matrix, int rows, int columns, int entries) : matrix_(matrix) {
    matrix.resize(rows, columns);
    matrix.reserve(entries);
  }
  ~RowWriter() { matrix_.finalize(); }

  void add(int column, double value) { entries_.push_back({column, value}); }

  [[gnu::noinline]] void endRow() {
    std::sort(entries_.begin(), entries_.end(), [](const Entry& a, const Entry& b) { return a.column < b.column; });
    matrix_.startVec(row_);
    for (auto entry = entries_.begin(); entry != entries_.end();) {
      const int column = entry->column;
      double& sum = matrix_.insertBack(row_, column);
      for (; entry != entries_.end() && entry->column == column; ++entry) sum += entry->value;
    }
    entries_.clear();
    ++row_;
  }

 private:
  struct Entry {
    int column;
    double value;
  };

  Sparse& matrix_;
  std::vector<Entry> entries_;
  int row_ = 0;
};
