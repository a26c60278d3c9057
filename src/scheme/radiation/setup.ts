import type { Scalar, Vector } from "../../formula/scalar.ts";

export interface RadiationSetup {
  /** In 1/length, as a formula of x, y, z and t for gas in the given state. */
  opacity(rho: Scalar, temperature: Scalar): Scalar;
  /** The speed of light and the radiation constant. */
  readonly c: number;
  readonly a: number;
  /** Whether the gas is held in place, so that it only warms and cools. */
  readonly frozen: boolean;
  /** False for the plain HLL flux, which is far too diffusive in opaque cells. */
  readonly asymptotic: boolean;
  /** The error of one step, as a fraction of all the change so far. */
  readonly tolerance: number;
}

/** The formulas of a boundary that concern the radiation. */
export interface RadiationBoundary {
  readonly Tr?: Scalar;
  readonly beam?: Vector;
}

/** One value a cell, and one array for each axis of the mesh. */
export interface InitialMoments {
  readonly energy: Float64Array;
  readonly flux: readonly Float64Array[];
}
