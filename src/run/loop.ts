import { setImmediate } from "node:timers/promises";
import type { Stopwatch } from "../base/stopwatch.ts";
import type { ResolvedCase } from "../case/case.ts";
import { allReduce } from "../kernel/ranks.ts";
import { wholePatches } from "../mesh/parts/part.ts";
import type { StepReport } from "../simulation/simulation.ts";
import type { Recorder } from "./recorder.ts";
import type { StepDiagnostics } from "./restart.ts";
import { crosses, nextOutput } from "./schedule.ts";
import type { Status } from "./summary.ts";

/** How often the loop lets signals and other work in. */
const PAUSE_EVERY_MS = 100;
const CHECKPOINT_EVERY_MS = 600_000;
const STEPS_BETWEEN_STEADY_CHECKS = 10;

export interface Progress extends StepReport {
  readonly time: number;
  readonly steps: number;
  /** Of the end time or of the allowed steps, whichever is nearer. */
  readonly fraction: number;
  readonly unsteadiness?: number;
}

export interface LoopOptions {
  /** Is called about ten times a second. */
  readonly onProgress?: (progress: Progress) => void;
  /** Stops the run after the step in hand, with a checkpoint. */
  readonly signal?: AbortSignal;
}

/** Steps a simulation and records it. Steps depend on the case alone, never on the clock or on checkpoints. */
export class Loop {
  /** Since the start or the restart. */
  stepsTaken = 0;
  #unsteadiness: number | undefined;

  constructor(
    readonly settings: Pick<ResolvedCase, "time" | "output">,
    readonly recorder: Recorder,
    readonly stopwatch: Stopwatch,
  ) {
    this.#unsteadiness = recorder.start.restartPoint?.unsteadiness;
  }

  get diagnostics(): StepDiagnostics {
    const { simulation, start } = this.recorder;
    const loads =
      this.stepsTaken > 0
        ? wholePatches(simulation.mesh).map(({ name, periodic }) => (periodic ? null : simulation.load(name)))
        : start.restartPoint?.loads;
    return { loads: loads ?? [], unsteadiness: this.#unsteadiness };
  }

  async run({ onProgress, signal }: LoopOptions): Promise<Status> {
    const { simulation, start } = this.recorder;
    if (!start.restartPoint) this.#output(() => this.recorder.observe({ isOutput: true }));
    let [paused, saved] = [performance.now(), performance.now()];
    while (!this.#isOver) {
      // Clocks and signals differ between ranks, and their control flow must not.
      const [isStopped, unsaved] = allReduce(simulation.setup.ranks, "max", [
        Number(signal?.aborted ?? false),
        performance.now() - saved,
      ]);
      if (isStopped) break;
      const before = simulation.time;
      const report = this.#step();
      const now = performance.now();
      const isDue = crosses(before, simulation.time, this.settings.output.checkpointEvery);
      if ((isDue || unsaved > CHECKPOINT_EVERY_MS) && !this.#isOver) {
        this.#checkpoint();
        saved = now;
      }
      if (now - paused < PAUSE_EVERY_MS) continue;
      this.#output(() => this.recorder.flush());
      onProgress?.(this.#progress(report));
      await setImmediate();
      paused = now;
    }
    this.#checkpoint();
    return this.#isSteady ? "steady" : simulation.finished ? "finished" : "interrupted";
  }

  get #isSteady(): boolean {
    return (this.#unsteadiness ?? Infinity) < (this.settings.time.steady ?? 0);
  }

  get #isOver(): boolean {
    return this.#isSteady || this.recorder.simulation.finished;
  }

  #step(): StepReport {
    const { simulation, observers, written } = this.recorder;
    const until = nextOutput(simulation.time, written, this.settings.output.every, simulation.setup.stepping.end);
    // A step that is checked for steadiness may be the last, whose pressure is written.
    const isChecked =
      this.settings.time.steady !== undefined && (simulation.steps + 1) % STEPS_BETWEEN_STEADY_CHECKS === 0;
    const exactPressure = isChecked || observers.some(({ readsPressure }) => readsPressure);
    const step = this.stopwatch.time("stepping", () => {
      const report = simulation.step({ until, exactPressure });
      if (isChecked) this.#unsteadiness = simulation.unsteadiness();
      return report;
    });
    this.stepsTaken++;
    this.#output(() => this.recorder.observe({ step, isOutput: simulation.time >= until || this.#isOver }));
    return step;
  }

  #progress(report: StepReport): Progress {
    const { time, steps, setup } = this.recorder.simulation;
    const fraction = Math.max(time / setup.stepping.end, steps / setup.maxSteps);
    return { ...report, time, steps, fraction, unsteadiness: this.#unsteadiness };
  }

  #checkpoint(): void {
    this.#output(() => this.recorder.checkpoint(this.diagnostics));
  }

  #output(work: () => void): void {
    this.stopwatch.time("output", work);
  }
}
