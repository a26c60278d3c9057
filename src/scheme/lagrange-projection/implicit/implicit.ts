import { InputError } from "../../../base/errors.ts";
import type { Stored } from "../../../kernel/saved.ts";
import { type Indexed, perCell, perFace, perRank, storedAs } from "../../../kernel/saved.ts";
import type { StoppingRule } from "../../../linear/outcome.ts";
import { acousticIndicator } from "../../fluid/acoustic-indicator.ts";
import type { Reconstruction } from "../../fluid/reconstruction.ts";
import type { Stratification } from "../../fluid/stratification.ts";
import type { AcousticIndicator } from "../../time/step-controller.ts";
import type { Transport } from "../transport.ts";
import { type Passes, planPasses, type Scales } from "./passes.ts";
import { PressureEquation } from "./pressure-equation.ts";
import { Workspace } from "./workspace.ts";

/** With no last step to start from, the step is worked out repeatedly, so that ill-prepared data leave no bad guess. */
const FIRST_STEP_ROUNDS = 4;
/** What a loose solve leaves undone stays in the stored pressure, and the next step makes up for it. */
const LOOSE = 1e-2;
/** A tight solve leaves this share of the pressure's variation. */
const TIGHT = 1e-5;
/** The matrix takes faces as orthogonal. Each doubling of the mesh's non-orthogonality beyond this costs one more solve. */
const TOLERABLE_NON_ORTHOGONALITY = 6;
const MAX_SOLVES = 6;
/** A step grows fast if it is this many times the last. */
const FAST_GROWTH = 1.2;

interface Memory {
  /** Of the last step, or 0 if that was not implicit. */
  readonly dt: number;
  /** Π° and u°. */
  readonly pressure: Indexed;
  readonly speed: Indexed;
  readonly solver: Indexed<Uint8Array>;
}

const MEMORY = storedAs<Memory>({ dt: "dt", pressure: "pressure", speed: "speed", solver: "solver" });

export interface ImplicitReport {
  /** Times the step, the largest share of a cell that passes through one face. */
  readonly advectionRate: number;
  readonly iterations: number;
}

function stoppingRule({ start, variation, weight }: Scales, isTight: boolean, solvesForDensity: boolean): StoppingRule {
  // Where the pressure varies enough to compress the gas, its lag of 1 % of a step would show as a first-order error.
  const compressible = start / (1 + variation / LOOSE);
  // The residual is in the stored density too. Gravity must not feel it beside the true forces, however faint they are.
  const loose = LOOSE * Math.min(compressible, Math.max(weight, 1e-8 * start, Number.EPSILON));
  // Where the density stands for the pressure, it is in the very field that is written.
  const tight = Math.min(solvesForDensity ? LOOSE * loose : loose, TIGHT * variation);
  return { relative: 1e-13, absolute: isTight ? tight : loose };
}

/**
 * The implicit acoustic step: BDF2 in flux form, with one scalar symmetric solve. Its unknowns, the cells' pressure Π
 * and the faces' speed u*, are means over the step. Only the flow's own speed and buoyancy limit that step.
 */
export class ImplicitAcoustics {
  readonly equation: PressureEquation;
  readonly #indicator: () => AcousticIndicator;
  readonly #work: Workspace;
  readonly #passes: Passes;
  readonly #solves: number;
  readonly #last: { dt: number; readonly pressure: Float64Array; readonly speed: Float64Array };

  constructor(reconstruction: Reconstruction, transport: Transport, stratification: Stratification | undefined) {
    const work = new Workspace(transport.flow, reconstruction.changes);
    this.#work = work;
    this.equation = new PressureEquation(work, transport.fluxes.values);
    this.#passes = planPasses(this.equation, reconstruction, transport, stratification);
    this.#indicator = acousticIndicator(work.flow, transport.primitiveSource, work.laggedAt, [
      work.flow.state,
      work.pressure,
    ]);
    const doublings = Math.log2(work.stretched.nonOrthogonality / TOLERABLE_NON_ORTHOGONALITY);
    // In a Darcy flow, what the matrix misses is not small with the step.
    const least = work.flow.grid.problem.friction ? 2 : 1;
    this.#solves = Math.min(least + Math.max(0, Math.ceil(doublings)), MAX_SOLVES);
    this.#last = { dt: 0, pressure: work.pressure.values.slice(), speed: work.speed.values.slice() };
  }

  /** May throw a `SolveError`. */
  computeFluxes(exactPressure: boolean): ImplicitReport {
    const [work, passes, last] = [this.#work, this.#passes, this.#last];
    const { time, dt, grid } = work.flow;
    const ratio = last.dt > 0 && grid.problem.order === 2 ? dt.value / last.dt : 0;
    work.omega.value = (1 + ratio) / (1 + 2 * ratio);
    work.pressure.values.set(last.pressure);
    work.speed.values.set(last.speed);
    work.pressureTime.value = time.value - last.dt / 2;
    if (last.dt === 0) passes.start();
    else passes.resume();

    // One solve hardly changes some pressure modes of flat cells, and each longer step would give them a harder kick.
    const isLagging = work.stretched.blends && ratio > FAST_GROWTH;
    let iterations = 0;
    for (let rounds = last.dt > 0 ? 1 : FIRST_STEP_ROUNDS; rounds > 0; rounds--) {
      passes.predict();
      for (let solves = isLagging ? MAX_SOLVES : this.#solves; solves > 0; solves--) {
        const stop = stoppingRule(
          passes.assemble(),
          exactPressure && rounds * solves === 1,
          work.pressureVariable === "drho",
        );
        iterations += this.equation.system.solve(stop).iterations;
        work.pressureTime.value = time.value + dt.value / 2;
        passes.correct();
      }
    }
    return { advectionRate: passes.fluxes(), iterations };
  }

  /** If the last step was implicit, its Π is the pressure to go by: the stored one holds the solver's residual. */
  indicator(): AcousticIndicator | undefined {
    if (this.#last.dt === 0) return undefined;
    this.#work.pressure.values.set(this.#last.pressure);
    this.#passes.resume();
    return this.#indicator();
  }

  /** The step was accepted, and the next will start from it. */
  remember(): void {
    this.#last.dt = this.#work.flow.dt.value;
    this.#last.pressure.set(this.#work.pressure.values);
    this.#last.speed.set(this.#work.speed.values);
  }

  forget(): void {
    this.#last.dt = 0;
  }

  save(): Stored {
    const { dt, pressure, speed } = this.#last;
    return MEMORY.write({
      dt,
      pressure: perCell(pressure.slice()),
      speed: perFace(speed.slice()),
      solver: perRank(this.equation.system.linear.saveState()),
    });
  }

  restore(stored: Stored): void {
    const { dt, pressure, speed, solver } = MEMORY.read(stored);
    if (speed.values.length !== this.#last.speed.length) {
      throw new InputError("the saved state belongs to another mesh");
    }
    this.#last.dt = dt;
    this.#last.pressure.set(pressure.values);
    this.#last.speed.set(speed.values);
    this.equation.system.linear.restoreState(solver.values);
  }
}
