import { parse } from "node:path";
import { writeAtomically } from "../results/files.ts";
import { frameOf } from "../results/result.ts";
import { DETAIL_FOLDER, SeriesWriter } from "../results/series.ts";
import type { Simulation } from "../simulation/simulation.ts";
import { writeCheckpoint } from "./checkpoint.ts";
import { CsvLog } from "./csv-log.ts";
import { CHECKPOINT_FILE, type ResultFolder, SUMMARY_FILE } from "./folder.ts";
import type { FrameReader } from "./frames.ts";
import type { Observation, Observer } from "./observers.ts";
import type { Checkpoint, LogPosition, RestartPoint, StepDiagnostics } from "./restart.ts";
import { layoutOf, toStored } from "./restart.ts";
import { saveStates } from "./states.ts";
import type { RunningSummary, Summary } from "./summary.ts";

/** A run shorter than this is quicker to repeat than to make safe against a power cut. */
const DURABLE_AFTER_MS = 10_000;

/** Writes a run to its folder: frames, logs, checkpoints and the summary. Ranks but the first write only their pieces. */
export class Recorder {
  /** The time of the last frame that was asked for. */
  written: number;
  readonly #series: SeriesWriter;
  readonly #logs: readonly CsvLog[];
  readonly #opened = performance.now();
  #details: SeriesWriter | undefined;
  #lastFrame = NaN;
  #lastStep: Observation["step"];
  readonly #onNote: (note: string) => void;

  constructor(
    readonly folder: ResultFolder,
    readonly simulation: Simulation,
    readonly readFrame: FrameReader,
    readonly observers: readonly Observer[],
    readonly start: Checkpoint,
    running: RunningSummary,
    onNote: (note: string) => void,
  ) {
    this.#onNote = onNote;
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
      onNote,
    });
    this.#logs = (folder.isRoot ? observers : []).map(
      ({ file, columns }) =>
        new CsvLog(folder.file(file), ["step", "time", ...columns], restartPoint?.logs[file]?.bytes, onNote),
    );
  }

  #log(observation: Observation): void {
    const { steps, time } = this.simulation;
    this.observers.forEach((observer, i) => {
      for (const row of observer.observe(observation)) this.#logs[i]?.add([steps, time, ...row]);
    });
  }

  observe(observation: Observation): void {
    this.#log(observation);
    this.#lastStep = observation.step;
    if (!observation.isOutput) return;
    this.writeFrame();
    this.written = this.simulation.time;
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
        onNote: this.#onNote,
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
    // These rows follow the checkpoint, so a restart drops them with their frame.
    if (this.simulation.time !== this.written) this.#log({ step: this.#lastStep, isOutput: true, isRepeat: true });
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
