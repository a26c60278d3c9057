import type { Point } from "../system/solution.ts";
import type { Unknowns } from "./unknowns.ts";

/** A discretisation in space: it turns the unknowns into their rates of change. */
export interface Operator<U = unknown, Q = unknown, A = unknown> {
  /** With the initial amounts in place. */
  readonly unknowns: Unknowns<U, Q, A>;
  readonly points: readonly Point<A>[];
  /** x, y and z of each point. */
  readonly positions: Float64Array;
  /** As `Integrator.stepShare`. */
  readonly stepShare: number;
  /**
   * Sets `rates` and `loads` from the amounts and states of the real points; ghosts are its own to fill. It must keep
   * cells that are `demoted` positive, if the step is short enough.
   */
  computeRates(): void;
}
