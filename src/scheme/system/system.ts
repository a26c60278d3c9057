import type { Scalar, Vector } from "../../formula/scalar.ts";
import { plus, scale } from "../../formula/tree.ts";
import type { Boundary } from "../boundaries/boundary.ts";
import type { Complaint } from "../grid/fault.ts";

/** By name. A vector has x, y and z components in any dimension. */
export type Values = Readonly<Record<string, Scalar | Vector>>;

export type Explanation = (what: "failure" | "collapse", fields: Readonly<Record<string, number>>) => Complaint;

/** A point on a boundary face. */
export interface BoundaryState<Q, A> {
  readonly boundary: Boundary;
  /** The state just inside. */
  readonly inside: Q;
  /** A plainer one, such as the cell's mean, for values that may flow back in and so feed on themselves. */
  readonly nearest: Q;
  readonly aux: A;
  /** Outward. */
  readonly normal: Vector;
  /** x, y and z. */
  readonly position: Vector;
  readonly time: Scalar;
}

/** Out of the domain. */
export interface FaceLoad {
  readonly massFlow: Scalar;
  readonly force: Vector;
}

/** What a boundary condition makes of a point on it, per area. */
export interface BoundaryFlux<U, Q> {
  readonly flux: U;
  readonly load: FaceLoad;
  /** The state on the boundary: what it imposes, and otherwise the inside. */
  readonly outside: Q;
}

/**
 * A balance law ∂U/∂t + div F = S at one point. `U` is the shape of its conserved variables, `Q` of its state and `A` of the
 * auxiliary variables: what it needs to know of the place and the time. All three are trees, whose arrays have one entry for each
 * axis of the mesh. Conserved variables and states may be departures from a target in the auxiliary variables. Fluxes and sources then leave
 * out the target's own, so that no departure gives exactly no change. Normals have unit length.
 */
export interface System<U = unknown, Q = unknown, A = unknown> {
  readonly shapes: { readonly conserved: U; readonly state: Q };
  /** Formulas of x, y, z and t. */
  readonly aux: A;
  conserved(state: Q, aux: A): U;
  primitive(conserved: U, aux: A): Q;
  /** F·n */
  flux(state: Q, aux: A, normal: Vector): U;
  /**
   * `dissipation`, from 0 to 1, is the share of its dissipation that a flux with a low-Mach correction keeps: all by default.
   * `shock`, from 0 to 1, is the weight of HLL in a fluid's flux: none by default.
   */
  numericalFlux(left: Q, right: Q, aux: A, normal: Vector, dissipation?: Scalar, shock?: Scalar): U;
  /** That weight for a cell, from the points in it; given only if the flux would break a shock up without it. */
  shock?(points: readonly { readonly state: Q; readonly aux: A }[]): Scalar;
  boundaryFlux(point: BoundaryState<Q, A>, dissipation?: Scalar): BoundaryFlux<U, Q>;
  /** The part of S that a steady flux can balance: gravity, or all of a program's own source. */
  balancedSource(state: Q, aux: A): U;
  /** The rest of S. It acts in full, whatever the target. Equations for the state need the work `inFlux` as well. */
  source?(state: Q, aux: A, form?: "conserved" | "primitive"): U;
  /** Of the fastest wave along the normal, either way. */
  speed(state: Q, aux: A, normal: Vector): Scalar;
  /** False also for NaN. */
  admissible(state: Q, aux: A): Scalar;
  /** By the names of fields, what must stay above 0. */
  positives(state: Q, aux: A): Readonly<Record<string, Scalar>>;
  /** For each part of the state, a change that would be a large one; infinite if there is no telling. */
  sizes(state: Q, aux: A): Q;
  /** As the results show them, given those that processes hold. */
  fields(state: Q, aux: A, held?: Values): Values;
  /** What is wrong with a state that is not admissible, or whose waves are too fast, from its fields; of a vector, the length. */
  readonly explain: Explanation;
  /** The state with these fields, as a case gives them. */
  stateOf(fields: Values, aux: A): Q;
  /** What to integrate over the mesh. */
  densities(conserved: U, state: Q, aux: A): Values;
}

/** S, with the given share of its balanced part. */
export function wholeSource<U, Q, A>(system: System<U, Q, A>, state: Q, aux: A, share = 1): U {
  const balanced = scale(share, system.balancedSource(state, aux));
  return system.source ? plus(balanced, system.source(state, aux)) : balanced;
}
