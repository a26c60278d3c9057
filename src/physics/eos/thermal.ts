// The part of an equation of state that needs a temperature.
import { InputError } from "../../base/errors.ts";
import { f } from "../../formula/notation.ts";
import { plus } from "../../formula/tree.ts";
import type { EquationOfState } from "./eos.ts";

type Relation = "temperature" | "density" | "pressure" | "heatCapacity" | "expanded";
export type Thermal = Pick<EquationOfState, Relation | "lacksTemperature">;

/** `reason` completes "a temperature is needed, but ...". */
export function withoutTemperature(reason: string): Thermal {
  const refuse = (): never => {
    throw new InputError(`a temperature is needed, but ${reason}`);
  };
  const refusals = { temperature: refuse, density: refuse, pressure: refuse, heatCapacity: refuse, expanded: refuse };
  return { ...refusals, lacksTemperature: true };
}

/** Isentropic expansion at a constant total enthalpy h + |u|²/2. */
export function expansion({ density, isentrope }: Pick<EquationOfState, "density" | "isentrope">): Thermal["expanded"] {
  return ({ p, temperature }, speed) => {
    const rho = density(p, temperature);
    return plus({ rho, p }, isentrope(rho, p, f`-${speed}^2 / 2`));
  };
}
