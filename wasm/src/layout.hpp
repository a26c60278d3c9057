// Where the rows lie in the solver's own vectors, and sums over them that do not depend on the number of threads.
#pragma once

#include "regions.hpp"
#include "simd.hpp"
#include "thread-team.hpp"

// One number for each chunk of a layout.
using ChunkValues = std::vector<double>;

inline double total(const ChunkValues& values) { return std::accumulate(values.begin(), values.end(), 0.0); }
inline double largest(const ChunkValues& values) { return *std::max_element(values.begin(), values.end()); }

// Rows go into slots region by region, in their own order. Each region is padded to whole slices and cut into
// chunks, so that no chunk holds two regions. With regions {0, 2, 3} and {1, 4}, the slots hold 0 2 3 - | 1 4 - -.
// A region that lies wholly on other ranks has one empty chunk.
class Layout {
 public:
  static constexpr int kPadding = -1;

  explicit Layout(const Pattern& pattern) : ranks_(pattern.ranks), rows_(ranks_.sum(pattern.rows())) {
    const Regions regions(pattern);
    std::vector<int> sizes(regions.count), nextSlot(regions.count);
    for (int region : regions.of) ++sizes[region];
    int slices = 0;
    for (int region = 0; region < regions.count; ++region) {
      nextSlot[region] = slices * kLanes;
      const int firstChunk = chunks(), end = slices + slicesFor(sizes[region]);
      do {
        chunks_.push_back({slices, std::min(end, slices + kChunkSlices)});
        slices = chunks_.back().end;
      } while (slices < end);
      regions_.push_back({firstChunk, chunks()});
    }
    rowIn_.assign(slices * kLanes, kPadding);
    for (int row = 0; row < pattern.rows(); ++row) rowIn_[nextSlot[regions.of[row]]++] = row;
  }

  // On all ranks together.
  int rows() const { return rows_; }
  int slots() const { return rowIn_.size(); }
  int slices() const { return slots() / kLanes; }
  int chunks() const { return chunks_.size(); }
  int rowIn(int slot) const { return rowIn_[slot]; }

  // Calls body(chunk, its slices) for every chunk.
  template <class Body>
  void forEachChunk(const ThreadTeam& team, const Body& body) const {
    team.forEach(chunks(), [=](int chunk) { body(chunk, chunks_[chunk]); });
  }

  // Gives each of this thread's chunks the quotient of two sums over the whole of its region.
  void divideByRegion(const ThreadTeam& team, const ChunkValues& numerator, const ChunkValues& denominator,
                      ChunkValues& quotient) const {
    const Range mine = team.share(chunks());
    for (const Range& region : regions_) {
      const int begin = std::max(region.begin, mine.begin), end = std::min(region.end, mine.end);
      if (begin >= end) continue;
      const double value = sumOver(region, numerator) / sumOver(region, denominator);
      std::fill(quotient.data() + begin, quotient.data() + end, value);
    }
  }

  // All-reduces the chunks' partial sums, with the same bits on each rank: a region's first chunk gets its whole sum
  // and the others 0, and every chunk of `extreme` gets the largest value.
  void combine(const ThreadTeam& team, std::initializer_list<ChunkValues*> sums, ChunkValues* extreme = nullptr) const {
    if (ranks_.isSerial()) return;
    team.serial([&](const ThreadTeam&) {
      std::vector<double> mine{extreme ? largest(*extreme) : 0};
      for (const ChunkValues* values : sums) {
        for (const Range& region : regions_) mine.push_back(sumOver(region, *values));
      }
      for (ChunkValues* values : sums) std::fill(values->begin(), values->end(), 0);
      const std::vector<double> all = ranks_.allGather(mine);
      double most = all[0];
      for (auto next = all.begin(); next != all.end();) {
        most = std::max(most, *next++);
        for (ChunkValues* values : sums) {
          for (const Range& region : regions_) (*values)[region.begin] += *next++;
        }
      }
      if (extreme) std::fill(extreme->begin(), extreme->end(), most);
    });
  }

 private:
  static double sumOver(Range chunks, const ChunkValues& values) {
    return std::accumulate(values.data() + chunks.begin, values.data() + chunks.end, 0.0);
  }

  Ranks ranks_;
  int rows_;
  std::vector<int> rowIn_;
  std::vector<Range> chunks_;   // of slices
  std::vector<Range> regions_;  // of chunks
};
