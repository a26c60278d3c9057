import { InputError } from "../base/errors.ts";
import { toScalar, ZERO } from "../formula/scalar.ts";
import { Team } from "../kernel/team.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { requirePatch } from "../mesh/patches.ts";
import { describePoint } from "../scheme/fault.ts";
import { Flow } from "../scheme/flow.ts";
import { Grid } from "../scheme/grid.ts";
import type { Acoustics } from "../scheme/pilot.ts";
import { STABLE_CFL, Stepper, type StepperMemory, type Tally } from "../scheme/stepper.ts";
import { adviseOnBackground, checkRest, checkSteady } from "./background.ts";
import { Breakdown, SetupError } from "./errors.ts";
import { errorsAgainst, type Fields, type Norms, readFields } from "./fields.ts";
import { fill, referencePressure, sampleInitial, typicalState } from "./initial.ts";
import { type Load, loadOn, type Totals, totalsMeter, unsteadinessMeter } from "./measures.ts";
import type { FieldFormulas, Setup } from "./setup.ts";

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

/** Plain numbers, strings and typed arrays, from which a simulation of the same set-up goes on with the same bits. */
export interface SavedState extends StepperMemory {
  readonly time: number;
  /** For each cell ρ', ρu and W'. */
  readonly amounts: Float64Array;
}

/** A flow on a mesh, advanced a step at a time. It knows nothing of files or screens. */
export class Simulation {
  readonly mesh: Mesh;
  readonly totals: () => Totals;
  /** The last step's relative rate of change, in 1/time. */
  readonly unsteadiness: () => number;
  readonly #team: Team;
  readonly #flow: Flow;
  readonly #stepper: Stepper;

  constructor(readonly setup: Setup) {
    const { mesh, background } = setup;
    for (const { name, periodic } of mesh.patches) {
      if (!periodic && !setup.boundaries.has(name)) throw new SetupError(["boundaries"], `"${name}" has no condition`);
    }
    checkSteady(setup);
    this.mesh = mesh;
    this.#team = new Team(setup.threads);
    try {
      const initial = sampleInitial(this.#team, setup);
      const rest = background ?? { rho: ZERO, p: toScalar(referencePressure(initial)) };
      const grid = new Grid(this.#team, { ...setup, background: rest, typical: typicalState(setup, initial) });
      checkRest(grid, background !== undefined);
      this.#flow = new Flow(grid);
      fill(this.#flow, initial);
      this.#stepper = new Stepper(this.#flow, setup.pace);
      const fault = this.#stepper.prepare();
      if (fault) {
        const message = `at ${describePoint(mesh, fault.position)}, ${fault.variable} ${fault.problem}`;
        throw new SetupError(["boundaries", fault.boundary as string, fault.variable], message);
      }
    } catch (error) {
      this.close();
      throw error;
    }
    this.totals = totalsMeter(this.#flow);
    this.unsteadiness = unsteadinessMeter(this.#flow);
  }

  get time(): number {
    return this.#flow.time.value;
  }

  get steps(): number {
    return this.#stepper.steps;
  }

  get finished(): boolean {
    return this.time >= this.setup.pace.end || this.steps >= this.setup.maxSteps;
  }

  get tally(): Readonly<Tally> {
    return { ...this.#stepper.tally };
  }

  /** Seconds by activity since the set-up began. */
  get profile(): ReadonlyMap<string, number> {
    return this.#team.stopwatch.seconds;
  }

  /** Takes one step, or throws a `Breakdown`. */
  step({ until = this.setup.pace.end, exactPressure = false }: StepOptions = {}): StepReport {
    if (!(until > this.time)) throw new RangeError(`cannot step to t = ${until} from t = ${this.time}`);
    const outcome = this.#stepper.advance(until, exactPressure || this.steps + 1 === this.setup.maxSteps);
    if (!("fault" in outcome)) return outcome;
    const { cfl } = this.setup.pace;
    const advice =
      cfl > STABLE_CFL ? `A cfl of ${cfl} is beyond the stable range; try 0.5` : adviseOnBackground(this.#flow.grid);
    throw new Breakdown(this.steps + 1, this.time, outcome.fault, this.mesh, advice);
  }

  /** Steps to the given time, by default the end, or until the allowed steps run out. */
  advance(until: number = this.setup.pace.end): this {
    while (this.time < until && this.steps < this.setup.maxSteps) this.step({ until });
    return this;
  }

  /** A copy of the present values, in all cells or in those listed. */
  fields(cells?: ArrayLike<number>): Fields {
    const { drho, dp, ...whole } = readFields(this.#flow, cells);
    return this.setup.background ? { ...whole, drho, dp } : whole;
  }

  errors(exact: FieldFormulas): Partial<Record<keyof FieldFormulas, Norms>> {
    return errorsAgainst(this.#flow, exact);
  }

  /** Mass flow and force on a boundary during the step just taken. */
  load(boundary: string): Load {
    return loadOn(this.#stepper.transport, requirePatch(this.mesh, boundary));
  }

  save(): SavedState {
    return { time: this.time, amounts: this.#flow.amounts.read(), ...this.#stepper.save() };
  }

  restore({ time, amounts, ...memory }: SavedState): void {
    if (amounts.length !== this.mesh.cells.count * this.#flow.amounts.width) {
      throw new InputError("the saved state belongs to another mesh");
    }
    this.#flow.time.value = time;
    this.#flow.amounts.write(amounts);
    this.#stepper.restore(memory);
  }

  /** Ends the worker threads. The simulation stays usable, on one thread. */
  close(): void {
    this.#team.close();
  }
}
