import { f } from "../../formula/notation.ts";
import { isZero, type Scalar } from "../../formula/scalar.ts";
import { scale } from "../../formula/tree.ts";
import type { BackgroundState, Primitive } from "../../physics/model.ts";
import type { Problem } from "./problem.ts";

/** For ρ and p: 0 down to half the background's value, and 1 in a vacuum. */
export function rarefaction(problem: Problem, state: Primitive, background: BackgroundState): Primitive {
  const none = scale(0, state);
  if (isZero(problem.background.rho)) return none;
  const lack = (departure: Scalar, whole: Scalar): Scalar => f`max(0, -1 - ${departure} * (2 / ${whole}))`;
  return {
    ...none,
    drho: lack(state.drho, background.rho),
    dp: lack(state.dp, f`${background.p} + ${problem.model.eos.pInf}`),
  };
}

/**
 * Gas far thinner than the background would reach a face with the background's whole change, which may exceed all that
 * it has. Adding this to its state on the face leaves it a share in proportion, as in Thomann et al. (2019), (3.14).
 */
export function positivityScaling(
  thin: Primitive,
  background: BackgroundState,
  change: Pick<BackgroundState, "rho" | "p">,
  dPhi: Scalar,
): Primitive {
  return {
    ...thin,
    drho: f`-${thin.drho} * ${change.rho}`,
    dp: f`-${thin.dp} * (${change.p} + ${background.rho} * ${dPhi})`,
  };
}
