import { f, vec } from "../formula/notation.ts";
import { ONE, ZERO } from "../formula/scalar.ts";
import { scale } from "../formula/tree.ts";
import type { EquationOfState } from "./eos/eos.ts";
import type { Model } from "./model.ts";

/**
 * The Euler equations with the energy W = ρe + ρ|u|²/2 + ρφ, which needs no source: Padioleau et al. (2019), (5).
 * A barotropic fluid has no energy equation.
 */
export function euler(eos: EquationOfState): Model {
  const conserved: Model["conserved"] = ({ drho, u, dp }, background) => {
    const momentum = vec`(${background.rho} + ${drho}) * ${u}`;
    const internal = eos.energyDeparture(background, drho, dp);
    const energy = f`${internal} + dot(${momentum}, ${u}) / 2 + ${drho} * ${background.potential}`;
    return { mass: drho, momentum, energy };
  };
  const whole: Model["whole"] = ({ drho, dp }, background) => {
    const [rho, p] = [f`${background.rho} + ${drho}`, f`${background.p} + ${dp}`];
    return { rho, p, c: f`sqrt(${eos.bulkModulus(rho, p)} * (1 / ${rho}))` };
  };
  const conservedBackground: Model["conservedBackground"] = ({ rho, p, potential }) => ({
    mass: rho,
    energy: f`${eos.energyAtRest({ rho, p })} + ${rho} * ${potential}`,
  });

  return {
    eos,
    keepsEnergy: !eos.isBarotropic,
    pressureVariable: "dp",
    mayBeEmpty: false,
    isFilled: () => ONE,
    conserved,
    whole,
    conservedBackground,
    primitive({ mass, momentum, energy }, background) {
      const u = vec`${momentum} * (1 / (${background.rho} + ${mass}))`;
      const internal = eos.isBarotropic
        ? ZERO
        : f`${energy} - dot(${momentum}, ${u}) / 2 - ${mass} * ${background.potential}`;
      return { drho: mass, u, dp: eos.pressureDeparture(background, mass, internal) };
    },
    // A velocity that is not finite shows in the pressure, or else in the next step's density.
    admissible(state, background) {
      const { rho, p } = whole(state, background);
      const shiftedP = f`${p} + ${eos.pInf}`;
      const positive = f`0 < ${rho} && 0 < ${shiftedP} && ${rho} + ${shiftedP} < ${Infinity}`;
      return eos.range ? f`${positive} && ${eos.range.holds(rho, p)}` : positive;
    },
    // F = u* U + (0, Π* n, Π* u*): Bourgeois et al. (2024), (34).
    flux(upwind, background, normal, { speed, pressure, shear = scale(0, normal) }) {
      const [U, U0] = [conserved(upwind, background), conservedBackground(background)];
      const H = f`${U0.energy} + ${background.p} + (${U.energy} + ${pressure})`;
      return {
        mass: f`${speed} * (${U0.mass} + ${U.mass})`,
        momentum: vec`${speed} * ${U.momentum} + ${pressure} * ${normal} + ${shear}`,
        energy: f`${speed} * ${H} + dot(${shear}, ${upwind.u})`,
      };
    },
  };
}
