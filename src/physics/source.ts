import type { Scalar, Vector } from "../formula/scalar.ts";
import type { Conserved } from "./model.ts";
/** The fluid at a point, in whole values. */
export interface SourcePoint {
  readonly rho: Scalar;
  /** x, y and z components. */
  readonly u: Vector;
  readonly p: Scalar;
  /** The value here and now of a formula of x, y, z and t. */
  at(formula: Scalar): Scalar;
}

/**
 * A term on the right of a fluid's equations, per volume and time, which every method applies explicitly. `momentum` has
 * x, y and z components. `energy` is internal and kinetic, so it includes the work of the force.
 */
export type Source = (point: SourcePoint) => Partial<Conserved> & {
  /** The part of `energy` that the energy flux delivers already, as it does the work of a potential. */
  readonly inFlux?: Scalar;
};
