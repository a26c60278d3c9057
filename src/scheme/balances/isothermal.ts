import { derivative } from "../../formula/derivative.ts";
import { substitute } from "../../formula/inspect.ts";
import { f } from "../../formula/notation.ts";
import { Input, type Scalar } from "../../formula/scalar.ts";
import type { Thermodynamics } from "../../physics/thermodynamics.ts";
import type { BalanceType } from "./balance.ts";

/**
 * ρ ∝ exp(-φ/RT): the finite-volume form of Chandrashekar and Zenk (2017), (2.8). With ∂p/∂ρ at fixed temperature for
 * RT, it is exact also for a stiffened gas and one with radiation. A fluid with no temperature is taken as p ∝ ρ.
 */
export const isothermal: BalanceType = ({ model: { eos } }) => {
  function rt({ rho, p, shiftedP }: Thermodynamics): Scalar {
    if (eos.lacksTemperature) return f`${shiftedP} / ${rho}`;
    const density = new Input("density");
    const slope = derivative(eos.pressure(density, eos.temperature(rho, p)), density);
    return substitute(slope, new Map([[density, rho]]));
  }
  return {
    compressibility: (own) => f`1 / ${rt(own)}`,
    change({ own, dPhi }) {
      const drho = f`${own.rho} * expm1(-${dPhi} / ${rt(own)})`;
      return { drho, dp: f`${rt(own)} * ${drho}` };
    },
  };
};
