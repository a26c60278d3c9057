import type { Patch } from "../mesh/mesh.ts";
import type { Outcome, StepCounts } from "../scheme/time/stepper.ts";
import type { Fields, Load, SavedState, Solver, Totals } from "./solver.ts";

/** Any method's solver for a fluid, with the names that water has. */
export class WaterSolver implements Solver {
  /** `bed` has the initial height of each cell, to which the fluid's field `deposit`, if it has one, is added. */
  constructor(
    readonly fluid: Solver,
    readonly bed: Float64Array,
  ) {}

  get time(): number {
    return this.fluid.time;
  }

  get tally(): StepCounts {
    return this.fluid.tally;
  }

  advance(until: number, exactPressure: boolean): Outcome {
    const outcome = this.fluid.advance(until, exactPressure);
    if (!("fault" in outcome) || !["rho", "p"].includes(outcome.fault.variable)) return outcome;
    return { fault: { ...outcome.fault, variable: "h" } };
  }

  fields(cells?: ArrayLike<number>): Fields {
    const { rho: h, p, u, deposit, ...others } = this.fluid.fields(cells);
    const bed = h.map((_, i) => this.bed[cells?.[i] ?? i] + (deposit?.[i] ?? 0));
    return { h, u, bed, surface: h.map((depth, i) => depth + bed[i]), ...(deposit && { deposit }), ...others };
  }

  totals(): Totals {
    return this.fluid.totals();
  }

  unsteadiness(): number {
    return this.fluid.unsteadiness();
  }

  load(patch: Patch): Load {
    return this.fluid.load(patch);
  }

  save(): SavedState {
    return this.fluid.save();
  }

  restore(state: SavedState): void {
    this.fluid.restore(state);
  }
}
