// A single-precision sparse matrix laid out for SIMD: sliced ELLPACK.
#pragma once

#include <utility>

#include "accumulator.hpp"
#include "simd.hpp"
#include "thread-team.hpp"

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

  // The matrix whose rows fill(row, accumulator) gives. Room that is reserved but not used is never paged in.
  template <class Fill>
  static SlicedMatrix assemble(int rows, int columns, size_t expectedGroups, const Fill& fill) {
    SlicedMatrix matrix;
    matrix.sliceStart.resize(slicesFor(rows) + 1);
    matrix.columns.reserve(expectedGroups);
    matrix.values.reserve(expectedGroups);
    Accumulator entries(columns);
    for (int row = 0; row < rows; ++row) matrix.append(row, entries, fill);
    return matrix;
  }

  // Of the first `rows` rows.
  SlicedMatrix transposed(int rows, int columns) const {
    std::vector<int> lengths(columns);
    const View entries = view();
    forEachRow(rows, [&](int row) { entries.forEach(row, [&](int column, float) { ++lengths[column]; }); });
    SlicedMatrix result(columns, [&](int column) { return std::exchange(lengths[column], 0); });
    forEachRow(rows, [&](int row) {
      entries.forEach(row, [&](int column, float value) { result.set(column, lengths[column]++, row, value); });
    });
    return result;
  }

  int slices() const { return int(sliceStart.size()) - 1; }
  void truncate(int rows) { sliceStart.resize(slicesFor(rows) + 1); }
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

    // Calls visit(column, value) for the entries of a row that are not zero.
    template <class Visit>
    void forEach(unsigned row, const Visit& visit) const {
      const unsigned slice = row / kLanes, lane = row % kLanes;
      for (int group = sliceStart[slice], end = sliceStart[slice + 1]; group < end; ++group) {
        const float value = scalars(values)[group * kLanes + lane];
        if (value != 0) visit(int(columns[group].lane[lane] / sizeof(float)), value);
      }
    }
  };

  View view() const { return {sliceStart.data(), columns.data(), values.data()}; }

  // Calls put(slice of out, slice of this matrix times x) for every slice.
  template <class Put>
  void multiply(const ThreadTeam& team, const Floats& x, Floats& out, const Put& put) const {
    team.forEachSlice(slices(), [put, a = view(), x = x.data(), out = out.data()](int slice) {
      put(out[slice], a.sum(slice, x, [](Float4 value, Float4 other) { return value * other; }));
    });
  }

 private:
  // Not inlined, for the reason given at ThreadTeam::call.
  template <class Fill>
  [[gnu::noinline]] void append(int row, Accumulator& entries, const Fill& fill) {
    fill(row, entries);
    const int slice = row / kLanes;
    const int end = sliceStart[slice + 1] = std::max(sliceStart[slice + 1], sliceStart[slice] + entries.size());
    columns.resize(end);
    values.resize(end);
    int k = 0;
    entries.drain([&](int column, double value) { set(row, k++, column, value); });
  }
};
