import { InputError } from "../base/errors.ts";
import type { Scalar, Vector } from "../formula/scalar.ts";
import type { Indexed, Stored } from "../kernel/saved.ts";
import { perCell, storedAs } from "../kernel/saved.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { describePoint } from "../scheme/grid/fault.ts";
import type { Readout } from "../scheme/system/readout.ts";
import { readout } from "../scheme/system/readout.ts";
import type { Integrator } from "../scheme/time/integrator.ts";
import type { StepSettings } from "../scheme/time/step-controller.ts";
import { TimeStepper } from "../scheme/time/stepper.ts";
import { SetupError } from "./errors.ts";
import { isGas, speedMonitor } from "./fluid/speed-monitor.ts";
import type { Totals } from "./measures.ts";
import { totalsMeter } from "./measures.ts";
import type { Monitor } from "./monitor.ts";
import { fallbackMonitor } from "./monitor.ts";
import type { Norms } from "./norms.ts";

/** By name, with one value a cell, or three for a vector. A gas has rho, u and p, and drho and dp with a background. */
export type Fields = Readonly<Record<string, Float64Array>>;

/** Formulas of x, y, z and t, by the names of the fields. A vector has x, y and z components in any dimension. */
export type FieldFormulas = Readonly<Record<string, Scalar | Vector>>;

/** The fields on a finer mesh, which is the same object throughout a run. */
export interface Detail {
  readonly mesh: Mesh;
  readonly fields: Fields;
}

/** Plain numbers, strings and typed arrays, from which a solver of the same set-up goes on with the same bits. */
export interface SavedState extends Stored {
  readonly time: number;
}

const STATE = storedAs<{ conserved: Indexed }>({ conserved: "amounts" });

/** A model, discretised on a mesh by some method: all that the time loop and the results know of either. All ranks call it together. */
export class Solver<U = unknown, Q = unknown, A = unknown> {
  readonly stepper: TimeStepper;
  /** Those that have not warned yet. */
  monitors: Monitor[];
  readonly totals: () => Totals;
  /** The present values at the method's points, or at those listed. */
  protected readonly atPoints: Readout;

  constructor(
    readonly integrator: Integrator<U, Q, A>,
    stepping: StepSettings,
  ) {
    const { solution, contributions } = integrator;
    this.stepper = new TimeStepper(integrator, stepping);
    const fault = this.stepper.prepare();
    if (fault) {
      const message = `at ${describePoint(solution.grid.layout.mesh, fault.position)}, ${fault.variable} ${fault.problem}`;
      throw new SetupError(fault.boundary ? ["boundaries", fault.boundary, fault.variable] : ["initial"], message);
    }
    this.monitors = [fallbackMonitor(this.stepper), ...(isGas(solution) ? [speedMonitor(solution)] : [])];
    for (const monitor of this.monitors) monitor.reset();
    this.totals = totalsMeter(integrator);
    this.atPoints = readout(solution, (state, aux, point) =>
      solution.system.fields(state, aux, Object.assign({}, ...contributions.map((each) => each.fields?.(point)))),
    );
  }

  get time(): number {
    return this.integrator.solution.time.value;
  }

  /** A hint for a run that broke down. */
  advise?(): string | undefined;
  /** For a method that knows the fields better than as one value a cell. */
  detail?(): Detail | undefined;
  errors?(exact: FieldFormulas): Record<string, Norms>;

  /** A copy of the present values, in all cells or in those listed. */
  fields(cells?: ArrayLike<number>): Fields {
    return this.atPoints(cells);
  }

  /** The last step's relative rate of change, in 1/time. */
  unsteadiness(): number {
    return Math.max(...this.integrator.contributions.map((each) => each.unsteadiness?.() ?? 0));
  }

  save(): SavedState {
    const { conserved, perCell: points } = this.integrator.solution;
    const values = perCell(conserved.read().subarray(0, this.#size), points * conserved.width);
    return { time: this.time, ...STATE.write({ conserved: values }), ...this.stepper.save() };
  }

  restore(saved: SavedState): void {
    const [{ solution }, { conserved }] = [this.integrator, STATE.read(saved)];
    if (conserved.values.length !== this.#size)
      throw new InputError("the saved state belongs to another mesh or method");
    solution.time.value = saved.time;
    solution.conserved.write(conserved.values);
    this.stepper.restore(saved);
    for (const monitor of this.monitors) monitor.reset();
  }

  /** How many conserved values the real points have. */
  get #size(): number {
    const { conserved, positions } = this.integrator.solution;
    return (conserved.width * positions.length) / 3;
  }
}
