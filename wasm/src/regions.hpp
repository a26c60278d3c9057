// The connected parts of a pattern, across all ranks. Each has a constant mode of its own.
#pragma once

#include <algorithm>
#include <numeric>

#include "halo.hpp"
#include "problem.hpp"

// Union-find with path halving.
class DisjointSets {
 public:
  explicit DisjointSets(int items) : first_(items) { std::iota(first_.begin(), first_.end(), 0); }

  void join(int one, int other) {
    const int a = find(one), b = find(other);
    first_[std::max(a, b)] = std::min(a, b);
  }

  // Numbers the sets in the order of their first items, and returns how many there are.
  int number(std::vector<int>& setOf) {
    int count = 0;
    setOf.resize(first_.size());
    for (int item = 0; item < int(first_.size()); ++item) {
      setOf[item] = first_[item] == item ? count++ : setOf[first_[item]];
    }
    return count;
  }

 private:
  int find(int item) {
    while (first_[item] != item) item = first_[item] = first_[first_[item]];
    return item;
  }

  std::vector<int> first_;
};

struct Regions {
  std::vector<int> of;  // by row
  int count;

  explicit Regions(const Pattern& pattern) {
    DisjointSets rows(pattern.rows());
    pattern.forEachEntry([&](int row, int column) {
      if (column < pattern.rows()) rows.join(row, column);
    });
    count = rows.number(of);
    if (!pattern.ranks.isSerial()) joinAcrossRanks(pattern);
  }

 private:
  // Every rank learns which of all ranks' pieces touch, and comes to the same numbers.
  void joinAcrossRanks(const Pattern& pattern) {
    const Ranks& ranks = pattern.ranks;
    const std::vector<int> counts = ranks.allGatherOne(count);
    const int first = std::accumulate(counts.begin(), counts.begin() + ranks.rank, 0);
    for (int& piece : of) piece += first;
    const Halo halo(ranks, pattern.rows(), pattern.copies);
    of.resize(halo.end());
    halo.update(of.data());

    std::vector<std::pair<int, int>> touching;
    pattern.forEachEntry([&](int row, int column) {
      if (of[row] < of[column]) touching.emplace_back(of[row], of[column]);
    });
    std::sort(touching.begin(), touching.end());
    touching.erase(std::unique(touching.begin(), touching.end()), touching.end());
    DisjointSets pieces(ranks.sum(count));
    const auto allTouching = ranks.allGather(touching, ranks.allGatherOne(touching.size()));
    for (const auto& [one, other] : allTouching) pieces.join(one, other);

    std::vector<int> regionOf;
    count = pieces.number(regionOf);
    of.resize(pattern.rows());
    for (int& piece : of) piece = regionOf[piece];
  }
};
