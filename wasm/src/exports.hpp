// What a function needs in order to be called from TypeScript, or to call it.
#pragma once

#include "thread-team.hpp"

#define EXPORT(name) extern "C" __attribute__((used, export_name(#name)))
#define IMPORT(name) extern "C" __attribute__((import_module("env"), import_name(#name)))

// Moves a worker to a stack of its own: every instance of the module starts out on the main thread's.
// The caller must have no stack frame, so it does its work in a function that is not inlined.
void enterThread(int thread);

template <class Task, class System>
[[gnu::noinline]] void work(Task task, int thread, int threads, System& system) {
  task(ThreadTeam(thread, threads, system.barrier), system);
}

// The body of an export that all threads call at once: task(team, system).
template <class Task, class System>
void runTask(Task task, int thread, int threads, System& system) {
  enterThread(thread);
  work(+task, thread, threads, system);
}
