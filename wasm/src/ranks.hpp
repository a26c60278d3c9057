// The processes that share a system, as the host provides them; src/kernel/ranks.ts says what each call does.
// Only the main thread may use them.
#pragma once

#include <numeric>
#include <vector>

#include "exports.hpp"

struct Message {
  int rank;
  const void* data;
  size_t bytes;
};

IMPORT(allGather) void hostAllGather(const void* mine, size_t bytes, void* all, size_t allBytes, const int* sizes);
IMPORT(allToAll) void hostAllToAll(const int* to, int* from);
IMPORT(sendReceive)
void hostSendReceive(const Message* sends, size_t sendCount, const Message* receives, size_t receiveCount);

// A list for each rank.
template <class T>
using ListsByRank = std::vector<std::vector<T>>;

struct Ranks {
  int rank = 0, size = 1;

  bool isSerial() const { return size == 1; }

  // Every rank's items, in order. All have equally many, unless `counts` says how many each has.
  template <class T>
  std::vector<T> allGather(const std::vector<T>& mine, std::vector<int> counts = {}) const {
    if (isSerial()) return mine;
    std::vector<T> all(counts.empty() ? size * mine.size() : std::accumulate(counts.begin(), counts.end(), 0));
    for (int& count : counts) count *= sizeof(T);
    hostAllGather(mine.data(), mine.size() * sizeof(T), all.data(), all.size() * sizeof(T),
             counts.empty() ? nullptr : counts.data());
    return all;
  }

  std::vector<int> allGatherOne(int mine) const { return allGather(std::vector{mine}); }

  int sum(int mine) const {
    const std::vector<int> all = allGatherOne(mine);
    return std::accumulate(all.begin(), all.end(), 0);
  }

  // Sends each rank its list, and returns theirs.
  template <class T>
  ListsByRank<T> allToAllV(const ListsByRank<T>& out) const {
    if (isSerial()) return out;
    std::vector<int> to(size), from(size);
    for (int other = 0; other < size; ++other) to[other] = out[other].size();
    hostAllToAll(to.data(), from.data());
    ListsByRank<T> in(size);
    std::vector<Message> sends, receives;
    for (int other = 0; other < size; ++other) {
      in[other].resize(from[other]);
      if (to[other] > 0) sends.push_back({other, out[other].data(), to[other] * sizeof(T)});
      if (from[other] > 0) receives.push_back({other, in[other].data(), from[other] * sizeof(T)});
    }
    hostSendReceive(sends.data(), sends.size(), receives.data(), receives.size());
    return in;
  }
};

// A row's global index: its owner, and its number there.
struct GlobalRow {
  int rank, row;

  bool operator<(const GlobalRow& other) const { return rank != other.rank ? rank < other.rank : row < other.row; }
};
