#!/usr/bin/env node

import { readFileSync } from "node:fs";
import { Command, CommanderError } from "commander";
import { InputError, RunError } from "../base/errors.ts";
import { addressAdvice } from "../base/machine.ts";
import { onAllRanks } from "../mpi/launch.ts";
import { addCompare } from "./compare.ts";
import { addConverge } from "./converge.ts";
import { addInit } from "./init.ts";
import { addMesh } from "./mesh.ts";
import { isRoot, printJson, say } from "./print.ts";
import { mustRelaunch, relaunch } from "./relaunch.ts";
import { addRun } from "./run.ts";
import { addSplit } from "./split.ts";
import { addView } from "./view.ts";

const FAILED = 1;
const BAD_INPUT = 2;
const EXIT_DELAY_MS = 500;

// A command's file only declares it, and imports what does the work when it runs, so that none pays for the others.
function createProgram(ranks: number): Command {
  const { version, description } = JSON.parse(readFileSync(new URL("../../package.json", import.meta.url), "utf8"));
  const program = new Command("poise").description(description).version(version).exitOverride();
  if (!isRoot) program.configureOutput({ writeOut: () => {}, writeErr: () => {} });
  program.hook("preAction", (_, command) => {
    if (ranks === 1 || command.name() === "run") return;
    throw new InputError(`poise ${command.name()} is not supported under MPI; start it without mpirun`);
  });
  addRun(program);
  addMesh(program);
  addSplit(program);
  addCompare(program);
  addConverge(program);
  addView(program);
  addInit(program);
  return program;
}

/** Says what went wrong, and returns the exit status. Only a fault of our own shows a stack. */
function report(thrown: unknown): number {
  const isOutOfMemory = thrown instanceof RangeError && /allocat|out of memory/i.test(thrown.message);
  const error = isOutOfMemory
    ? new RunError(`the memory has run out. ${addressAdvice() || "Use a coarser mesh"}`)
    : thrown;
  const isUsage = error instanceof CommanderError;
  if (isUsage && error.exitCode === 0) return 0;
  const { message, stack } = error as Error;
  const isExpected = error instanceof InputError || error instanceof RunError;
  if (!isUsage) say(isExpected ? `error: ${message}` : `internal error: ${stack}`);
  const status = isUsage || error instanceof InputError ? BAD_INPUT : FAILED;
  if (process.argv.includes("--json")) printJson({ error: message.replace(/^error: /, ""), exitStatus: status });
  return status;
}

// A reader that has gone, as `head` does, is no reason to lose a run.
for (const stream of [process.stdout, process.stderr]) stream.on("error", () => {});

try {
  if (mustRelaunch()) process.exitCode = await relaunch();
  else await onAllRanks(({ size }) => createProgram(size).parseAsync());
} catch (error) {
  process.exitCode = report(error);
  // If MPI itself did not start, nothing else keeps the launcher from ending rank 0 before it has said so.
  if (!isRoot) setTimeout(() => {}, EXIT_DELAY_MS);
}
