// Level scheduling, which lets threads share a sparse triangular solve.
#pragma once

#include <numeric>

#include "problem.hpp"
#include "thread-team.hpp"

// A row's level is one more than the latest among its earlier neighbours, so the rows of a level are independent.
// A step is a row's position in the order by level. That order gives the same bits as the rows' own.
class LevelSchedule {
 public:
  explicit LevelSchedule(const Pattern& pattern) : rowAt_(pattern.rows()) {
    std::vector<int> level(pattern.rows());
    for (int row = 0; row < pattern.rows(); ++row) {
      const int *begin = pattern.columns.data() + pattern.rowStart[row],
                *end = pattern.columns.data() + pattern.rowStart[row + 1];
      for (const int* other = begin; other < end; ++other) {
        if (*other < row) level[row] = std::max(level[row], level[*other] + 1);
      }
      for (const int* other = begin; other < end; ++other) {
        if (*other > row && *other < pattern.rows()) level[*other] = std::max(level[*other], level[row] + 1);
      }
    }
    std::iota(rowAt_.begin(), rowAt_.end(), 0);
    std::stable_sort(rowAt_.begin(), rowAt_.end(), [&](int a, int b) { return level[a] < level[b]; });
    for (int begin = 0, end = 0; begin < pattern.rows(); begin = end) {
      while (end < pattern.rows() && level[rowAt_[end]] == level[rowAt_[begin]]) ++end;
      const bool shared = end - begin >= kSharedRows;
      if (shared || phases_.empty() || phases_.back().shared) phases_.push_back({begin, end, shared});
      phases_.back().end = end;
    }
  }

  const int* rowAt() const { return rowAt_.data(); }

  // Calls body(step) for every step, each after those of the row's earlier neighbours.
  template <class Body>
  void forward(const ThreadTeam& team, const Body& body) const {
    for (const Phase& phase : phases_) run(team, phase, [body, first = phase.begin](int i) { body(first + i); });
  }

  // The same, after those of the later neighbours.
  template <class Body>
  void backward(const ThreadTeam& team, const Body& body) const {
    for (auto phase = phases_.rbegin(); phase != phases_.rend(); ++phase) {
      run(team, *phase, [body, last = phase->end - 1](int i) { body(last - i); });
    }
  }

 private:
  // A shorter level takes less time than a barrier.
  static constexpr int kSharedRows = 2 * kChunkSlices;

  // One level that is shared, or a run of short ones.
  struct Phase {
    int begin, end;
    bool shared;
  };

  template <class Body>
  static void run(const ThreadTeam& team, const Phase& phase, const Body& body) {
    const auto sweep = [&](const ThreadTeam& team) { team.forEachSlice(phase.end - phase.begin, body); };
    phase.shared ? sweep(team) : team.serial(sweep);
  }

  std::vector<int> rowAt_;
  std::vector<Phase> phases_;
};
