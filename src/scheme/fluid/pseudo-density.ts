// Under gravity, implicit steps need β = exp ∫ dp/(ρc²), the density of a parcel brought to the pressure p, up to a factor.
import { evaluate } from "../../formula/inspect.ts";
import { f } from "../../formula/notation.ts";
import { type Scalar, toScalar, ZERO } from "../../formula/scalar.ts";
import type { Problem } from "./problem.ts";

function typicalExponent({ model: { eos }, typical: { rho, p } }: Problem): number {
  return evaluate(eos.bulkModulus(toScalar(rho), toScalar(p))) / (p + eos.pInf);
}

/** β(p). Where ρc² depends on more than the pressure, it is that of a gas with the typical adiabatic exponent. */
export function pseudoDensity(problem: Problem, p: Scalar): Scalar {
  const { eos } = problem.model;
  return eos.compression?.(p) ?? f`(${p} + ${eos.pInf})^${1 / typicalExponent(problem)}`;
}

/** 1 - ρc² d(ln β)/dp: the share of a change in pressure that β does not account for. */
export function pseudoDensityDefect(problem: Problem, rho: Scalar, p: Scalar): Scalar {
  const { eos } = problem.model;
  if (eos.compression) return ZERO;
  return f`1 - ${eos.bulkModulus(rho, p)} / (${typicalExponent(problem)} * (${p} + ${eos.pInf}))`;
}
