// The copies of other ranks' rows that follow a rank's own in its vectors.
#pragma once

#include "ranks.hpp"

class Halo {
 public:
  // None, on one process.
  explicit Halo(int first = 0) : first_(first) {}

  // The copies lie from `first` on. An owner keeps a row in slotOf[row], if that is given. All ranks call this at once.
  Halo(Ranks ranks, int first, std::vector<GlobalRow> copies, const int* slotOf = nullptr)
      : ranks_(ranks), first_(first), copies_(std::move(copies)) {
    ListsByRank<Pair> requests(ranks.size);
    for (int i = 0; i < size(); ++i) requests[copies_[i].rank].push_back({first + i, copies_[i].row});
    ListsByRank<Pair> requested = ranks.allToAllV(requests);
    for (std::vector<Pair>& pairs : requested) {
      for (Pair& pair : pairs) pair = {slotOf ? slotOf[pair.remote] : pair.remote, pair.local};
    }
    receives_ = IndexLists(requests);
    sends_ = IndexLists(requested);
  }

  const Ranks& ranks() const { return ranks_; }
  int first() const { return first_; }
  int size() const { return copies_.size(); }
  int end() const { return first_ + size(); }

  GlobalRow globalRow(int slot) const { return slot < first_ ? GlobalRow{ranks_.rank, slot} : copies_[slot - first_]; }

  // Calls visit(slot, the rank and slot of a copy of it) for every copy of an own row.
  template <class Visit>
  void forEachSent(const Visit& visit) const {
    const Pair* pair = sends_.pairs.data();
    for (const Peer& peer : sends_.peers) {
      for (int k = 0; k < peer.count; ++k, ++pair) visit(pair->local, GlobalRow{peer.rank, pair->remote});
    }
  }

  // Brings the copies up to date.
  template <class T>
  void update(T* x) const {
    transfer(sends_, receives_, x, [](T& to, const T& from) { to = from; });
  }

  template <class T>
  void update(const ThreadTeam& team, T* x) const {
    if (!ranks_.isSerial()) team.serial([&](const ThreadTeam&) { update(x); });
  }

  // Adds what the copies hold to their rows.
  void accumulate(const ThreadTeam& team, float* x) const {
    if (ranks_.isSerial()) return;
    team.serial([&](const ThreadTeam&) { transfer(receives_, sends_, x, [](float& to, float from) { to += from; }); });
  }

 private:
  struct Pair {
    int local, remote;
  };

  struct Peer {
    int rank, count;
  };

  struct IndexLists {
    std::vector<Peer> peers;
    std::vector<Pair> pairs;  // peer by peer

    IndexLists() = default;

    explicit IndexLists(const ListsByRank<Pair>& lists) {
      for (int rank = 0; rank < int(lists.size()); ++rank) {
        if (!lists[rank].empty()) peers.push_back({rank, int(lists[rank].size())});
        pairs.insert(pairs.end(), lists[rank].begin(), lists[rank].end());
      }
    }

    template <class T>
    std::vector<Message> messages(const std::vector<T>& values) const {
      std::vector<Message> messages;
      const T* next = values.data();
      for (const Peer& peer : peers) {
        messages.push_back({peer.rank, next, peer.count * sizeof(T)});
        next += peer.count;
      }
      return messages;
    }
  };

  template <class T, class Put>
  [[gnu::noinline]] void transfer(const IndexLists& from, const IndexLists& to, T* x, const Put& put) const {
    if (ranks_.isSerial()) return;
    std::vector<T> out(from.pairs.size()), in(to.pairs.size());
    for (size_t k = 0; k < out.size(); ++k) out[k] = x[from.pairs[k].local];
    const std::vector<Message> sends = from.messages(out), receives = to.messages(in);
    hostSendReceive(sends.data(), sends.size(), receives.data(), receives.size());
    for (size_t k = 0; k < in.size(); ++k) put(x[to.pairs[k].local], in[k]);
  }

  Ranks ranks_;
  int first_;
  std::vector<GlobalRow> copies_;
  IndexLists receives_, sends_;
};
