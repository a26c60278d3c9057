import { f } from "../../formula/notation.ts";
import { type Scalar, type Vector, ZERO } from "../../formula/scalar.ts";
import type { BackgroundState, Conserved, Model, Primitive } from "../model.ts";
import { thermodynamics } from "../thermodynamics.ts";

/** The acoustic solver's impedance is this many times ρc (Bourgeois et al. 2024, (17)). */
export const IMPEDANCE_MARGIN = 1.1;

/** A point on a face, whose normal points from left to right. */
export interface FacePoint {
  readonly model: Model;
  readonly background: BackgroundState;
  readonly normal: Vector;
}

/** The fluid on one side of a face. Only acoustic solvers look beyond `state`. */
export interface AcousticState {
  readonly state: Primitive;
  /** The impedance a, and 1/c. */
  readonly a: Scalar;
  readonly inverseC: Scalar;
  /** From 0 to 1: how much dissipation to keep beyond what the Mach number asks for. */
  readonly dissipation: Scalar;
  /** The friction of the fluid between the cell's centroid and the face, per area and speed. */
  readonly drag: Scalar;
}

/** A numerical flux. */
export interface Flux {
  /** Per area, and without the background's own pressure force. */
  between(face: FacePoint, left: AcousticState, right: AcousticState): Conserved;
  /** Whether it is an acoustic step and transport. Only such a flux can be implicit, or feel stiff friction. */
  readonly isSplit?: boolean;
  /** Whether it smears even a contact at rest, and so needs no help at shocks. */
  readonly dampsContacts?: boolean;
  /** Whether it has the low-Mach correction. */
  readonly isCorrected?: boolean;
  /** Whether transport upwinds the state after the acoustic step, which `between` alone cannot express. */
  readonly isTwoStep?: boolean;
}

/** The acoustic solver's view of a state on a face, without friction. */
export function acousticStateOf(
  { model, background }: FacePoint,
  state: Primitive,
  dissipation: Scalar = ZERO,
): AcousticState {
  const { impedance, c } = thermodynamics(model, state, background);
  return { state, a: f`${IMPEDANCE_MARGIN} * ${impedance}`, inverseC: f`1 / ${c}`, dissipation, drag: ZERO };
}

/** The physical flux F(U)·n. */
export function exactFlux({ model, background, normal }: FacePoint, state: Primitive): Conserved {
  return model.flux(state, background, normal, { speed: f`dot(${normal}, ${state.u})`, pressure: state.dp });
}
