import { f } from "../formula/notation.ts";
import type { Scalar } from "../formula/scalar.ts";
import type { BackgroundState, Model, Primitive } from "./model.ts";

/** Whole values, background included. */
export interface Thermodynamics {
  readonly rho: Scalar;
  readonly p: Scalar;
  /** p + p∞, which must stay positive. */
  readonly shiftedP: Scalar;
  /** ρc² */
  readonly bulkModulus: Scalar;
  /** ρc */
  readonly impedance: Scalar;
  readonly c: Scalar;
}

export function thermodynamics(
  { eos, whole }: Model,
  state: Omit<Primitive, "u">,
  background: BackgroundState,
): Thermodynamics {
  const { rho, p, c } = whole(state, background);
  const [shiftedP, impedance] = [f`${p} + ${eos.pInf}`, f`${rho} * ${c}`];
  return { rho, p, shiftedP, bulkModulus: eos.bulkModulus(rho, p), impedance, c };
}
