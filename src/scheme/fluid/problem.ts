import type { Scalar, Vector } from "../../formula/scalar.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import type { Flux } from "../../physics/fluxes/flux.ts";
import type { Model } from "../../physics/model.ts";
import type { Boundary } from "../boundaries/boundary.ts";
import type { Limiter } from "../limiters/registry.ts";
import type { TreatmentType } from "./treatment.ts";

/** Formulas of x, y, z and t. */
export interface Background {
  readonly rho: Scalar;
  /** x, y and z components, unless it is at rest. */
  readonly u?: Vector;
  readonly p: Scalar;
}

/** The fluid at a point, where `at` gives the value of a formula of x, y and z. */
export interface FluidPoint {
  readonly rho: Scalar;
  /** What it would be after the time `lapse`, were there no friction. */
  readonly u: Vector;
  readonly lapse: Scalar;
  at(formula: Scalar): Scalar;
}

/** What a grid needs to know of a problem. */
export type GridSetup = Pick<
  Problem,
  "mesh" | "boundaries" | "potential" | "background" | "friction" | "rotation" | "hasChangingPotential"
>;

/** Everything that defines the discrete equations. Formulas are of x, y and z. */
export interface Problem {
  readonly mesh: Mesh;
  readonly model: Model;
  readonly treatment: TreatmentType;
  readonly potential: Scalar;
  /** Whether a process adds to it, so that there may be gravity even if it starts level. */
  readonly hasChangingPotential?: boolean;
  /** The rate α of the force -αρu. */
  readonly friction?: (point: FluidPoint) => Scalar;
  /** The x, y and z components of Ω, for the Coriolis force. */
  readonly rotation?: Vector;
  /** A solution that the scheme holds exactly. Without one: zero density and a constant pressure. */
  readonly background: Background;
  /** A typical density and pressure. */
  readonly typical: { readonly rho: number; readonly p: number };
  /** By patch name, for every patch that is not periodic. */
  readonly boundaries: ReadonlyMap<string, Boundary>;
  readonly order: 1 | 2;
  readonly limiter: Limiter;
  readonly flux: Flux;
}
