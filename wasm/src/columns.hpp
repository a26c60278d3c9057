// The columns of a coarse level while it is being built, and the entries that ranks send each other meanwhile.
#pragma once

#include <map>

#include "accumulator.hpp"
#include "halo.hpp"
#include "simd.hpp"

// A rank's own aggregates come first. Those of others follow in the order in which they turn up.
class Columns {
 public:
  Columns(Ranks ranks, int own) : ranks_(ranks), first_(slicesFor(own) * kLanes) {}

  int first() const { return first_; }
  int end() const { return first_ + copies_.size(); }

  GlobalRow globalRow(int column) const {
    return column < first_ ? GlobalRow{ranks_.rank, column} : copies_[column - first_];
  }

  int find(GlobalRow name) {
    if (name.rank == ranks_.rank) return name.row;
    const auto [place, isNew] = known_.emplace(name, end());
    if (isNew) copies_.push_back(name);
    return place->second;
  }

  Halo halo() const { return Halo(ranks_, first_, copies_); }

 private:
  Ranks ranks_;
  int first_;
  std::vector<GlobalRow> copies_;
  std::map<GlobalRow, int> known_;
};

// Rows of a matrix with those columns, worked out on one rank for another.
class RowExchange {
 public:
  RowExchange(Ranks ranks, Columns& columns) : ranks_(ranks), columns_(columns), out_(ranks.size) {}

  // Empties `entries`.
  void pack(GlobalRow row, Accumulator& entries) {
    entries.drain([&](int column, double value) {
      out_[row.rank].push_back({row.row, columns_.globalRow(column), value});
    });
  }

  // All ranks call this at once. It may add columns.
  void communicate() {
    for (const std::vector<Entry>& entries : ranks_.allToAllV(out_)) {
      for (const Entry& entry : entries) in_[entry.row].emplace_back(columns_.find(entry.column), entry.value);
    }
    out_.clear();
  }

  // Adds what has arrived for a row.
  void unpack(int row, Accumulator& entries) const {
    const auto found = in_.find(row);
    if (found == in_.end()) return;
    for (const auto& [column, value] : found->second) entries.add(column, value);
  }

 private:
  struct Entry {
    int row;
    GlobalRow column;
    double value;
  };

  Ranks ranks_;
  Columns& columns_;
  ListsByRank<Entry> out_;
  std::map<int, std::vector<std::pair<int, double>>> in_;
};
