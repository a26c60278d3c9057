// Memory and stacks, for a module that shares its memory with the host.
#include <cstdint>
#include <cstdlib>

#include "exports.hpp"

// The host's bump allocator. Only the main thread may reach it, so only that thread may use malloc.
IMPORT(allocate) void* hostAllocate(size_t bytes);

// malloc copes with the gaps that the host's other users leave, and recycles what it has been given.
extern "C" void* sbrk(intptr_t bytes) { return hostAllocate(bytes); }

namespace {

constexpr int kWorkerStackBytes = 1 << 16;
char* workerStacks;

}  // namespace

EXPORT(reserveStacks) void reserveStacks(int threads) {
  workerStacks = static_cast<char*>(hostAllocate((threads - 1) * kWorkerStackBytes));
}

extern "C" void stackRestore(void* top);

void enterThread(int thread) {
  if (thread > 0) stackRestore(workerStacks + thread * kWorkerStackBytes);
}
