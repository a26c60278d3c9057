import { f } from "../formula/notation.ts";
import type { Scalar } from "../formula/scalar.ts";
import type { BackgroundState, Model, Primitive } from "./model.ts";

/** Whole values, background included. */
export interface Thermodynamics {
  readonly rho: Scalar;
  readonly p: Scalar;
  /** How far the pressure may fall: p itself in a gas, and far more in a liquid. */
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
  return {
    rho,
    p,
    shiftedP: f`${p} + ${eos.pInf}`,
    bulkModulus: eos.bulkModulus(rho, p),
    impedance: f`${rho} * ${c}`,
    c,
  };
}
