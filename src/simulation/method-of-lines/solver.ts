import { InputError } from "../../base/errors.ts";
import { type Indexed, perCell } from "../../kernel/saved.ts";
import type { Patch } from "../../mesh/mesh.ts";
import { describePoint } from "../../scheme/grid/fault.ts";
import { type LinesMemory, LinesStepper } from "../../scheme/method-of-lines/integrator.ts";
import type { Operator } from "../../scheme/method-of-lines/operator.ts";
import { RUNGE_KUTTA } from "../../scheme/time/runge-kutta.ts";
import type { StepSettings } from "../../scheme/time/step-controller.ts";
import type { Outcome, StepCounts } from "../../scheme/time/stepper.ts";
import { SetupError } from "../errors.ts";
import { changeMeter, fieldsMeter, loadOn, totalsMeter } from "../measures.ts";
import type { Fields, Load, SavedState, Solver, Totals } from "../solver.ts";

interface LinesState extends SavedState, LinesMemory {
  readonly amounts: Indexed;
}

/** The method of lines: any operator, stepped by Runge-Kutta of the given order. */
export class LinesSolver<U, Q, A> implements Solver {
  readonly totals: () => Totals;
  /** The fields' means over each run of so many points. */
  protected readonly means: (size: number, runs?: ArrayLike<number>) => Fields;
  readonly #stepper: LinesStepper<U, Q, A>;
  readonly #change: () => number;
  /** Those of the real points. */
  readonly #conserved: Float64Array;
  #dt = NaN;

  constructor(
    readonly operator: Operator<U, Q, A>,
    order: number,
    stepping: StepSettings,
    stepper = new LinesStepper(operator, RUNGE_KUTTA[order], stepping),
  ) {
    const { grid, conserved } = operator.unknowns;
    this.#stepper = stepper;
    this.#conserved = conserved.values.subarray(0, conserved.width * operator.volumes.length);
    const fault = this.#stepper.refresh() ?? this.#stepper.lookOutside().fault;
    if (fault) {
      const { boundary, position, variable, problem } = fault;
      const message = `at ${describePoint(grid.layout.mesh, position)}, ${variable} ${problem}`;
      throw new SetupError(boundary ? ["boundaries", boundary, variable] : ["initial"], message);
    }
    // Compiles the kernels and maps their memory, so that a mesh too large for them is refused now.
    operator.computeRates();
    this.totals = totalsMeter(operator);
    this.means = fieldsMeter(operator);
    this.#change = changeMeter(this.#stepper.stages);
  }

  get time(): number {
    return this.operator.unknowns.time.value;
  }

  get tally(): StepCounts {
    return this.#stepper.tally;
  }

  advance(until: number, exactPressure: boolean): Outcome {
    const outcome = this.#stepper.advance(until, exactPressure);
    if ("dt" in outcome) this.#dt = outcome.dt;
    return outcome;
  }

  fields(cells?: ArrayLike<number>): Fields {
    return this.means(this.operator.unknowns.perCell, cells);
  }

  unsteadiness(): number {
    return this.#change() / this.#dt;
  }

  load(patch: Patch): Load {
    return loadOn(this.#stepper.stages, patch);
  }

  save(): LinesState {
    const { conserved, perCell: points } = this.operator.unknowns;
    return {
      time: this.time,
      amounts: perCell(this.#conserved.slice(), points * conserved.width),
      ...this.#stepper.save(),
    };
  }

  restore({ time, amounts: conserved, ...memory }: LinesState): void {
    if (conserved.values.length !== this.#conserved.length)
      throw new InputError("the saved state belongs to another mesh or method");
    this.operator.unknowns.time.value = time;
    this.#conserved.set(conserved.values);
    this.#stepper.restore(memory);
    this.#stepper.refresh();
  }
}
