// Eigen's compressed rows, the form in which matrices are assembled and multiplied.
#pragma once

#include <Eigen/SparseCore>
#include <algorithm>
#include <vector>

using Sparse = Eigen::SparseMatrix<double, Eigen::RowMajor>;

// Collects one row at a time. Its entries may come in any order; those of one column add up.
class RowWriter {
 public:
  void add(int column, double value) { entries_.push_back({column, value}); }

  // Not inlined, for the reason given at Crew::call.
  template <class Fill>
  [[gnu::noinline]] void append(Sparse& matrix, int row, const Fill& fill) {
    entries_.clear();
    fill(row, *this);
    std::sort(entries_.begin(), entries_.end(), [](const Entry& a, const Entry& b) { return a.column < b.column; });
    matrix.startVec(row);
    for (auto entry = entries_.begin(); entry != entries_.end();) {
      const int column = entry->column;
      double& sum = matrix.insertBack(row, column);
      for (; entry != entries_.end() && entry->column == column; ++entry) sum += entry->value;
    }
  }

 private:
  struct Entry {
    int column;
    double value;
  };

  std::vector<Entry> entries_;
};

// The matrix whose rows fill(row, writer) gives.
template <class Fill>
Sparse assemble(int rows, int columns, int expectedEntries, const Fill& fill) {
  Sparse matrix(rows, columns);
  matrix.reserve(expectedEntries);
  RowWriter writer;
  for (int row = 0; row < rows; ++row) writer.append(matrix, row, fill);
  matrix.finalize();
  return matrix;
}
