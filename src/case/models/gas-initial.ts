import { InputError } from "../../base/errors.ts";
import { f } from "../../formula/notation.ts";
import { Scalar } from "../../formula/scalar.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import type { Kinds } from "../../scheme/boundaries/boundary.ts";
import type { Background } from "../../scheme/grid/setup.ts";
import { SetupError } from "../../simulation/errors.ts";
import type { InitialState } from "../../simulation/fluid/setup.ts";
import { atKey } from "../blame.ts";
import { valuesAt } from "../formulas.ts";
import { earlierFields, givenFields, type InitialFields } from "../initial.ts";
import { withPressure } from "./gas-states.ts";
import type { Context } from "./model-type.ts";

export const GAS_FIELDS: Kinds = { rho: "positive", u: "vector", p: "positive" };

/** Puts the density or the pressure in place of a temperature, and checks a pressure that the density decides. */
function completed({ eos, domain }: Context, { T, ...given }: InitialFields, background?: Background): InitialFields {
  const [rho, p] = (["rho", "p"] as const).map((key) => {
    const [whole, departure] = [given[key], given[`d${key}`]];
    return departure instanceof Scalar && background ? f`${background[key]} + ${departure}` : (whole ?? departure);
  });
  if (!T) {
    if (rho instanceof Float64Array || p instanceof Float64Array) return given;
    withPressure(eos, { rho, p }, domain.mesh.cells.centroid);
    return given;
  }
  if (eos.lacksTemperature) throw new InputError("this gas has no temperature; give rho, not T");
  if (rho && p) throw new InputError("give only two of rho, p and T");
  const other = rho ?? p ?? background?.p;
  if (!(T instanceof Scalar && other instanceof Scalar))
    throw new InputError("T must be a formula, beside one for rho or p");
  return rho ? { ...given, p: eos.pressure(other, T) } : { ...given, rho: eos.density(other, T) };
}

/** `optional` names what else to take from an earlier result. */
export function gasInitial(
  context: Context,
  kinds: Kinds,
  optional: readonly string[],
  background?: Background,
): InitialFields {
  const given = atKey(["initial"], () => completed(context, givenFields(context, kinds), background));
  const earlier = { ...earlierFields(context, { needed: GAS_FIELDS, optional, background }) };
  for (const name of ["rho", "p"]) {
    const departure = `d${name}`;
    if (given[departure] && !background) {
      throw new SetupError(["initial", departure], `there is no background to depart from; give ${name}`);
    }
    if (given[name] || given[departure]) earlier[name] = earlier[departure] = undefined;
  }
  return { ...earlier, ...given };
}

/** The same state with no reference to the background, for a scheme that is not given it. */
export function madeWhole(state: InitialState, background: Background, mesh: Mesh): InitialState {
  const whole = (name: "rho" | "p"): Scalar | Float64Array => {
    const [given, departure] = [state[name], state[`d${name}`]];
    if (given && departure) throw new SetupError(["initial", name], `give ${name} or d${name}, not both`);
    if (!(departure instanceof Float64Array)) return given ?? f`${background[name]} + ${departure ?? 0}`;
    const [rest] = valuesAt([background[name]], mesh.cells.centroid);
    return departure.map((value, cell) => rest[cell] + value);
  };
  return { rho: whole("rho"), u: state.u ?? background.u, p: whole("p") };
}
