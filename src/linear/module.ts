import { RunError } from "../base/errors.ts";
import type { Program, Team } from "../kernel/team.ts";
import { readSolverBinary } from "./binary.ts";
import { Messenger } from "./messenger.ts";

/** Indices into the doubles that carry a request in and its outcome back: `Controls` in wasm/src/problem.hpp. */
export const Control = {
  relative: 0,
  absolute: 1,
  maxIterations: 2,
  target: 3,
  initialResidual: 4,
  residual: 5,
  iterations: 6,
  diagonalRatio: 7,
} as const;

/** The exports that all threads call at once. */
export type SolverTask = "loadMatrix" | "solveWithDiagonal" | "solveWithMultigrid" | "solveBlocks";

/** Those for the main thread alone. */
export type SolverCall = "snapshot" | "snapshotBytes" | "takeSnapshot" | "buildHierarchy";

export interface SolverProgram extends Program {
  readonly messenger: Messenger;
}

const programs = new WeakMap<Team, SolverProgram>();

/** The solver's module, loaded once for each team. */
export function solverProgram(team: Team): SolverProgram {
  const loaded = programs.get(team);
  if (loaded) return loaded;
  const messenger = new Messenger(team);
  const module = team.load(readSolverBinary(), {
    ...messenger.imports,
    allocate: (bytes: number): number => team.heap.allocate(bytes >>> 0),
    proc_exit: (): never => {
      throw new RunError("the linear solver ran out of memory; use a coarser mesh");
    },
  });
  const program = { ...module, messenger };
  call(program, "_initialize");
  call(program, "reserveStacks", team.threads);
  programs.set(team, program);
  return program;
}

/** Calls an export on this thread. Addresses above 2 GiB come back negative, hence the shift. */
export function call(program: Program, name: string, ...values: number[]): number {
  return (program.exports[name] as (...values: number[]) => number)(...values) >>> 0;
}
