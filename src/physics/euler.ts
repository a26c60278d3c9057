import { f, vec } from "../formula/notation.ts";
import { ONE, type Scalar, type Vector } from "../formula/scalar.ts";
import { scale } from "../formula/tree.ts";
import type { EquationOfState } from "./eos/eos.ts";
import type { BackgroundState, Conserved, FaceMotion, Model, Primitive } from "./model.ts";

/** The Euler equations with the energy W = ρe + ρ|u|²/2 + ρφ, which needs no source (Padioleau et al. 2019). */
export function euler(eos: EquationOfState): Model {
  function conserved({ drho, u, dp }: Primitive, background: BackgroundState): Conserved {
    const momentum = vec`(${background.rho} + ${drho}) * ${u}`;
    const internal = eos.energyDeparture(background, drho, dp);
    return {
      mass: drho,
      momentum,
      energy: f`${internal} + dot(${momentum}, ${u}) / 2 + ${drho} * ${background.potential}`,
    };
  }

  function primitive({ mass, momentum, energy }: Conserved, background: BackgroundState): Primitive {
    const u = vec`${momentum} * (1 / (${background.rho} + ${mass}))`;
    const internal = f`${energy} - dot(${momentum}, ${u}) / 2 - ${mass} * ${background.potential}`;
    return { drho: mass, u, dp: eos.pressureDeparture(background, mass, internal) };
  }

  function whole({ drho, dp }: Omit<Primitive, "u">, background: BackgroundState): Record<"rho" | "p" | "c", Scalar> {
    const [rho, p] = [f`${background.rho} + ${drho}`, f`${background.p} + ${dp}`];
    return { rho, p, c: f`sqrt(${eos.bulkModulus(rho, p)} * (1 / ${rho}))` };
  }

  /** A velocity that is not finite shows in the pressure, or else in the next step's density. */
  function admissible(state: Primitive, background: BackgroundState): Scalar {
    const { rho, p } = whole(state, background);
    const shiftedP = f`${p} + ${eos.pInf}`;
    const positive = f`0 < ${rho} && 0 < ${shiftedP} && ${rho} + ${shiftedP} < ${Number.POSITIVE_INFINITY}`;
    return eos.range ? f`${positive} && ${eos.range.holds(rho, p)}` : positive;
  }

  function conservedBackground({ rho, p, potential }: BackgroundState): Pick<Conserved, "mass" | "energy"> {
    return { mass: rho, energy: f`${eos.energyAtRest({ rho, p })} + ${rho} * ${potential}` };
  }

  /** F = u* U + (0, Π* n, Π* u*): Bourgeois et al. (2024), (34). */
  function flux(upwind: Primitive, background: BackgroundState, normal: Vector, motion: FaceMotion): Conserved {
    const { speed, pressure, shear = scale(0, normal) } = motion;
    const [carried, base] = [conserved(upwind, background), conservedBackground(background)];
    return {
      mass: f`${speed} * (${base.mass} + ${carried.mass})`,
      momentum: vec`${speed} * ${carried.momentum} + ${pressure} * ${normal} + ${shear}`,
      energy: f`${speed} * (${base.energy} + ${background.p} + (${carried.energy} + ${pressure}))
        + dot(${shear}, ${upwind.u})`,
    };
  }

  return {
    eos,
    keepsEnergy: true,
    pressureVariable: "dp",
    mayBeEmpty: false,
    isFilled: () => ONE,
    conserved,
    primitive,
    whole,
    admissible,
    conservedBackground,
    flux,
  };
}
