import type { Point } from "../system/solution.ts";
import type { Unknowns } from "./unknowns.ts";

/** A discretisation in space: it turns the unknowns into their rates of change. */
export interface Operator<U = unknown, Q = unknown, A = unknown> {
  /** With the initial conserved variables in place. */
  readonly unknowns: Unknowns<U, Q, A>;
  readonly points: readonly Point<A>[];
  /** x, y and z of each point. */
  readonly positions: Float64Array;
  /** As `Integrator.stepShare`. */
  readonly stepShare: number;
  /**
   * Sets `rates` and `loads` from the unknowns inside the domain, and fills any ghosts that it needs. Cells marked
   * `firstOrder` must stay positive if the step is short enough.
   */
  computeRates(): void;
}
