// Where the rows lie in the solver's own vectors, and sums over them that do not depend on the number of threads.
#pragma once

#include "crew.hpp"
#include "regions.hpp"
#include "simd.hpp"

// One number for each chunk of a layout.
using Tally = std::vector<double>;

inline double total(const Tally& tally) { return std::accumulate(tally.begin(), tally.end(), 0.0); }
inline double largest(const Tally& tally) { return *std::max_element(tally.begin(), tally.end()); }

// Rows go into slots region by region, in their own order. Each region is padded to whole slices and cut into
// chunks, so that no chunk holds two regions. With regions {0, 2, 3} and {1, 4}, the slots hold 0 2 3 - | 1 4 - -.
class Layout {
 public:
  static constexpr int kPadding = -1;

  explicit Layout(const Pattern& pattern) : rows_(pattern.rows()) {
    const std::vector<int> regionOf = findRegions(pattern);
    std::vector<int> sizes(rows_), nextSlot(rows_);
    for (int region : regionOf) ++sizes[region];
    int slices = 0;
    for (int region = 0; region < rows_; ++region) {
      if (sizes[region] == 0) continue;
      nextSlot[region] = slices * kLanes;
      const int firstChunk = chunks(), end = slices + slicesFor(sizes[region]);
      for (; slices < end; slices = chunks_.back().end)
        chunks_.push_back({slices, std::min(end, slices + kChunkSlices)});
      regions_.push_back({firstChunk, chunks()});
    }
    rowIn_.assign(slices * kLanes, kPadding);
    for (int row = 0; row < rows_; ++row) rowIn_[nextSlot[regionOf[row]]++] = row;
  }

  int rows() const { return rows_; }
  int slots() const { return rowIn_.size(); }
  int slices() const { return slots() / kLanes; }
  int chunks() const { return chunks_.size(); }
  int rowIn(int slot) const { return rowIn_[slot]; }

  // Calls body(chunk, its slices) for every chunk.
  template <class Body>
  void forEachChunk(const Crew& crew, const Body& body) const {
    crew.forEach(chunks(), [=](int chunk) { body(chunk, chunks_[chunk]); });
  }

  // Gives each of this thread's chunks the quotient of two sums over the whole of its region.
  void divideByRegion(const Crew& crew, const Tally& above, const Tally& below, Tally& quotient) const {
    const Range mine = crew.share(chunks());
    for (const Range& region : regions_) {
      const int begin = std::max(region.begin, mine.begin), end = std::min(region.end, mine.end);
      if (begin >= end) continue;
      const auto sum = [&](const Tally& t) {
        return std::accumulate(t.data() + region.begin, t.data() + region.end, 0.0);
      };
      std::fill(quotient.data() + begin, quotient.data() + end, sum(above) / sum(below));
    }
  }

 private:
  int rows_;
  std::vector<int> rowIn_;
  std::vector<Range> chunks_;   // of slices
  std::vector<Range> regions_;  // of chunks
};
