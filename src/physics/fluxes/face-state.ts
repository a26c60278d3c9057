import { f } from "../../formula/notation.ts";
import type { Scalar } from "../../formula/scalar.ts";
import type { Conserved, Primitive } from "../model.ts";
import { type Thermodynamics, thermodynamics } from "../thermodynamics.ts";
import type { FacePoint } from "./flux.ts";

/** All that a classical Riemann solver knows of one side of a face. */
export interface FaceState extends Thermodynamics {
  readonly state: Primitive;
  /** Along the normal. */
  readonly speed: Scalar;
  readonly conserved: Conserved;
  /** W, with the background's. */
  readonly energy: Scalar;
}

export function faceStateOf({ model, background, normal }: FacePoint, state: Primitive): FaceState {
  const conserved = model.conserved(state, background);
  return {
    ...thermodynamics(model, state, background),
    state,
    speed: f`dot(${normal}, ${state.u})`,
    conserved,
    energy: f`${model.conservedBackground(background).energy} + ${conserved.energy}`,
  };
}
