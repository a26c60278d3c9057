import { f } from "../formula/notation.ts";
import type { Scalar } from "../formula/scalar.ts";
import type { Model, Primitive, Rest } from "./model.ts";

/** Whole values, background included. */
export interface Thermodynamics {
  readonly rho: Scalar;
  readonly p: Scalar;
  /** ρc² */
  readonly stiffness: Scalar;
  /** ρc */
  readonly impedance: Scalar;
  readonly c: Scalar;
}

export function thermodynamics(model: Model, { drho, dp }: Omit<Primitive, "u">, rest: Rest): Thermodynamics {
  const [rho, p] = [f`${rest.rho} + ${drho}`, f`${rest.p} + ${dp}`];
  const stiffness = model.stiffness(rho, p);
  const c = f`sqrt(${stiffness} * (1 / ${rho}))`;
  return { rho, p, stiffness, impedance: f`${rho} * ${c}`, c };
}
