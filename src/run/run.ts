import { extname } from "node:path";
import { InputError, RunError } from "../base/errors.ts";
import { Stopwatch } from "../base/stopwatch.ts";
import { inCase } from "../case/blame.ts";
import type { Case, LoadedCase } from "../case/case.ts";
import { asLoaded } from "../case/inputs.ts";
import { type PreparedCase, prepareCase, type SimulationOptions, startSimulation } from "../case/prepare.ts";
import { allReduce, barrier, type Ranks } from "../kernel/ranks.ts";
import { CAD_FORMATS } from "../mesh/cad/formats.ts";
import { wholeCells } from "../mesh/parts/part.ts";
import { findLaunch, onAllRanks, refuseUnlinkedTasks } from "../mpi/launch.ts";
import { Breakdown } from "../simulation/errors.ts";
import type { Simulation } from "../simulation/simulation.ts";
import { MESH_FILE, ResultFolder } from "./folder.ts";
import { frameReader } from "./frames.ts";
import { MeshKeeper } from "./kept-mesh.ts";
import { Loop, type LoopOptions } from "./loop.ts";
import { forceObserver, historyObserver } from "./observers.ts";
import { Recorder } from "./recorder.ts";
import { findRestartPoint, firstCheckpoint } from "./restart.ts";
import { describeBoundaries, describeCase, runningSummary, SUMMARY_FORMAT, type Summary } from "./summary.ts";

export interface RunOptions extends SimulationOptions, LoopOptions {
  /** The result folder; by default the case's name and ".out", in the working directory. */
  readonly out?: string;
  /** Goes on from the folder's checkpoint, or starts if the folder holds no results. */
  readonly restart?: boolean;
  /** Removes the files that an earlier run wrote there. */
  readonly overwrite?: boolean;
  /** Under MPI, a folder from `poise split`, which spares rank 0 the reading of the whole mesh. */
  readonly parts?: string;
  /** Adds the seconds by activity to the summary. */
  readonly profile?: boolean;
  /** Is called when the case has passed every check, before anything is written. */
  readonly onStart?: () => void;
}

const WRITE_FAILURES: Readonly<Record<string, string>> = {
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  EFBIG: "a file has reached the size limit",
};

export const defaultFolder = ({ name }: LoadedCase): string => `${name}.out`;

/** Makes every check that is left, and only then touches the folder. */
async function startRecording(
  prepared: PreparedCase,
  simulation: Simulation,
  folder: ResultFolder,
  { restart, onNote = () => {}, onStart }: RunOptions,
): Promise<Recorder> {
  const { output } = prepared.case;
  const readFrame = frameReader(simulation);
  const samples = output.probes || output.lines ? await import("./samples.ts") : undefined;
  const observers = inCase(prepared, () => [
    historyObserver(simulation),
    ...(samples?.sampleObservers(output, simulation.setup, readFrame) ?? []),
    ...[forceObserver(simulation, output.forces) ?? []].flat(),
  ]);
  const first = firstCheckpoint(prepared, simulation);
  const restartPoint = restart ? findRestartPoint(folder, prepared, first, observers, onNote) : undefined;
  folder.checkConflicts([...observers.map(({ file }) => file), ...(prepared.meshing ? [MESH_FILE] : [])]);
  if (restartPoint) simulation.restore(restartPoint.state);
  if (restartPoint) onNote(`restarting at t = ${simulation.time}, after ${simulation.steps} steps`);
  else if (restart) onNote(`${folder.path} holds no saved state, so the run starts from the beginning`);

  // No file is touched until every rank has come this far.
  barrier(simulation.setup.ranks);
  onStart?.();
  folder.claim();
  return new Recorder(
    folder,
    simulation,
    readFrame,
    observers,
    { ...first, restartPoint },
    runningSummary(prepared),
    onNote,
  );
}

const sum = (seconds: Iterable<number>): number => [...seconds].reduce((a, b) => a + b, 0);

/** The parts add up to the whole run. `early` is what the simulation had accounted for before its first step. */
function profileOf(simulation: Simulation, early: number, run: ReadonlyMap<string, number>): Record<string, number> {
  const parts = new Map(simulation.profile);
  // Totals are measured for the history, and so are counted in the output already.
  parts.delete("totals");
  parts.set("reading", run.get("reading") ?? 0).set("output", run.get("output") ?? 0);
  parts.set("setting up", (run.get("setup") ?? 0) - early);
  parts.set("other", Math.max(0, sum(run.values()) - sum(parts.values())));
  return Object.fromEntries([...parts].sort(([, a], [, b]) => b - a));
}

async function runLoop(
  prepared: PreparedCase,
  recorder: Recorder,
  stopwatch: Stopwatch,
  notes: readonly string[],
  options: RunOptions,
): Promise<Summary> {
  const { simulation } = recorder;
  const early = sum(simulation.profile.values());
  const loop = new Loop(prepared.case, recorder, stopwatch);
  const outcome = await loop
    .run(options)
    .catch((error) => (error instanceof Breakdown ? error : Promise.reject(error)));
  const failed = outcome instanceof Breakdown;
  const files = stopwatch.time("output", () => recorder.finish());
  const seconds = (activity: string): number => stopwatch.seconds.get(activity) ?? 0;
  const [cells, { loads, unsteadiness }] = [wholeCells(simulation.mesh), loop.diagnostics];
  const { ranks, threads } = prepared.setup;
  const summary: Summary = {
    ...SUMMARY_FORMAT,
    ...(failed ? { status: "failed", message: outcome.message } : { status: outcome }),
    cells,
    steps: simulation.steps,
    time: simulation.time,
    threads,
    ranks: findLaunch() && ranks.size,
    fieldBytes: allReduce(ranks, "max", [simulation.fieldBytes])[0],
    seconds: { setup: seconds("reading") + seconds("setup"), stepping: seconds("stepping"), output: seconds("output") },
    nsPerCellStep: (1e9 * seconds("stepping")) / (cells * Math.max(1, loop.stepsTaken)),
    profile: options.profile ? profileOf(simulation, early, stopwatch.seconds) : undefined,
    totals: { initial: recorder.start.initial, final: simulation.totals() },
    errors: prepared.exact ? simulation.errors(prepared.exact) : {},
    unsteadiness,
    tally: simulation.tally,
    boundaries: describeBoundaries(prepared, failed ? [] : loads),
    files,
    notes,
    ...describeCase(prepared),
  };
  recorder.summarize(summary);
  barrier(ranks);
  if (failed) throw outcome;
  return summary;
}

/**
 * Runs a case and writes its results. Bad input is an `InputError`, thrown before any file is touched. A run that
 * cannot go on is a `RunError`, and leaves its last good state and its last checkpoint. Processes that an MPI
 * launcher has started all call this, and run the case together.
 */
export function runCase(source: Case | LoadedCase, options: RunOptions = {}): Promise<Summary> {
  return onAllRanks((ranks) => runOn(ranks, source, options));
}

async function runOn(ranks: Ranks, source: Case | LoadedCase, options: RunOptions): Promise<Summary> {
  const begun = performance.now();
  refuseUnlinkedTasks();
  const given = asLoaded(source);
  const { out = defaultFolder(given), restart, overwrite, threads, parts } = options;
  if (restart && overwrite) throw new InputError("choose one of --restart and --overwrite");
  if (parts !== undefined && ranks.size === 1)
    throw new InputError("--parts is for runs on several ranks, under mpirun");
  const folder = new ResultFolder(out, ranks.rank === 0);
  if (folder.earlier.length > 0 && !restart && !overwrite) {
    throw new InputError(
      `${out} already holds results. Go on with --restart, replace them with --overwrite, or choose another --out`,
    );
  }

  const { mesh } = given.case;
  const isCad = "file" in mesh && CAD_FORMATS.has(extname(mesh.file).toLowerCase());
  const meshing = isCad ? new MeshKeeper(folder, restart) : undefined;
  const loaded = { ...given, meshing };

  const notes: string[] = [];
  const onNote = (note: string): void => {
    notes.push(note);
    options.onNote?.(note);
  };
  const stopwatch = new Stopwatch();
  const earlier = loaded.case.initial.from ? await import("./earlier.ts") : undefined;
  const reading = performance.now();
  const part = ranks.size > 1 ? await (await import("./parts.ts")).receivePart(loaded, ranks, parts) : undefined;
  const prepared = prepareCase(loaded, { threads, onNote }, earlier?.readEarlier, { ranks, part });
  stopwatch.seconds.set("reading", (performance.now() - reading) / 1000);
  const simulation = startSimulation(prepared);
  try {
    const recorder = await startRecording(prepared, simulation, folder, { ...options, onNote });
    meshing?.save();
    stopwatch.seconds.set("setup", (performance.now() - begun) / 1000 - (stopwatch.seconds.get("reading") ?? 0));
    return await runLoop(prepared, recorder, stopwatch, notes, options);
  } catch (error) {
    const { code = "", syscall, message } = error as NodeJS.ErrnoException;
    if (!syscall) throw error;
    const cause = WRITE_FAILURES[code] ?? message;
    throw new RunError(
      `cannot write to ${out}: ${cause}. Earlier states and the last checkpoint are kept; go on with --restart`,
    );
  } finally {
    simulation.close();
    folder.release();
  }
}
