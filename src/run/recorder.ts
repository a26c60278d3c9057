import { parse } from "node:path";
import { InputError } from "../base/errors.ts";
import { CaseError } from "../case/blame.ts";
import type { PreparedCase } from "../case/prepare.ts";
import { onAnyRank } from "../kernel/ranks.ts";
import { type Stored, storedAs } from "../kernel/saved.ts";
import { writeAtomically } from "../results/files.ts";
import { frameOf } from "../results/result.ts";
import { DETAIL_FOLDER, SeriesWriter } from "../results/series.ts";
import type { Load, Totals } from "../simulation/measures.ts";
import type { Simulation } from "../simulation/simulation.ts";
import type { SavedState } from "../simulation/solver.ts";
import { writeCheckpoint } from "./checkpoint.ts";
import { CsvLog } from "./csv-log.ts";
import { type Fingerprint, findChange, fingerprintOf } from "./fingerprint.ts";
import { CHECKPOINT_FILE, type ResultFolder, SUMMARY_FILE } from "./folder.ts";
import type { FrameReader } from "./frames.ts";
import type { Observation, Observer } from "./observers.ts";
import { loadStates, saveStates } from "./states.ts";
import { describeCase, type RunningSummary, type Summary } from "./summary.ts";

/** A run shorter than this is quicker to repeat than to make safe against a power cut. */
const DURABLE_AFTER_MS = 10_000;

/** What a run knows of its last steps that a restored simulation does not. */
export interface StepDiagnostics {
  /** For each patch; none for a periodic one. */
  readonly loads: readonly (Load | null)[];
  readonly unsteadiness?: number;
}

/** What a log measures, and how far it had got. */
interface LogPosition {
  readonly subject: string;
  readonly bytes: number;
}

interface RestartPoint extends StepDiagnostics {
  readonly state: SavedState;
  /** The time of the last frame. */
  readonly written: number;
  readonly logs: Readonly<Record<string, LogPosition>>;
}

/** The first checkpoint of a run has no restart point: it claims the folder, and a restart from it starts afresh. */
export interface Checkpoint extends Pick<Summary, "case"> {
  readonly fingerprint: Fingerprint;
  readonly initial: Totals;
  readonly restartPoint?: RestartPoint;
}

const STORED_POINT = storedAs<RestartPoint>({
  loads: "loads",
  unsteadiness: "unsteadiness",
  state: "state",
  written: "written",
  logs: "logs",
});
const STORED = storedAs<Omit<Checkpoint, "restartPoint"> & { restartPoint?: Stored }>({
  case: "case",
  fingerprint: "fingerprint",
  initial: "initial",
  restartPoint: "bookmark",
});

const toStored = ({ restartPoint, ...checkpoint }: Checkpoint): Stored =>
  STORED.write({ ...checkpoint, restartPoint: restartPoint && STORED_POINT.write(restartPoint) });

const layoutOf = ({ columns, points }: Observer): string => JSON.stringify([columns, points]);

/** The checkpoint that a run of this case starts with. */
export function firstCheckpoint(prepared: PreparedCase, simulation: Simulation): Checkpoint {
  return { case: describeCase(prepared).case, fingerprint: fingerprintOf(prepared), initial: simulation.totals() };
}

/** The restart point in a folder's checkpoint, if this case can go on from it. */
export function findRestartPoint(
  folder: ResultFolder,
  prepared: PreparedCase,
  first: Checkpoint,
  observers: readonly Observer[],
): RestartPoint | undefined {
  const [path, { ranks, mesh }] = [folder.file(CHECKPOINT_FILE), prepared.setup];
  if (folder.earlier.length > 0 && !folder.earlier.includes(CHECKPOINT_FILE))
    throw new InputError(`${path} is missing, so there is nothing to restart from`);
  if (!onAnyRank(ranks, folder.earlier.length > 0)) return undefined;
  const saved = STORED.read(loadStates(path, ranks, mesh) as Stored);
  const refuse = (key: string, problem: string): never => {
    throw new CaseError(prepared.placeOf(key.split(".")), [key], problem);
  };
  const changed = findChange(saved, first);
  if (changed) {
    refuse(
      changed,
      `it has changed since ${path} was written. To go on with a changed case, start a new run with initial.from`,
    );
  }
  if (!saved.restartPoint) return undefined;
  const restartPoint = STORED_POINT.read(saved.restartPoint);
  const { time } = restartPoint.state;
  if (prepared.setup.stepping.end < time) refuse("time.end", `${path} is already at t = ${time}`);
  const altered = observers.find((one) => (restartPoint.logs[one.file]?.subject ?? layoutOf(one)) !== layoutOf(one));
  if (altered) refuse(`output.${parse(altered.file).name}`, `it has changed, so ${altered.file} cannot be continued`);
  return restartPoint;
}

/** Writes a run to its folder: frames, logs, checkpoints and the summary. Ranks but the first write only their pieces. */
export class Recorder {
  /** The time of the last frame that was asked for. */
  written: number;
  readonly #series: SeriesWriter;
  readonly #logs: readonly CsvLog[];
  readonly #opened = performance.now();
  #details: SeriesWriter | undefined;
  #lastFrame = NaN;

  constructor(
    readonly folder: ResultFolder,
    readonly simulation: Simulation,
    readonly readFrame: FrameReader,
    readonly observers: readonly Observer[],
    readonly start: Checkpoint,
    running: RunningSummary,
  ) {
    const { restartPoint } = start;
    if (!restartPoint && folder.isRoot) {
      writeCheckpoint(folder.file(CHECKPOINT_FILE), toStored(start), false);
      folder.clear();
    }
    this.summarize(running);
    this.written = restartPoint?.written ?? -Infinity;
    this.#series = new SeriesWriter(folder.path, simulation.mesh, {
      resumeAt: restartPoint?.written,
      ranks: simulation.setup.ranks,
    });
    this.#logs = (folder.isRoot ? observers : []).map(
      ({ file, columns }) =>
        new CsvLog(folder.file(file), ["step", "time", ...columns], restartPoint?.logs[file]?.bytes),
    );
  }

  observe(observation: Observation): void {
    const { steps, time } = this.simulation;
    this.observers.forEach((observer, i) => {
      for (const row of observer.observe(observation)) this.#logs[i]?.add([steps, time, ...row]);
    });
    if (!observation.isOutput) return;
    this.writeFrame();
    this.written = time;
  }

  /** A frame that was not asked for, such as the last before an interruption, is dropped again by a restart. */
  writeFrame(): void {
    const { time } = this.simulation;
    if (time === this.#lastFrame) return;
    const detail = this.simulation.detail();
    if (detail) {
      const { mesh, fields } = detail;
      this.#details ??= new SeriesWriter(this.folder.file(DETAIL_FOLDER), mesh, {
        resumeAt: this.start.restartPoint?.written,
      });
      this.#details.add(time, frameOf(fields, mesh.cells.count));
    }
    this.#series.add(time, this.readFrame);
    this.#lastFrame = time;
  }

  flush(): Record<string, LogPosition> {
    return Object.fromEntries(
      this.#logs.map((log, i) => [
        this.observers[i].file,
        { subject: layoutOf(this.observers[i]), bytes: log.flush() },
      ]),
    );
  }

  checkpoint(diagnostics: StepDiagnostics): void {
    const logs = { ...this.start.restartPoint?.logs, ...this.flush() };
    const restartPoint: RestartPoint = { ...diagnostics, state: this.simulation.save(), written: this.written, logs };
    const durable = performance.now() - this.#opened > DURABLE_AFTER_MS;
    const { ranks, mesh } = this.simulation.setup;
    saveStates(this.folder.file(CHECKPOINT_FILE), toStored({ ...this.start, restartPoint }), durable, ranks, mesh);
  }

  /** Ends the series with the present state, and lists what was written. */
  finish(): Summary["files"] {
    this.writeFrame();
    this.flush();
    const frames = this.#series.entries.map(({ file }) => file);
    const details = this.#details?.files().map((file) => `${DETAIL_FOLDER}/${file}`) ?? [];
    if (this.folder.isRoot) this.folder.tidy([...this.#series.files(), ...details]);
    const logs = Object.fromEntries(this.observers.map(({ file }) => [parse(file).name, file]));
    const series = { first: frames[0], last: frames[frames.length - 1], series: this.#series.file };
    return {
      ...series,
      ...(this.#details && { detail: `${DETAIL_FOLDER}/${this.#details.file}` }),
      history: logs.history,
      ...logs,
      checkpoint: CHECKPOINT_FILE,
    };
  }

  summarize(summary: Summary | RunningSummary): void {
    if (!this.folder.isRoot) return;
    writeAtomically(this.folder.file(SUMMARY_FILE), [`${JSON.stringify(summary, null, 2)}\n`]);
  }
}
