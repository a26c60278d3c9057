// Dense vectors of B numbers and B × B blocks, the latter stored column after column.
#pragma once

#include <cmath>
#include <utility>

#include "simd.hpp"

#define UNROLLED _Pragma("clang loop unroll(full)")

// Held in registers, in pairs. With B odd, the last pair is half empty.
template <int B>
class SmallVector {
 public:
  static SmallVector load(const double* from) {
    SmallVector v;
    UNROLLED for (int k = 0; k < kPairs; ++k) {
      v.pairs_[k] = Double2(2 * k + 1 < B ? wasm_v128_load(from + 2 * k) : wasm_v128_load64_zero(from + 2 * k));
    }
    return v;
  }

  void store(double* to) const {
    UNROLLED for (int k = 0; k < B / 2; ++k) wasm_v128_store(to + 2 * k, v128_t(pairs_[k]));
    if (B % 2) to[B - 1] = (*this)[B - 1];
  }

  double operator[](int i) const { return pairs_[i / 2][i % 2]; }

  friend SmallVector operator+(SmallVector a, const SmallVector& b) {
    UNROLLED for (int k = 0; k < kPairs; ++k) a.pairs_[k] += b.pairs_[k];
    return a;
  }

  friend SmallVector operator-(SmallVector a, const SmallVector& b) {
    UNROLLED for (int k = 0; k < kPairs; ++k) a.pairs_[k] -= b.pairs_[k];
    return a;
  }

  // Number by number.
  friend SmallVector operator*(SmallVector a, const SmallVector& b) {
    UNROLLED for (int k = 0; k < kPairs; ++k) a.pairs_[k] *= b.pairs_[k];
    return a;
  }

  friend SmallVector operator*(SmallVector a, double factor) {
    UNROLLED for (int k = 0; k < kPairs; ++k) a.pairs_[k] *= factor;
    return a;
  }

 private:
  static constexpr int kPairs = (B + 1) / 2;

  Double2 pairs_[kPairs]{};
};

template <int B>
struct Block {
  double columns[B][B];

  SmallVector<B> column(int c) const { return SmallVector<B>::load(columns[c]); }

  void clear() {
    UNROLLED for (int c = 0; c < B; ++c) SmallVector<B>().store(columns[c]);
  }

  // The vector is anything that can be indexed.
  template <class Vector>
  SmallVector<B> times(const Vector& x) const {
    SmallVector<B> product = column(0) * x[0];
    UNROLLED for (int c = 1; c < B; ++c) product = product + column(c) * x[c];
    return product;
  }

  // this += diag(rowScales) a
  void addScaled(const SmallVector<B>& rowScales, const Block& a) {
    UNROLLED for (int c = 0; c < B; ++c) (column(c) + rowScales * a.column(c)).store(columns[c]);
  }

  // this -= a b
  void subtractProduct(const Block& a, const Block& b) {
    UNROLLED for (int c = 0; c < B; ++c) (column(c) - a.times(b.columns[c])).store(columns[c]);
  }

  // this = a this
  void premultiply(const Block& a) {
    UNROLLED for (int c = 0; c < B; ++c) a.times(columns[c]).store(columns[c]);
  }

  // Gauss-Jordan on the columns, with pivoting. A singular block gives numbers that are not finite.
  void invert() {
    Block a, result;
    result.clear();
    UNROLLED for (int k = 0; k < B; ++k) {
      column(k).store(a.columns[k]);
      result.columns[k][k] = 1;
    }
    UNROLLED for (int k = 0; k < B; ++k) {
      int pivot = k;
      for (int c = k + 1; c < B; ++c) {
        if (std::abs(a.columns[c][k]) > std::abs(a.columns[pivot][k])) pivot = c;
      }
      const double scale = 1 / a.columns[pivot][k];
      const SmallVector<B> left = a.column(pivot) * scale, right = result.column(pivot) * scale;
      a.column(k).store(a.columns[pivot]);
      result.column(k).store(result.columns[pivot]);
      UNROLLED for (int c = 0; c < B; ++c) {
        const double factor = a.columns[c][k];
        (c == k ? left : a.column(c) - left * factor).store(a.columns[c]);
        (c == k ? right : result.column(c) - right * factor).store(result.columns[c]);
      }
    }
    UNROLLED for (int c = 0; c < B; ++c) result.column(c).store(columns[c]);
  }
};
