// A single-precision sparse matrix laid out for SIMD: sliced ELLPACK.
#pragma once

#include "crew.hpp"
#include "simd.hpp"
#include "sparse.hpp"

// A slice is four consecutive rows, padded with zeros to the length of the longest.
// Its k-th group holds the k-th entry of each of them.
struct SlicedMatrix {
  std::vector<int> sliceStart;  // the first group of each slice, and the number of groups
  std::vector<Offsets4> columns;
  Floats values;

  SlicedMatrix() = default;

  // All zeros in column 0, with room for length(row) entries in each row.
  template <class Length>
  SlicedMatrix(int rows, const Length& length) : sliceStart(slicesFor(rows) + 1) {
    for (int row = 0; row < rows; ++row) {
      const int slice = row / kLanes;
      sliceStart[slice + 1] = std::max(sliceStart[slice + 1], sliceStart[slice] + length(row));
    }
    columns.resize(sliceStart.back());
    values.resize(sliceStart.back());
  }

  explicit SlicedMatrix(const Sparse& matrix)
      : SlicedMatrix(matrix.rows(), [&](int row) { return int(matrix.innerVector(row).nonZeros()); }) {
    for (int row = 0; row < matrix.rows(); ++row) {
      int k = 0;
      for (Sparse::InnerIterator entry(matrix, row); entry; ++entry) set(row, k++, entry.col(), entry.value());
    }
  }

  int slices() const { return int(sliceStart.size()) - 1; }
  int column(int group, int lane) const { return columns[group].lane[lane] / sizeof(float); }

  void set(int row, int k, int column, float value) {
    const int group = sliceStart[row / kLanes] + k, lane = row % kLanes;
    columns[group].lane[lane] = column * sizeof(float);
    scalars(values)[group * kLanes + lane] = value;
  }

  // Bare pointers, for a loop body to capture.
  struct View {
    const int* sliceStart;
    const Offsets4* columns;
    const Float4* values;

    // The sum of term(value, x[column]) along each row of a slice.
    template <class Term>
    Float4 sum(int slice, const Float4* x, const Term& term) const {
      Float4 sum{};
      for (int group = sliceStart[slice], end = sliceStart[slice + 1]; group < end; ++group) {
        sum += term(values[group], gather(x, columns[group]));
      }
      return sum;
    }
  };

  View view() const { return {sliceStart.data(), columns.data(), values.data()}; }

  // Calls put(slice of out, slice of this matrix times x) for every slice.
  template <class Put>
  void multiply(const Crew& crew, const Floats& x, Floats& out, const Put& put) const {
    crew.forEachSlice(slices(), [put, a = view(), x = x.data(), out = out.data()](int slice) {
      put(out[slice], a.sum(slice, x, [](Float4 value, Float4 other) { return value * other; }));
    });
  }
};
