import { parse } from "node:path";
import { InputError } from "../base/errors.ts";
import { CaseError } from "../case/blame.ts";
import type { PreparedCase } from "../case/prepare.ts";
import { onAnyRank } from "../kernel/ranks.ts";
import { writeAtomically } from "../results/files.ts";
import { frameOf } from "../results/result.ts";
import { DETAIL_FOLDER, SeriesWriter } from "../results/series.ts";
import type { Load, Totals } from "../simulation/measures.ts";
import type { Simulation } from "../simulation/simulation.ts";
import type { SavedState } from "../simulation/solver.ts";
import { writeCheckpoint } from "./checkpoint.ts";
import { CsvLog } from "./csv-log.ts";
import { type Fingerprint, fingerprintOf } from "./fingerprint.ts";
import { CHECKPOINT_FILE, type ResultFolder, SUMMARY_FILE } from "./folder.ts";
import type { FrameReader } from "./frames.ts";
import type { Moment, Observer } from "./observers.ts";
import { loadStates, saveStates } from "./states.ts";
import { type Announcement, describeCase, type Summary } from "./summary.ts";

/** A run shorter than this is quicker to repeat than to make safe against a power cut. */
const DURABLE_AFTER_MS = 10_000;

/** What a run knows of its last steps that a restored simulation does not. */
export interface Readings {
  /** For each patch; none for a periodic one. */
  readonly loads: readonly (Load | null)[];
  readonly unsteadiness?: number;
}

/** What a log measures, and how far it had got. */
interface LogMark {
  readonly subject: string;
  readonly bytes: number;
}

interface Bookmark extends Readings {
  readonly state: SavedState;
  /** The time of the last frame. */
  readonly written: number;
  readonly logs: Readonly<Record<string, LogMark>>;
}

/** The first checkpoint of a run has no bookmark: it claims the folder, and a restart from it starts afresh. */
export interface Checkpoint extends Pick<Summary, "case"> {
  readonly fingerprint: Fingerprint;
  readonly initial: Totals;
  readonly bookmark?: Bookmark;
}

const subjectOf = ({ columns, points }: Observer): string => JSON.stringify([columns, points]);

/** The checkpoint that a run of this case starts with. */
export function firstCheckpoint(prepared: PreparedCase, simulation: Simulation): Checkpoint {
  return { case: describeCase(prepared).case, fingerprint: fingerprintOf(prepared), initial: simulation.totals() };
}

/** The bookmark in a folder's checkpoint, if this case can go on from it. */
export function findBookmark(
  folder: ResultFolder,
  prepared: PreparedCase,
  { fingerprint }: Checkpoint,
  observers: readonly Observer[],
): Bookmark | undefined {
  const [path, { ranks, mesh }] = [folder.file(CHECKPOINT_FILE), prepared.setup];
  if (folder.earlier.length > 0 && !folder.earlier.includes(CHECKPOINT_FILE))
    throw new InputError(`${path} is missing, so there is nothing to restart from`);
  if (!onAnyRank(ranks, folder.earlier.length > 0)) return undefined;
  const saved = loadStates(path, ranks, mesh) as Checkpoint;
  const refuse = (key: string, problem: string): never => {
    throw new CaseError(prepared.placeOf(key.split(".")), [key], problem);
  };
  for (const [key, digest] of Object.entries(fingerprint)) {
    if (saved.fingerprint[key] === digest) continue;
    refuse(
      key,
      `it has changed since ${path} was written. To go on with a changed case, start a new run with initial.from`,
    );
  }
  const { bookmark } = saved;
  if (!bookmark) return undefined;
  const { time } = bookmark.state;
  if (prepared.setup.stepping.end < time) refuse("time.end", `${path} is already at t = ${time}`);
  const altered = observers.find((one) => (bookmark.logs[one.file]?.subject ?? subjectOf(one)) !== subjectOf(one));
  if (altered) refuse(`output.${parse(altered.file).name}`, `it has changed, so ${altered.file} cannot be continued`);
  return bookmark;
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
    announcement: Announcement,
  ) {
    const { bookmark } = start;
    if (!bookmark && folder.isKeeper) {
      writeCheckpoint(folder.file(CHECKPOINT_FILE), start, false);
      folder.clear();
    }
    this.summarize(announcement);
    this.written = bookmark?.written ?? -Infinity;
    this.#series = new SeriesWriter(folder.path, simulation.mesh, {
      resumeAt: bookmark?.written,
      ranks: simulation.setup.ranks,
    });
    this.#logs = (folder.isKeeper ? observers : []).map(
      ({ file, columns }) => new CsvLog(folder.file(file), ["step", "time", ...columns], bookmark?.logs[file]?.bytes),
    );
  }

  observe(moment: Moment): void {
    const { steps, time } = this.simulation;
    this.observers.forEach((observer, i) => {
      for (const row of observer.observe(moment)) this.#logs[i]?.add([steps, time, ...row]);
    });
    if (!moment.isOutput) return;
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
        resumeAt: this.start.bookmark?.written,
      });
      this.#details.add(time, frameOf(fields, mesh.cells.count));
    }
    this.#series.add(time, this.readFrame);
    this.#lastFrame = time;
  }

  flush(): Record<string, LogMark> {
    return Object.fromEntries(
      this.#logs.map((log, i) => [
        this.observers[i].file,
        { subject: subjectOf(this.observers[i]), bytes: log.flush() },
      ]),
    );
  }

  checkpoint(readings: Readings): void {
    const logs = { ...this.start.bookmark?.logs, ...this.flush() };
    const bookmark: Bookmark = { ...readings, state: this.simulation.save(), written: this.written, logs };
    const durable = performance.now() - this.#opened > DURABLE_AFTER_MS;
    const { ranks, mesh } = this.simulation.setup;
    saveStates(this.folder.file(CHECKPOINT_FILE), { ...this.start, bookmark }, durable, ranks, mesh);
  }

  /** Ends the series with the present state, and lists what was written. */
  finish(): Summary["files"] {
    this.writeFrame();
    this.flush();
    const frames = this.#series.entries.map(({ file }) => file);
    const details = this.#details?.files().map((file) => `${DETAIL_FOLDER}/${file}`) ?? [];
    if (this.folder.isKeeper) this.folder.tidy([...this.#series.files(), ...details]);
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

  summarize(summary: Summary | Announcement): void {
    if (!this.folder.isKeeper) return;
    writeAtomically(this.folder.file(SUMMARY_FILE), [`${JSON.stringify(summary, null, 2)}\n`]);
  }
}
