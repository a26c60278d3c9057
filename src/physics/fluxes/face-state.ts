import { f } from "../../formula/notation.ts";
import type { Scalar } from "../../formula/scalar.ts";
import type { Conserved, Primitive } from "../model.ts";
import { type Thermodynamics, thermodynamics } from "../thermodynamics.ts";
import type { AcousticState, FacePoint } from "./flux.ts";

/** One side of a face, as the classical Riemann solvers need it. */
export interface FaceState extends Thermodynamics, Primitive {
  /** u·n */
  readonly un: Scalar;
  readonly U: Conserved;
  /** The total energy per volume, background included. */
  readonly W: Scalar;
}

export function faceStates({ model, background, normal }: FacePoint, ...sides: AcousticState[]): FaceState[] {
  return sides.map(({ state }) => {
    const U = model.conserved(state, background);
    const W = f`${model.conservedBackground(background).energy} + ${U.energy}`;
    return { ...thermodynamics(model, state, background), ...state, un: f`dot(${normal}, ${state.u})`, U, W };
  });
}
