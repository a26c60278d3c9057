import { vec } from "../formula/notation.ts";
import { ZERO } from "../formula/scalar.ts";
import type { EquationOfState } from "./eos/eos.ts";
import { euler } from "./euler.ts";
import type { Model } from "./model.ts";

/** The Euler equations of a fluid whose pressure follows from its density, so that there is no energy to keep. */
export function barotropic(eos: EquationOfState): Model {
  return {
    ...euler(eos),
    keepsEnergy: false,
    primitive: ({ mass, momentum }, background) => ({
      drho: mass,
      u: vec`${momentum} * (1 / (${background.rho} + ${mass}))`,
      dp: eos.pressureDeparture(background, mass, ZERO),
    }),
  };
}
