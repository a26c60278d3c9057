import { f } from "../../formula/notation.ts";
import type { Scalar } from "../../formula/scalar.ts";
import type { EquationOfState } from "./eos.ts";
import { idealGas } from "./ideal-gas.ts";
import { requireAbove, requireAtLeast } from "./parameters.ts";
import { expansion } from "./thermal.ts";

/** p = (γ - 1) ρe - γ p∞ = (γ - 1) ρ c_v T - p∞: an ideal gas at the pressure p + p∞. */
export function stiffenedGas({ gamma, pInf, cv }: { gamma: number; pInf: number; cv: number }): EquationOfState {
  requireAbove(1, { gamma });
  requireAtLeast(0, { pInf });
  requireAbove(0, { cv });
  const gas = idealGas({ gamma, R: (gamma - 1) * cv });
  const shifted = (p: Scalar): Scalar => f`${p} + ${pInf}`;
  const energy = (rho: Scalar, p: Scalar): Scalar => f`${gas.energy(rho, shifted(p))} + ${pInf}`;
  const density: EquationOfState["density"] = (p, temperature) => gas.density(shifted(p), temperature);
  const isentrope: EquationOfState["isentrope"] = (rho, p, dh) => gas.isentrope(rho, shifted(p), dh);
  return {
    ...gas,
    pInf,
    energy,
    energyAtRest: ({ rho, p }) => energy(rho, p),
    bulkModulus: (rho, p) => gas.bulkModulus(rho, shifted(p)),
    compression: (p) => gas.compression(shifted(p)),
    temperature: (rho, p) => gas.temperature(rho, shifted(p)),
    pressure: (rho, temperature) => f`${gas.pressure(rho, temperature)} - ${pInf}`,
    density,
    isentrope,
    expanded: expansion({ density, isentrope }),
  };
}
