import { derivative } from "../../formula/derivative.ts";
import { substitute } from "../../formula/inspect.ts";
import { integrate } from "../../formula/integrate.ts";
import { equations, f } from "../../formula/notation.ts";
import { Input, isZero, type Scalar, ZERO } from "../../formula/scalar.ts";
import { densityOn } from "./density.ts";
import type { DensityAndPressure, EquationOfState } from "./eos.ts";
import { type Interval, isWithin, POSITIVE } from "./range.ts";
import { expansion, type Thermal, withoutTemperature } from "./thermal.ts";

export type OfTwo = (rho: Scalar, other: Scalar) => Scalar;

/** A quantity as a function of ρ and θ, and θ as a function of ρ and the quantity. */
export interface Law {
  readonly value: OfTwo;
  readonly inverse: OfTwo;
}

/** A fluid in terms of its density and any thermal variable θ, such as T, e or log T. */
export interface Laws {
  readonly p: Law;
  /** The internal energy per mass. */
  readonly e: Law;
  readonly T?: Law;
  /** In place of a search. */
  readonly density?: EquationOfState["density"];
  /** In place of a numerical integration. */
  readonly isentrope?: (rho: Scalar, theta: Scalar, dh: Scalar) => DensityAndPressure;
  readonly range?: { readonly densities: Interval; holds(theta: Scalar): Scalar; readonly description: string };
  readonly pInf?: number;
}

interface EnergySlopes {
  /** ∂(ρe)/∂ρ at a fixed pressure */
  readonly perDensity: Scalar;
  /** ∂(ρe)/∂p at a fixed density */
  readonly perPressure: Scalar;
}

type Secant = EnergySlopes & { readonly isShort: Scalar };

interface State extends EnergySlopes {
  readonly p: Scalar;
  readonly energy: Scalar;
  readonly c2: Scalar;
  /** ∂θ/∂ρ at constant entropy */
  readonly thetaRho: Scalar;
}

/** Below this relative size, a departure comes from slopes, with an error of its cube; above, from a subtraction. */
export const SMALL = 1e-6;

/** The longest step in enthalpy that leaves only round-off, from dρ/dh and dp/dh: a hundredth of c². */
export const isentropeStep = (rate: DensityAndPressure): Scalar => f`0.01 * abs(${rate.p} / ${rate.rho})`;

/** The exact derivative of a function of ρ and θ with respect to one of them. */
export function partial(of: OfTwo, by: "rho" | "theta"): OfTwo {
  const inputs = { rho: new Input("rho"), theta: new Input("theta") };
  const slope = derivative(of(inputs.rho, inputs.theta), inputs[by]);
  return (rho, theta) => substitute(slope, new Map<Scalar, Scalar>().set(inputs.rho, rho).set(inputs.theta, theta));
}

/** Derives all that the scheme needs from the laws, by the first law of thermodynamics alone. */
export function generalGas(laws: Laws): EquationOfState {
  const { range, pInf = 0 } = laws;
  const [pRho, pTheta] = [partial(laws.p.value, "rho"), partial(laws.p.value, "theta")];
  const [eRho, eTheta] = [partial(laws.e.value, "rho"), partial(laws.e.value, "theta")];
  const functions = Object.entries({ p: laws.p.value, pRho, pTheta, e: laws.e.value, eRho, eTheta });

  function stateAt(rho: Scalar, theta: Scalar): State {
    const symbols = Object.fromEntries(functions.map(([name, at]) => [name, at(rho, theta)]));
    const { p, energy, thetaRho, c2, perDensity, perPressure } = equations({ rho, ...symbols })`
      energy = if(rho == 0, 0, rho*e)        # a background may thin out to nothing on a boundary
      thetaRho = (p/rho^2 - eRho) / eTheta   # from de = p/ρ² dρ
      c2 = pRho + pTheta*thetaRho
      perPressure = rho*eTheta / pTheta
      perDensity = e + rho*eRho - perPressure*pRho`;
    return { p, energy, thetaRho, c2, perDensity, perPressure };
  }
  const withPressure = (rho: Scalar, p: Scalar): State => stateAt(rho, laws.p.inverse(rho, p));
  const energyAtRest = ({ rho, p }: DensityAndPressure): Scalar => (isZero(rho) ? ZERO : withPressure(rho, p).energy);

  /** Mean slopes from the background to a state, and whether the two are close enough to use them. */
  function secant(background: DensityAndPressure, to: State, drho: Scalar, dp: Scalar): Secant {
    const from = withPressure(background.rho, background.p);
    return {
      perDensity: f`(${from.perDensity} + ${to.perDensity}) / 2`,
      perPressure: f`(${from.perPressure} + ${to.perPressure}) / 2`,
      isShort: f`abs(${drho}) + abs(${dp}) / ${from.c2} < ${SMALL} * ${background.rho}`,
    };
  }

  function integrated(rho: Scalar, theta: Scalar, dh: Scalar): DensityAndPressure {
    const slope = (change: Record<"rho" | "theta" | "p", Scalar>): typeof change => {
      const density = f`${rho} + ${change.rho}`;
      const { c2, thetaRho } = stateAt(density, f`${theta} + ${change.theta}`);
      const rhoPerH = f`${density} / ${c2}`;
      return { rho: rhoPerH, theta: f`${thetaRho} * ${rhoPerH}`, p: density };
    };
    const change = integrate({ rho: ZERO, theta: ZERO, p: ZERO }, slope, dh, isentropeStep);
    return { rho: change.rho, p: change.p };
  }
  const isentrope: EquationOfState["isentrope"] = (rho, p, dh) =>
    (laws.isentrope ?? integrated)(rho, laws.p.inverse(rho, p), dh);

  function thermal(T: Law): Thermal {
    const TTheta = partial(T.value, "theta");
    const pressure: OfTwo = (rho, temperature) => laws.p.value(rho, T.inverse(rho, temperature));
    const searched: Thermal["density"] = (p, temperature) =>
      densityOn((rho) => pressure(rho, temperature), p, range?.densities ?? POSITIVE);
    const density = laws.density ?? searched;
    return {
      temperature: (rho, p) => T.value(rho, laws.p.inverse(rho, p)),
      pressure,
      density,
      heatCapacity(rho, p) {
        const theta = laws.p.inverse(rho, p);
        return f`${rho} * ${eTheta(rho, theta)} / ${TTheta(rho, theta)}`;
      },
      expanded: expansion({ density, isentrope }),
    };
  }

  return {
    pInf,
    energy: (rho, p) => withPressure(rho, p).energy,
    energyAtRest,
    energyDeparture(background, drho, dp) {
      const state = withPressure(f`${background.rho} + ${drho}`, f`${background.p} + ${dp}`);
      const difference = f`${state.energy} - ${energyAtRest(background)}`;
      if (isZero(background.rho)) return difference;
      const { perDensity, perPressure, isShort } = secant(background, state, drho, dp);
      return f`if(${isShort}, ${perDensity} * ${drho} + ${perPressure} * ${dp}, ${difference})`;
    },
    pressureDeparture(background, drho, dEnergy) {
      const rho = f`${background.rho} + ${drho}`;
      const state = stateAt(rho, laws.e.inverse(rho, f`(${energyAtRest(background)} + ${dEnergy}) / ${rho}`));
      const difference = f`${state.p} - ${background.p}`;
      if (isZero(background.rho)) return difference;
      const { perDensity, perPressure, isShort } = secant(background, state, drho, difference);
      return f`if(${isShort}, (${dEnergy} - ${perDensity} * ${drho}) / ${perPressure}, ${difference})`;
    },
    bulkModulus: (rho, p) => f`${rho} * ${withPressure(rho, p).c2}`,
    gruneisen: (rho, p) => f`1 / ${withPressure(rho, p).perPressure}`,
    isentrope,
    ...(laws.T ? thermal(laws.T) : withoutTemperature("physics.eos gives none; add T to it")),
    range: range && {
      description: range.description,
      holds(rho, p) {
        const theta = laws.p.inverse(rho, p);
        return f`${isWithin(rho, range.densities)} && ${range.holds(theta)} && ${stateAt(rho, theta).c2} > 0`;
      },
    },
  };
}
