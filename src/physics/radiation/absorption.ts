import { newton } from "../../formula/newton.ts";
import { equations, f } from "../../formula/notation.ts";
import type { Scalar } from "../../formula/scalar.ts";

/** Gas that has taken `heat` per volume from the radiation so far in this step. */
export interface Absorber {
  readonly heat: Scalar;
  readonly temperature: Scalar;
  /** ρ c_v */
  readonly capacity: Scalar;
}

/**
 * The heat q = k (E - aT⁴) that gas absorbs in one backward Euler step of (3), with k = cσ dt. It is exact if the
 * heat capacity is constant; otherwise, called again with its own result, it is Newton's method.
 */
export function absorbedHeat({ heat, temperature: T, capacity: C }: Absorber, E: Scalar, k: Scalar, a: number): Scalar {
  // The residual is convex, so Newton's method descends from an upper bound: that without emission, or without storage.
  const { bound } = equations({ heat, T, C, E, k, a })`
    gain = k*E - heat
    bound = min(gain/C, sqrt(sqrt((gain + C*T) / (k*a))) - T)`;
  const dT = newton((x) => f`${heat} + ${C} * ${x} - ${k} * (${E} - ${a} * (${T} + ${x})^4)`, bound, { scale: T });
  return f`${heat} + ${C} * ${dT}`;
}
