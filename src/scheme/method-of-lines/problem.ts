import type { Grid } from "../grid/grid.ts";
import type { Limiter } from "../limiters/limiter.ts";
import type { System } from "../system/system.ts";

/** What an operator is made from. */
export interface LinesProblem<U = unknown, Q = unknown, A = unknown> {
  readonly grid: Grid;
  readonly system: System<U, Q, A>;
  readonly order: number;
  readonly limiter: Limiter;
  /**
   * The initial amounts, as records, at points given as three numbers each. `cellOf` tells a point's cell, for fields
   * that come as one value a cell. Throws if a state is not admissible.
   */
  initialAt(positions: Float64Array, cellOf: (point: number) => number): Float64Array;
}
