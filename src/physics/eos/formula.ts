import { InputError } from "../../base/errors.ts";
import { derivative } from "../../formula/derivative.ts";
import { dependsOn, substitute } from "../../formula/inspect.ts";
import { newton } from "../../formula/newton.ts";
import { f } from "../../formula/notation.ts";
import { Input, Scalar, ZERO } from "../../formula/scalar.ts";
import { barotropicGas } from "./barotropic.ts";
import type { EquationOfState } from "./eos.ts";
import { generalGas, type Law, type OfTwo, partial } from "./general.ts";
import { requireAtLeast } from "./parameters.ts";
import { type Bounds, describeRange, type Interval, isWithin, middleOf, POSITIVE } from "./range.ts";

const VARIABLES = { rho: new Input("rho"), T: new Input("T"), e: new Input("e") };
type Name = keyof typeof VARIABLES;

/** `e` is the internal energy per mass. */
export type StateFormula = (state: Readonly<Record<Name, Scalar>>) => Scalar;

/** Either `p` and `e` of rho and T; or `p`, and `T` if it is wanted, of rho and e; or `p` of rho alone. */
export interface GasFormulas {
  readonly p: StateFormula;
  readonly e?: StateFormula;
  readonly T?: StateFormula;
  /** Where the formulas hold. */
  readonly range?: Bounds;
  /** The pressure may fall to minus this. */
  readonly tension?: number;
}

/** Far from its root, Newton's method gains only a quarter a step on T⁴. */
const MAX_ITERATIONS = 300;

function build(name: string, formula: StateFormula, variables: readonly Name[]): Scalar {
  const value = formula(VARIABLES);
  if (!(value instanceof Scalar)) throw new InputError(`${name} must return a formula, made with the tag f`);
  for (const [stray, input] of Object.entries(VARIABLES)) {
    if (variables.includes(stray as Name) || !dependsOn(value, input)) continue;
    throw new InputError(`${name} depends on ${stray}. Give p and e in terms of rho and T, or p in terms of rho and e`);
  }
  return value;
}

function checkRange(range: Bounds, variables: readonly Name[]): void {
  for (const [name, [low, high]] of Object.entries(range)) {
    if (!variables.includes(name as Name)) {
      throw new InputError(`the range may bound ${variables.join(" and ")}, which p is a formula of, but not ${name}`);
    }
    if (!(low < high)) throw new InputError(`the range of ${name} must rise, but is ${low} to ${high}`);
    if (name !== "e") requireAtLeast(0, { [`the lowest ${name}`]: low });
  }
}

/** A law that is linear in θ is solved outright. Otherwise `size` tells how large θ may be, from ρ and the value. */
function lawOf(formula: Scalar, theta: Scalar, within: Interval, size?: OfTwo): Law {
  const value: OfTwo = (rho, x) => substitute(formula, new Map<Scalar, Scalar>().set(VARIABLES.rho, rho).set(theta, x));
  if (!dependsOn(derivative(formula, theta), theta)) {
    const slope = partial(value, "theta");
    return { value, inverse: (rho, wanted) => f`(${wanted} - ${value(rho, ZERO)}) / ${slope(rho, ZERO)}` };
  }
  const inverse: OfTwo = (rho, wanted) => {
    const scale = size?.(rho, wanted);
    const guess = scale && within[1] === Infinity ? scale : middleOf(within);
    return newton((x) => f`${value(rho, x)} - ${wanted}`, guess, { within, scale, most: MAX_ITERATIONS });
  };
  return { value, inverse };
}

/** An equation of state from its formulas. Sound speed, isentropes and the rest are derived from them. */
export function equationOfState({ p, e, T, range = {}, tension = 0 }: GasFormulas): EquationOfState {
  requireAtLeast(0, { tension });
  if (e && T) throw new InputError("give e in terms of rho and T, or T in terms of rho and e, but not both");
  const thetaName = e ? "T" : "e";
  const [theta, variables] = [VARIABLES[thetaName], ["rho", thetaName] as const];
  const pressure = build("p", p, variables);
  if (!e && !T && !dependsOn(pressure, theta)) {
    if (!dependsOn(pressure, VARIABLES.rho)) throw new InputError("p must depend on rho");
    checkRange(range, ["rho"]);
    return barotropicGas((rho) => substitute(pressure, new Map([[VARIABLES.rho, rho]])), tension, range.rho);
  }

  checkRange(range, variables);
  const [densities, thetas] = [
    range.rho ?? POSITIVE,
    range[thetaName] ?? (e ? POSITIVE : ([-Infinity, Infinity] as const)),
  ];
  const law = (name: string, formula: StateFormula | undefined, size?: OfTwo): Law => {
    const value = formula ? build(name, formula, variables) : theta;
    if (dependsOn(value, theta)) return lawOf(value, theta, thetas, size);
    throw new InputError(`${name} must depend on ${thetaName}. For a barotropic gas, give only p, in terms of rho`);
  };
  return generalGas({
    p: law("p", p, e ? undefined : (rho, value) => f`(abs(${value}) + ${tension}) / ${rho}`),
    e: law("e", e),
    T: e || T ? law("T", T) : undefined,
    pInf: tension,
    range: {
      densities,
      holds: (value) => isWithin(value, thetas),
      description: describeRange("the equation of state", { rho: densities, [thetaName]: thetas }),
    },
  });
}
