import type { Ranks } from "../kernel/ranks.ts";
import { sampler } from "../kernel/sample.ts";
import { Team } from "../kernel/team.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { requirePatch } from "../mesh/patches.ts";
import { brief } from "../scheme/grid/fault.ts";
import type { StepCounts } from "../scheme/time/integrator.ts";
import type { Acoustics, StepSettings } from "../scheme/time/step-controller.ts";
import { STABLE_CFL } from "../scheme/time/stepper.ts";
import { Breakdown } from "./errors.ts";
import type { Load, Totals } from "./measures.ts";
import { loadOn } from "./measures.ts";
import { MONITOR_INTERVAL } from "./monitor.ts";
import { errorsAgainst, type Norms } from "./norms.ts";
import type { Detail, FieldFormulas, Fields, SavedState, Solver } from "./solver.ts";

/** A simulation with nothing left to look up or parse. */
export interface Setup {
  readonly mesh: Mesh;
  readonly stepping: StepSettings;
  /** The run ends after this many steps if it has not reached `stepping.end`. */
  readonly maxSteps: number;
  readonly threads: number;
  /** If there are several, `mesh` is this one's part, and they step together. */
  readonly ranks: Ranks;
  /** Is told if the run seems to have gone wrong. */
  onNote(note: string): void;
  /** Throws a `SetupError` for values that cannot be run. */
  start(team: Team): Solver;
}

export interface StepOptions {
  /** A time to land on exactly, in equal steps; by default the end. */
  readonly until?: number;
  /**
   * At low Mach numbers an implicit step leaves its solver's residual, magnified by 1/Mach², in the pressure.
   * It solves tightly when it lands on `until` or ends the run, and when this is set.
   */
  readonly exactPressure?: boolean;
}

export interface StepReport {
  readonly dt: number;
  readonly acoustics: Acoustics;
}

/** A flow on a mesh, advanced a step at a time. It knows nothing of files or screens. */
export class Simulation {
  readonly mesh: Mesh;
  readonly #team: Team;
  readonly #solver: Solver;

  readonly setup: Setup & { /** Another name for `stepping`. */ readonly pace: StepSettings };

  constructor(setup: Setup) {
    this.setup = { ...setup, pace: setup.stepping };
    this.mesh = setup.mesh;
    this.#team = new Team(setup.threads, setup.ranks);
    try {
      this.#solver = setup.start(this.#team);
    } catch (error) {
      this.close();
      throw error;
    }
  }

  get time(): number {
    return this.#solver.time;
  }

  get steps(): number {
    const { explicitSteps, implicitSteps } = this.#solver.stepper.counts;
    return explicitSteps + implicitSteps;
  }

  get finished(): boolean {
    return this.time >= this.setup.stepping.end || this.steps >= this.setup.maxSteps;
  }

  get tally(): Readonly<StepCounts> {
    return { ...this.#solver.stepper.counts };
  }

  /** Seconds by activity since the set-up began. */
  get profile(): ReadonlyMap<string, number> {
    return this.#team.stopwatch.seconds;
  }

  /** The memory that this process's fields and matrices take, of the 4 GiB that they may. */
  get fieldBytes(): number {
    return this.#team.heap.bytesUsed;
  }

  /** Takes one step, or throws a `Breakdown`. */
  step({ until = this.setup.stepping.end, exactPressure = false }: StepOptions = {}): StepReport {
    if (!(until > this.time)) throw new RangeError(`cannot step to t = ${until} from t = ${this.time}`);
    const outcome = this.#solver.stepper.advance(until, exactPressure || this.steps + 1 === this.setup.maxSteps);
    if (!("fault" in outcome)) {
      if (this.steps % MONITOR_INTERVAL === 0) this.#monitor();
      return outcome;
    }
    const { cfl } = this.setup.stepping;
    const advice = cfl > STABLE_CFL ? `A cfl of ${cfl} is beyond the stable range; try 0.5` : this.#solver.advise?.();
    throw new Breakdown(this.steps + 1, this.time, outcome.fault, this.mesh, advice);
  }

  /** Steps to the given time, by default the end, or until the allowed steps run out. */
  advance(until: number = this.setup.stepping.end): this {
    while (this.time < until && this.steps < this.setup.maxSteps) this.step({ until });
    return this;
  }

  /** A copy of the present values, in all cells or in those listed. */
  fields(cells?: ArrayLike<number>): Fields {
    return this.#solver.fields(cells);
  }

  /** The present values on a finer mesh, if the method knows them inside cells. */
  detail(): Detail | undefined {
    return this.#solver.detail?.();
  }

  totals(): Totals {
    return this.#solver.totals();
  }

  /** The last step's relative rate of change, in 1/time. */
  unsteadiness(): number {
    return this.#solver.unsteadiness();
  }

  errors(exact: FieldFormulas): Record<string, Norms> {
    return (
      this.#solver.errors?.(exact) ??
      errorsAgainst(this.setup, this.fields(), exact, (formulas) =>
        sampler(this.#team, formulas)(this.mesh.cells.centroid, this.time),
      )
    );
  }

  /** Mass flow and force on a boundary during the step just taken. */
  load(boundary: string): Load {
    return loadOn(this.#solver.integrator, requirePatch(this.mesh, boundary));
  }

  save(): SavedState {
    return this.#solver.save();
  }

  restore(state: SavedState): void {
    this.#solver.restore(state);
  }

  /** Ends the worker threads. The simulation stays usable, on one thread. */
  close(): void {
    this.#team.close();
  }

  /** Each monitor warns once. */
  #monitor(): void {
    this.#solver.monitors = this.#solver.monitors.filter((monitor) => {
      const warning = monitor.check();
      if (warning) this.setup.onNote(`by step ${this.steps} (t = ${brief(this.time)}), ${warning}`);
      return !warning;
    });
  }
}
