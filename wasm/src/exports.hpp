// What a function needs in order to be called from TypeScript.
#pragma once

#define EXPORT(name) extern "C" __attribute__((used, export_name(#name)))

// Moves a worker to a stack of its own: every instance of the module starts out on the main thread's.
// The caller must have no stack frame, so it does its work in a function that is not inlined.
void enterThread(int thread);
