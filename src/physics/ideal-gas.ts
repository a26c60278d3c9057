import { InputError } from "../base/errors.ts";
import { f } from "../formula/notation.ts";
import { quickPower } from "../formula/power.ts";
import type { EquationOfState } from "./model.ts";

/** p = (γ - 1) ρe = ρRT. */
export function idealGas({ gamma = 1.4, R = 1 }: { gamma?: number; R?: number } = {}): EquationOfState {
  if (!(gamma > 1 && gamma < Infinity)) throw new InputError(`gamma is ${gamma}; an ideal gas needs a number above 1`);
  if (!(R > 0 && R < Infinity)) throw new InputError(`R is ${R}; the gas constant must be a positive number`);
  const heatCapacity = (gamma * R) / (gamma - 1);
  return {
    energy: (_, p) => f`${p} * ${1 / (gamma - 1)}`,
    energyDeparture: (_rest, _drho, dp) => f`${dp} * ${1 / (gamma - 1)}`,
    pressureDeparture: (_rest, _drho, dEnergy) => f`(${gamma} - 1) * ${dEnergy}`,
    stiffness: (_, p) => f`${gamma} * ${p}`,
    compression: (p) => quickPower(p, 1 / gamma),
    temperature: (rho, p) => f`${p} / (${R} * ${rho})`,
    density: (p, temperature) => f`${p} / (${R} * ${temperature})`,
    expanded: (reservoir, speed) => {
      const temperature = f`${reservoir.temperature} - ${speed}^2 / (2 * ${heatCapacity})`;
      const p = f`${reservoir.p} * (${temperature} / ${reservoir.temperature})^(${gamma} / (${gamma} - 1))`;
      return { rho: f`${p} / (${R} * ${temperature})`, p };
    },
  };
}
