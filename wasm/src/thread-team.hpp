// The threads that work on one solve, and how they share a loop.
#pragma once

#include <algorithm>
#include <atomic>

class Barrier {
 public:
  // Spins first, which is quickest when every thread has a core, then sleeps in case they have not.
  void wait(int threads) {
    const int round = round_;
    if (++arrived_ == threads) {
      arrived_ = 0;
      ++round_;
      if (sleepers_ > 0) __builtin_wasm_memory_atomic_notify(roundAddress(), threads);
      return;
    }
    for (int spin = 0; round_ == round; ++spin) {
      if (spin < kSpins) continue;
      ++sleepers_;
      __builtin_wasm_memory_atomic_wait32(roundAddress(), round, kForever);
      --sleepers_;
    }
  }

 private:
  static constexpr int kSpins = 100'000;
  static constexpr long long kForever = -1;

  int* roundAddress() { return reinterpret_cast<int*>(&round_); }

  std::atomic<int> arrived_{0}, round_{0}, sleepers_{0};
};

struct Range {
  int begin, end;
};

// Slices handled in one call of a loop body.
constexpr int kChunkSlices = 128;

// One thread's view of the team. Every thread must make the same calls in the same order.
class ThreadTeam {
 public:
  ThreadTeam(int thread, int threads, Barrier& barrier) : thread_(thread), threads_(threads), barrier_(barrier) {}

  bool isMain() const { return thread_ == 0; }

  // This thread's part of the items 0 to count - 1.
  Range share(int count) const { return {count * thread_ / threads_, count * (thread_ + 1) / threads_}; }

  // Calls body(item) for every item, and waits for the other threads.
  template <class Body>
  void forEach(int count, const Body& body) const {
    const Range mine = share(count);
    for (int item = mine.begin; item < mine.end; ++item) call(body, item);
    synchronize();
  }

  // The same for a body so short that it is called from a loop over a chunk.
  template <class Body>
  void forEachSlice(int slices, const Body& body) const {
    forEach((slices + kChunkSlices - 1) / kChunkSlices, [=](int chunk) {
      const int end = std::min(slices, (chunk + 1) * kChunkSlices);
      for (int slice = chunk * kChunkSlices; slice < end; ++slice) body(slice);
    });
  }

  // Runs body(team of one) on the main thread while the others wait.
  template <class Body>
  void serial(const Body& body) const {
    if (isMain()) body(ThreadTeam(0, 1, barrier_));
    synchronize();
  }

 private:
  // V8 switches to optimised code only between calls, so a hot loop needs a function that returns often.
  // The copy of the body keeps what it captured in registers.
  template <class Body>
  [[gnu::noinline, gnu::flatten]] static void call(const Body& body, int item) {
    const Body local = body;
    local(item);
  }

  void synchronize() const {
    if (threads_ > 1) barrier_.wait(threads_);
  }

  int thread_, threads_;
  Barrier& barrier_;
};

// A loop on the calling thread alone. Its body is not inlined, for the reason given at ThreadTeam::call.
template <class Body>
void forEachRow(int rows, const Body& body) {
  const auto call = [&](int row) __attribute__((noinline)) { body(row); };
  for (int row = 0; row < rows; ++row) call(row);
}
