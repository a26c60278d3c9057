import { equations, f } from "../../formula/notation.ts";
import { toScalar } from "../../formula/scalar.ts";
import type { EquationOfState } from "./eos.ts";
import { requireAbove } from "./parameters.ts";

type IdealGas = EquationOfState & Required<Pick<EquationOfState, "compression">>;

/** p = (γ - 1) ρe = ρRT. */
export function idealGas({ gamma = 1.4, R = 1 }: { gamma?: number; R?: number } = {}): IdealGas {
  requireAbove(1, { gamma });
  requireAbove(0, { R });
  const n = 1 / (gamma - 1);
  return {
    pInf: 0,
    energy: (_, p) => f`${p} * ${n}`,
    energyAtRest: ({ p }) => f`${p} * ${n}`,
    energyDeparture: (_background, _drho, dp) => f`${dp} * ${n}`,
    pressureDeparture: (_background, _drho, dEnergy) => f`(${gamma} - 1) * ${dEnergy}`,
    bulkModulus: (_, p) => f`${gamma} * ${p}`,
    gruneisen: () => toScalar(gamma - 1),
    heatCapacity: (rho) => f`${rho} * ${n * R}`,
    compression: (p) => f`exp(log(${p}) * ${1 / gamma})`,
    temperature: (rho, p) => f`${p} / (${R} * ${rho})`,
    density: (p, temperature) => f`${p} / (${R} * ${temperature})`,
    pressure: (rho, temperature) => f`${rho} * ${R} * ${temperature}`,
    isentrope(rho, p, dh) {
      // x = dT/T, and y = dρ/ρ.
      const { drho, dp } = equations({ rho, p, dh, n })`
        x = dh*rho / ((n + 1)*p)
        y = expm1(n*log1p(x))
        drho = rho*y
        dp = p*(y + x*(1 + y))`;
      return { rho: drho, p: dp };
    },
    expanded(reservoir, speed) {
      const temperature = f`${reservoir.temperature} - ${speed}^2 / (2 * ${(n + 1) * R})`;
      const p = f`${reservoir.p} * (${temperature} / ${reservoir.temperature})^${n + 1}`;
      return { rho: f`${p} / (${R} * ${temperature})`, p };
    },
  };
}
