// The matrix of the present solve: exact for the Krylov method, and rounded as the finest multigrid level.
#pragma once

#include <cmath>
#include <cstdint>

#include "layout.hpp"
#include "level.hpp"

class Operator {
 public:
  Operator(const Pattern& pattern, const Layout& layout)
      : layout_(layout),
        rowStart_(pattern.rowStart),
        rounded_(slice(pattern, layout)),
        couplings_(rounded_.couplings.values.size()),
        rowSums_(layout.slices()),
        logDiagonals_(layout.chunks()),
        diagonalRatio_(layout.chunks()),
        chunkRowSums_(layout.chunks()) {}

  Level& rounded() { return rounded_; }
  const Double4* rowSums() const { return rowSums_.data(); }
  const ChunkValues& chunkRowSums() const { return chunkRowSums_; }

  // The largest ratio of a row's diagonal to its sum. Twice this bounds the condition number of D⁻¹A.
  double diagonalRatio() const { return largest(diagonalRatio_); }

  // Takes the caller's values, and says whether they are all finite.
  bool load(const ThreadTeam& team, const Problem& problem) {
    layout_.forEachChunk(team, [this, problem](int chunk, Range slices) { copy(problem, chunk, slices); });
    layout_.combine(team, {&logDiagonals_});
    const double meanLog = total(logDiagonals_) / layout_.rows();
    if (std::isnan(meanLog)) return false;
    // Dividing by the geometric mean of the diagonal centres any system of units in the range of a float,
    // and keeps the finest level in step with older coarse ones when the whole matrix grows or shrinks.
    const double scale = 1 / roughExp(meanLog);
    layout_.forEachChunk(team, [this, scale](int chunk, Range slices) { round(scale, chunk, slices); });
    layout_.combine(team, {&chunkRowSums_}, &diagonalRatio_);
    return true;
  }

  // Bare pointers, for a loop body to capture.
  struct View {
    SlicedMatrix::View pattern;
    const Double4* couplings;

    // One slice of A x, less the row sums' part.
    Double4 couplingTerms(int slice, const Float4* x) const {
      const Double4 own = widen(x[slice]);
      Double4 sum;
      for (int group = pattern.sliceStart[slice], end = pattern.sliceStart[slice + 1]; group < end; ++group) {
        sum += couplings[group] * (own - widen(gather(x, pattern.columns[group])));
      }
      return sum;
    }
  };

  View view() const { return {rounded_.couplings.view(), couplings_.data()}; }

 private:
  // The upper half of a positive double is a piecewise linear logarithm of it, and a whole number, so it sums exactly.
  static int32_t roughLog(double value) { return __builtin_bit_cast(int64_t, value) >> 32; }
  static double roughExp(double log) { return __builtin_bit_cast(double, int64_t(log) << 32); }

  static Level slice(const Pattern& pattern, const Layout& layout) {
    const auto length = [&](int slot) {
      const int row = layout.rowIn(slot);
      return row == Layout::kPadding ? 0 : pattern.rowStart[row + 1] - pattern.rowStart[row];
    };
    std::vector<int> slotOf(pattern.rows() + pattern.copies.size());
    std::iota(slotOf.begin() + pattern.rows(), slotOf.end(), layout.slots());
    for (int slot = 0; slot < layout.slots(); ++slot) {
      if (layout.rowIn(slot) != Layout::kPadding) slotOf[layout.rowIn(slot)] = slot;
    }
    SlicedMatrix matrix(layout.slots(), length);
    for (int row = 0; row < pattern.rows(); ++row) {
      const int first = pattern.rowStart[row];
      for (int entry = first; entry < pattern.rowStart[row + 1]; ++entry) {
        matrix.set(slotOf[row], entry - first, slotOf[pattern.columns[entry]], 0);
      }
    }
    return Level(std::move(matrix), Halo(pattern.ranks, layout.slots(), pattern.copies, slotOf.data()));
  }

  void copy(const Problem& problem, int chunk, Range slices) {
    const SlicedMatrix& pattern = rounded_.couplings;
    double* const couplings = scalars(couplings_);
    int64_t logs = 0;
    bool finite = true;
    for (int slot = slices.begin * kLanes; slot < slices.end * kLanes; ++slot) {
      const int row = layout_.rowIn(slot), lane = slot & (kLanes - 1);
      if (row == Layout::kPadding) break;
      double diagonal = scalars(rowSums_)[slot] = problem.rowSums[row];
      int group = pattern.sliceStart[unsigned(slot) / kLanes];
      for (int entry = rowStart_[row], end = rowStart_[row + 1]; entry < end; ++entry, ++group) {
        if (pattern.column(group, lane) != slot)
          diagonal += couplings[group * kLanes + lane] = problem.couplings[entry];
      }
      finite &= std::isfinite(diagonal);
      logs += roughLog(diagonal);
    }
    logDiagonals_[chunk] = finite ? logs : NAN;
  }

  void round(double scale, int chunk, Range slices) {
    const int* const sliceStart = rounded_.couplings.sliceStart.data();
    const Double4* const exact = couplings_.data();
    Float4* const rounded = rounded_.couplings.values.data();
    Double4 rowSums;
    Float4 diagonalRatio{};
    for (int slice = slices.begin; slice < slices.end; ++slice) {
      const Float4 rowSum = rounded_.rowSums[slice] = narrow(rowSums_[slice] * scale);
      Float4 diagonal = rowSum;
      for (int group = sliceStart[slice], end = sliceStart[slice + 1]; group < end; ++group) {
        diagonal += rounded[group] = narrow(exact[group] * scale);
      }
      rounded_.inverseDiagonal[slice] = reciprocalOrZero(diagonal);
      diagonalRatio = larger(diagonalRatio, diagonal / rowSum);  // passes over the 0/0 of padding
      rowSums += rowSums_[slice];
    }
    diagonalRatio_[chunk] = widen(diagonalRatio).largest();
    chunkRowSums_[chunk] = rowSums.sum();
  }

  const Layout& layout_;
  std::vector<int> rowStart_;
  Level rounded_;
  Doubles couplings_, rowSums_;  // the couplings follow the pattern of the rounded level
  ChunkValues logDiagonals_, diagonalRatio_, chunkRowSums_;
};
