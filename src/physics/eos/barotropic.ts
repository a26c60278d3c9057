import { integrate } from "../../formula/integrate.ts";
import { f } from "../../formula/notation.ts";
import { isZero, type Scalar, ZERO } from "../../formula/scalar.ts";
import type { DensityAndPressure, EquationOfState } from "./eos.ts";
import { isentropeStep, partial, SMALL } from "./general.ts";
import { requireAbove, requireAtLeast } from "./parameters.ts";
import { describeRange, type Interval, isWithin, middleOf, POSITIVE } from "./range.ts";
import { withoutTemperature } from "./thermal.ts";

type OfDensity = (rho: Scalar) => Scalar;

interface Barotrope extends Pick<EquationOfState, "bulkModulus" | "isentrope" | "compression" | "pInf" | "range"> {
  readonly p: OfDensity;
  /** p(ρ + dρ) - p(ρ), without cancellation. */
  readonly pressureChange: (rho: Scalar, drho: Scalar) => Scalar;
  /** ρ ∫ p/ρ² dρ */
  readonly energy: OfDensity;
}

function barotropic({ p, pressureChange, energy, ...others }: Barotrope): EquationOfState {
  const energyAtRest = ({ rho }: DensityAndPressure): Scalar => (isZero(rho) ? ZERO : energy(rho));
  return {
    ...others,
    ...withoutTemperature("a barotropic gas has none"),
    isBarotropic: true,
    pressure: p,
    energy,
    energyAtRest,
    energyDeparture: (background, drho) => f`${energy(f`${background.rho} + ${drho}`)} - ${energyAtRest(background)}`,
    pressureDeparture: (background, drho) =>
      isZero(background.rho) ? f`${p(drho)} - ${background.p}` : pressureChange(background.rho, drho),
    gruneisen: () => ZERO,
  };
}

/** p = K ρ^γ, which for γ = 1 is an isothermal gas. */
export function polytropicGas({ K = 1, gamma = 1.4 }: { K?: number; gamma?: number }): EquationOfState {
  requireAbove(0, { K });
  requireAtLeast(1, { gamma });
  const p: OfDensity = (rho) => f`${K} * ${rho}^${gamma}`;
  return barotropic({
    pInf: 0,
    p,
    pressureChange: (rho, drho) =>
      gamma === 1 ? f`${K} * ${drho}` : f`${p(rho)} * expm1(${gamma} * log1p(${drho} / ${rho}))`,
    energy: (rho) => (gamma === 1 ? f`${p(rho)} * log(${rho})` : f`${p(rho)} / ${gamma - 1}`),
    bulkModulus: (_, pressure) => f`${gamma} * ${pressure}`,
    compression: (pressure) => f`${pressure}^${1 / gamma}`,
    isentrope(rho, pressure, dh) {
      const dPhi = f`${dh} * ${rho} / (${gamma} * ${pressure})`;
      const dLogRho = gamma === 1 ? dPhi : f`log1p(${gamma - 1} * ${dPhi}) / ${gamma - 1}`;
      return { rho: f`${rho} * expm1(${dLogRho})`, p: f`${pressure} * expm1(${gamma} * ${dLogRho})` };
    },
  });
}

/** The longest step in ln ρ of the integral for the energy. */
const ENERGY_STEP = 0.1;

/** Any rising p(ρ). Its energy is counted from the middle of `densities`. */
export function barotropicGas(p: OfDensity, pInf: number, densities: Interval = POSITIVE): EquationOfState {
  const slope = partial(p, "rho");
  const c2: OfDensity = (rho) => slope(rho, ZERO);
  const origin = middleOf(densities);
  return barotropic({
    pInf,
    p,
    pressureChange: (rho, drho) => f`if(abs(${drho}) < ${SMALL} * ${rho},
      ${drho} * ${c2(f`${rho} + ${drho} / 2`)}, ${p(f`${rho} + ${drho}`)} - ${p(rho)})`,
    energy(rho) {
      const perLog = ({ log }: Record<"log" | "e", Scalar>): Record<"log" | "e", Scalar> => {
        const density = f`${origin} * exp(${log})`;
        return { log: f`1`, e: f`${p(density)} / ${density}` };
      };
      return f`${rho} * ${integrate({ log: ZERO, e: ZERO }, perLog, f`log(${rho} / ${origin})`, () => f`${ENERGY_STEP}`).e}`;
    },
    bulkModulus: (rho) => f`${rho} * ${c2(rho)}`,
    isentrope(rho, _, dh) {
      const perEnthalpy = (change: DensityAndPressure): DensityAndPressure => {
        const density = f`${rho} + ${change.rho}`;
        return { rho: f`${density} / ${c2(density)}`, p: density };
      };
      return integrate({ rho: ZERO, p: ZERO }, perEnthalpy, dh, isentropeStep);
    },
    range: {
      holds: (rho) => f`${isWithin(rho, densities)} && ${c2(rho)} > 0`,
      description: describeRange("the equation of state", { rho: densities }),
    },
  });
}
