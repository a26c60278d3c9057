import { f } from "../../formula/notation.ts";
import type { Scalar } from "../../formula/scalar.ts";
import type { Conserved, Primitive } from "../model.ts";
import { type Thermodynamics, thermodynamics } from "../thermodynamics.ts";
import type { Interface } from "./flux.ts";

/** All that a classical Riemann solver knows of one side of a face. */
export interface Side extends Thermodynamics {
  readonly state: Primitive;
  /** Along the normal. */
  readonly speed: Scalar;
  readonly amounts: Conserved;
  /** W, with the background's. */
  readonly energy: Scalar;
}

export function sideOf({ model, rest, normal }: Interface, state: Primitive): Side {
  const amounts = model.conserved(state, rest);
  return {
    ...thermodynamics(model, state, rest),
    state,
    speed: f`dot(${normal}, ${state.u})`,
    amounts,
    energy: f`${model.amountsAtRest(rest).energy} + ${amounts.energy}`,
  };
}
