import type { Scalar, Vector } from "../../formula/scalar.ts";
import type { BackgroundState, Model, Primitive } from "../../physics/model.ts";
import type { Thermodynamics } from "../../physics/thermodynamics.ts";

/** How far the cell inside has come from its initial state, and what decides how fast to draw it back. */
export interface Drift {
  readonly initial: Thermodynamics;
  readonly change: Primitive;
  readonly gradPhi: Vector;
  readonly dt: Scalar;
}

/** What a boundary condition knows at one of its faces. */
export interface BoundaryPoint {
  readonly model: Model;
  /** The fluid just inside the face. */
  readonly inside: Primitive;
  /** The same without the cell's slopes. Values that may flow back in must come from here, or they feed on themselves. */
  readonly nearest: Primitive;
  /** Even that feeds on itself on triangles and tetrahedra, where this is the mean with the cell's neighbours. */
  readonly around: Primitive;
  /** If the condition `recallsInitial` and the fluid has buoyancy. */
  readonly drift?: Drift;
  /** Of the cell inside; always positive, unlike values carried to the face. */
  readonly cell: Thermodynamics;
  readonly background: BackgroundState;
  /** The velocity of the background, if it flows. */
  readonly backgroundU?: Vector;
  /** Outward. */
  readonly normal: Vector;
  /** From the cell's centroid to the face, along the normal. */
  readonly depth: Scalar;
  /** The shape operator ∇n of the smooth surface that the faces approximate. */
  readonly curvature: readonly Vector[];
  /** If the condition `isSpread`: this face's share of a flow through the whole boundary, per area. */
  readonly share?: Scalar;
  /** The value here and now of a formula of x, y, z and t. */
  at(formula: Scalar): Scalar;
  /** Likewise for a vector with x, y and z components; gives those that lie in the mesh's space. */
  vectorAt(formulas: Vector): Vector;
}

/**
 * A boundary's answer. It either fixes the face's outward `speed`, or ties speed and pressure together as
 * Π* - p = Z (u* - u·n), with p and u from `outside`. An `impedance` Z of 0 holds the pressure; ρc lets sound out.
 */
export type BoundaryRelation = {
  /** What flows in, if anything does. Whatever the boundary does not impose is copied from inside. */
  readonly outside: Primitive;
  /** The state on the face as gradients should see it, if that is not `outside`. */
  readonly surface?: Primitive;
} & ({ readonly speed: Scalar } | { readonly impedance: Scalar });

/** What a key holds: a formula, which may have to be positive; three of them; or any number under names of their own. */
export type Kind = "positive" | "not negative" | "number" | "vector" | "named";
export type Kinds = Readonly<Record<string, Kind>>;

type Formulas = Readonly<Record<string, Scalar | Vector | undefined>>;

export interface Condition {
  close(point: BoundaryPoint): BoundaryRelation;
  /** True if it gives one flow for all its faces together. */
  readonly isSpread?: boolean;
  /** The keys that it would need, and was not given, for gas to enter faster than sound. */
  readonly lacksIfSupersonic?: string;
  /** True if it needs the `drift`. */
  readonly recallsInitial?: boolean;
  /** True if what enters is the user's own fluid, and not a copy of that inside. */
  readonly givesState?: boolean;
  /** True if viscosity is to see the velocity of `outside` on the face, and conduction its temperature. */
  readonly holdsVelocity?: boolean;
  /** True if `surface` holds given values at the face's centroid; otherwise gradients mirror the cell in the face. */
  readonly givesSurface?: boolean;
}

/** A condition as a case uses it. */
export interface Boundary extends Condition {
  readonly type: string;
  /** True if nothing crosses it, so that it needs no view beyond the cell inside. */
  readonly isClosed: boolean;
  /** All the user's formulas by key, so that they can be checked and their variation in time resolved. */
  readonly formulas: Formulas;
  readonly kinds: Kinds;
}

/** How a case file spells a boundary. Its keys are all optional here. */
export interface BoundaryType<Given = Formulas> {
  /** Features give a wall such keys as a temperature, and an open boundary what flows in. */
  readonly role: "wall" | "symmetry" | "open";
  /** True if it has no meaning in a fluid without viscosity. */
  readonly needsViscosity?: boolean;
  /** True if its keys spell a whole state, so that a model may complete and check them as one. */
  readonly isWholeState?: boolean;
  /** Whether a velocity that is left out is that of a moving background. */
  takesBackgroundVelocity?(given: Given): boolean;
  readonly keys: { readonly [Key in keyof Given]-?: Kind };
  /** Throws an `InputError` if the keys given do not make a condition. */
  create(given: Given, context: { readonly hasBackground: boolean }): Condition;
}
