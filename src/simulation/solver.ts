import type { Scalar, Vector } from "../formula/scalar.ts";
import type { Mesh, Patch, Point } from "../mesh/mesh.ts";
import type { Outcome, StepCounts } from "../scheme/time/stepper.ts";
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

/** Integrals over the mesh. The energy includes the potential. */
export interface Totals {
  readonly mass: number;
  readonly momentum: Point;
  readonly energy: number;
  readonly kinetic: number;
  /** Of whatever else is conserved, such as tracers, by name. */
  readonly others?: Readonly<Record<string, number>>;
}

/** Means over the last step. */
export interface Load {
  /** Out of the domain. */
  readonly massFlow: number;
  /** Of the fluid's whole pressure and its viscous stress on the boundary. */
  readonly force: Point;
  /** By conduction, out of the domain; given only if the fluid is viscous or conducts. */
  readonly heatFlow?: number;
}

/** Plain numbers, strings and typed arrays, from which a solver of the same set-up goes on with the same bits. */
export interface SavedState {
  readonly time: number;
}

/** A model, discretised on a mesh by some method. This is all that the time loop and the results know of either. */
export interface Solver {
  readonly time: number;
  readonly tally: StepCounts;
  /**
   * One step towards `until`, sized so that equal steps land on it. After a fault the flow is as it was.
   * `exactPressure` asks an implicit step for a solve tight enough to read the pressure at any Mach number.
   */
  advance(until: number, exactPressure: boolean): Outcome;
  /** A hint for a run that broke down. */
  advise?(): string | undefined;
  /** A copy of the present values, in all cells or in those listed. Like all else here, all ranks call it together. */
  fields(cells?: ArrayLike<number>): Fields;
  /** For a method that knows the fields better than as one value a cell. */
  detail?(): Detail | undefined;
  errors?(exact: FieldFormulas): Record<string, Norms>;
  totals(): Totals;
  /** The last step's relative rate of change, in 1/time. */
  unsteadiness(): number;
  load(patch: Patch): Load;
  save(): SavedState;
  restore(state: SavedState): void;
}
