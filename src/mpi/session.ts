// Starting and ending MPI, and turning a failure on one rank into the same failure on all.

import { InputError, RunError } from "../base/errors.ts";
import type { Ranks } from "../kernel/ranks.ts";
import { Aborted, Communicator } from "./communicator.ts";
import type { Launch } from "./launch.ts";
import { loadLibrary } from "./library.ts";

/** MPI_THREAD_FUNNELED: there are threads, but only the first calls MPI. */
const FUNNELED = 1;
/** How long a rank that exits with an error waits for the others, so that the launcher does not cut their output off. */
const EXIT_TIMEOUT_MS = 5000;

/** What the other ranks learn of an error. One that is only an answer to an abort has no message. */
interface Failure {
  readonly kind: "input" | "run" | "internal" | "abort";
  readonly message?: string;
  /** Of a fault of our own. */
  readonly stack?: string;
}

let world: Promise<Communicator> | undefined;
let current: Communicator | undefined;
/** Their operations never end, so they are never freed. */
const aborted: Communicator[] = [];

async function start(launch: Launch): Promise<Communicator> {
  const mpi = await loadLibrary(launch);
  mpi.Init_thread(null, null, FUNNELED, new Int32Array(1));
  const all = new Communicator(mpi, mpi.world);
  process.once("exit", (status) => {
    // To leave in the midst of work without finalising makes the launcher end the other ranks.
    if (current) return;
    try {
      all.barrier(status === 0 ? Infinity : EXIT_TIMEOUT_MS);
      mpi.Finalize();
    } catch (error) {
      if (!(error instanceof Aborted)) throw error;
    }
  });
  if (all.size === (launch.size ?? all.size)) return all;
  throw new InputError(
    `${launch.size} ranks were launched, but the MPI library sees ${all.size}: it is not the launcher's own. ` +
      "Set POISE_MPI to the path of the right one",
  );
}

function describe(error: unknown, rank: number): Failure {
  if (error instanceof Aborted) return { kind: "abort" };
  if (error instanceof InputError) return { kind: "input", message: error.message };
  if (error instanceof RunError) return { kind: "run", message: error.message };
  return { kind: "internal", message: `${error}`, stack: `on rank ${rank}: ${(error as Error).stack}` };
}

const ERRORS = { input: InputError, run: RunError, internal: Error, abort: Error };

/** See `onAllRanks`. A failing rank aborts rank 0, which aborts the rest; then all share their errors. */
export async function together<T>(launch: Launch, work: (ranks: Ranks) => Promise<T>): Promise<T> {
  if (current) return work(current);
  world ??= start(launch);
  const all = await world;
  const ranks = all.duplicate();
  const others = Array.from({ length: all.size - 1 }, (_, i) => i + 1);
  let outcome: { value: T } | { error: unknown };
  current = ranks;
  try {
    const value = await work(ranks);
    // Rank 0 must still be listening when the last of the others fails.
    ranks.barrier(Infinity);
    outcome = { value };
  } catch (error) {
    outcome = { error };
    ranks.abort(all.rank === 0 ? others : [0]);
  }
  const failures = all.allGatherValues("error" in outcome ? describe(outcome.error, all.rank) : undefined);
  current = undefined;
  if ("value" in outcome) {
    ranks.free();
    return outcome.value;
  }
  aborted.push(ranks);
  ranks.drainAborts(all.rank === 0 ? others : [0]);
  const { kind, message, stack } = failures.find((failure) => failure?.message !== undefined) as Failure;
  throw failures[all.rank]?.message === message ? outcome.error : new ERRORS[kind](stack ?? message);
}
