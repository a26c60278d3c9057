// A coarse level that is so small that every rank keeps the whole of it, and takes it further down by itself.
#pragma once

#include "multigrid.hpp"

class Replica {
 public:
  // All ranks call this at once.
  Replica(const Coarsening& coarsening, int depth)
      : ranks_(coarsening.level.halo.ranks()),
        rows_(ranks_.allGatherOne(coarsening.rows)),
        firstRows_(startsOf(rows_)),
        whole_(gatherCouplings(coarsening)),
        multigrid_(whole_, depth) {
    gather(coarsening.level.rowSums, whole_.rowSums);
    gather(coarsening.level.inverseDiagonal, whole_.inverseDiagonal);
    multigrid_.takeSnapshot();
    multigrid_.build();
  }

  // From the right-hand side of this rank's part of the level to its solution. `team` is the main thread alone.
  void solve(const ThreadTeam& team, Level& part) {
    gather(part.rhs, whole_.rhs);
    multigrid_.apply(team);
    std::copy_n(scalars(whole_.solution) + firstRows_[ranks_.rank], rows_[ranks_.rank], scalars(part.solution));
  }

 private:
  static std::vector<int> startsOf(const std::vector<int>& counts) {
    std::vector<int> starts(counts.size() + 1);
    std::partial_sum(counts.begin(), counts.end(), starts.begin() + 1);
    return starts;
  }

  void gather(const Floats& part, Floats& whole) const {
    const float* const mine = scalars(part.data());
    const std::vector<float> all = ranks_.allGather(std::vector(mine, mine + rows_[ranks_.rank]), rows_);
    std::copy(all.begin(), all.end(), scalars(whole));
  }

  SlicedMatrix gatherCouplings(const Coarsening& coarsening) const {
    struct Coupling {
      int row, column;
      float value;
    };
    std::vector<Coupling> mine;
    for (int row = 0; row < coarsening.rows; ++row) {
      coarsening.level.couplings.view().forEach(row, [&](int column, float value) {
        const GlobalRow name = coarsening.level.halo.globalRow(column);
        mine.push_back({firstRows_[ranks_.rank] + row, firstRows_[name.rank] + name.row, value});
      });
    }
    const std::vector<Coupling> all = ranks_.allGather(mine, ranks_.allGatherOne(mine.size()));
    const int rows = firstRows_.back();
    auto next = all.begin();
    return SlicedMatrix::assemble(rows, rows, all.size() / 2, [&](int row, Accumulator& entries) {
      for (; next != all.end() && next->row == row; ++next) entries.add(next->column, next->value);
    });
  }

  const Ranks ranks_;
  const std::vector<int> rows_, firstRows_;  // by rank
  Level whole_;
  Multigrid multigrid_;
};
