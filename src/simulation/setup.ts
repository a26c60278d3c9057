import type { Scalar, Vector } from "../formula/scalar.ts";
import type { Mesh } from "../mesh/mesh.ts";
import type { Model } from "../physics/model.ts";
import type { Boundary } from "../scheme/boundaries/boundary.ts";
import type { Limiter } from "../scheme/limiters.ts";
import type { Pace } from "../scheme/pilot.ts";

/** Formulas of x, y, z and t. The velocity has x, y and z components in any dimension. */
export interface FieldFormulas {
  readonly rho?: Scalar;
  readonly u?: Vector;
  readonly p?: Scalar;
}

/**
 * Each field is a formula or one value a cell, three for the velocity. `drho` and `dp`, departures from the
 * background, may replace `rho` and `p`. A field left out is that of the background, which is at rest.
 */
export interface InitialState {
  readonly rho?: Scalar | Float64Array;
  readonly drho?: Scalar | Float64Array;
  readonly u?: Vector | Float64Array;
  readonly p?: Scalar | Float64Array;
  readonly dp?: Scalar | Float64Array;
}

/** A simulation with nothing left to look up or parse. */
export interface Setup {
  readonly mesh: Mesh;
  readonly model: Model;
  readonly potential: Scalar;
  readonly background?: { readonly rho: Scalar; readonly p: Scalar };
  readonly initial: InitialState;
  /** By patch name, for every patch that is not periodic. */
  readonly boundaries: ReadonlyMap<string, Boundary>;
  readonly order: 1 | 2;
  readonly limiter: Limiter;
  readonly pace: Pace;
  /** The run ends after this many steps if it has not reached `pace.end`. */
  readonly maxSteps: number;
  readonly threads: number;
}
