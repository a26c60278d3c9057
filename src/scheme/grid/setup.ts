import type { Scalar, Vector } from "../../formula/scalar.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import type { Boundary } from "../boundaries/boundary.ts";
/** Formulas of x, y, z and t. */
export interface Background {
  readonly rho: Scalar;
  /** x, y and z components, unless it is at rest. */
  readonly u?: Vector;
  readonly p: Scalar;
  /** The part of the problem's potential that it does not balance, if any. */
  readonly unbalancedPotential?: Scalar;
}

/** What a grid needs to know of a problem. */
export interface GridSetup {
  readonly mesh: Mesh;
  /** By patch name, for every patch that is not periodic. */
  readonly boundaries: ReadonlyMap<string, Boundary>;
  /** A formula of x, y and z. */
  readonly potential: Scalar;
  /** Whether a process adds to it, so that there may be gravity even if it starts level. */
  readonly hasChangingPotential?: boolean;
  /** A solution that the scheme holds exactly. Without one: zero density and a constant pressure. */
  readonly background: Background;
}
