// The connected parts of a pattern. Each has a constant mode of its own.
#pragma once

#include <algorithm>
#include <numeric>

#include "problem.hpp"

// For each row, the first row of its region (union-find with path halving).
inline std::vector<int> findRegions(const Pattern& pattern) {
  std::vector<int> first(pattern.rows());
  std::iota(first.begin(), first.end(), 0);
  const auto find = [&](int row) {
    while (first[row] != row) row = first[row] = first[first[row]];
    return row;
  };
  for (int row = 0; row < pattern.rows(); ++row) {
    for (int entry = pattern.rowStart[row]; entry < pattern.rowStart[row + 1]; ++entry) {
      const int a = find(row), b = find(pattern.columns[entry]);
      first[std::max(a, b)] = std::min(a, b);
    }
  }
  for (int& row : first) row = first[row];
  return first;
}
