import type { Conserved, Primitive } from "../../physics/model.ts";
import type { FluidGrid } from "../fluid/problem.ts";
import type { FluidAuxiliary } from "../fluid/system.ts";
import type { Grid } from "../grid/grid.ts";
import type { Limiter } from "../limiters/limiter.ts";
import type { System } from "../system/system.ts";

export type FluidProblem = LinesProblem<Conserved, Primitive, FluidAuxiliary> & { readonly grid: FluidGrid };

/** What an operator is made from. */
export interface LinesProblem<U = unknown, Q = unknown, A = unknown> {
  readonly grid: Grid;
  readonly system: System<U, Q, A>;
  readonly order: number;
  readonly limiter: Limiter;
  /**
   * The initial conserved variables at points given as three numbers each. `cellOf` gives a point's cell, for fields
   * that come as one value a cell. Throws if a state is not admissible.
   */
  initialAt(positions: Float64Array, cellOf: (point: number) => number): Float64Array;
}
