import { f } from "../formula/notation.ts";
import type { Scalar } from "../formula/scalar.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { SetupError } from "../simulation/errors.ts";
import type { InitialState, Setup } from "../simulation/setup.ts";
import { atKey } from "./blame.ts";
import type { LoadedCase } from "./case.ts";
import { pathFrom } from "./files.ts";
import { type Compiler, valuesAt } from "./formulas.ts";

type Background = Setup["background"];

/** Carries the last state of a stored result to a mesh; as departures, if there is a background. */
export type EarlierReader = (
  path: string,
  mesh: Mesh,
  background: Background,
  onNote: (note: string) => void,
) => InitialState;

export function buildInitial(
  { case: { initial }, folder }: LoadedCase,
  compiler: Compiler,
  background: Background,
  onNote: (note: string) => void,
  readEarlier?: EarlierReader,
): InitialState {
  const { from, u } = initial;
  if (from && !readEarlier) throw new SetupError(["initial", "from"], "an earlier result cannot be used here");
  const earlier = from
    ? atKey(["initial", "from"], () => readEarlier?.(pathFrom(folder, from), compiler.mesh, background, onNote))
    : {};

  const state: { -readonly [Key in keyof InitialState]: InitialState[Key] } = {
    u: u instanceof Float64Array ? u : u ? compiler.vector(u, ["initial", "u"]) : earlier?.u,
  };
  for (const name of ["rho", "p"] as const) {
    const departure = `d${name}` as const;
    if (departure in initial && !background) {
      throw new SetupError(["initial", departure], `there is no background to depart from; give ${name}`);
    }
    const source = name in initial || departure in initial ? initial : earlier;
    for (const key of [name, departure]) {
      const value = source?.[key];
      const isFormula = typeof value === "string" || typeof value === "number";
      state[key] = isFormula ? compiler.scalar(value, ["initial", key]) : value;
    }
  }
  return state;
}

/** The same state with no reference to the background, for a scheme that is not given it. */
export function madeWhole(state: InitialState, background: NonNullable<Background>, mesh: Mesh): InitialState {
  const whole = (name: "rho" | "p"): Scalar | Float64Array => {
    const [given, departure] = [state[name], state[`d${name}`]];
    if (given && departure) throw new SetupError(["initial", name], `give ${name} or d${name}, not both`);
    if (!(departure instanceof Float64Array)) return given ?? f`${background[name]} + ${departure ?? 0}`;
    const [rest] = valuesAt([background[name]], mesh.cells.centroid);
    return departure.map((value, cell) => rest[cell] + value);
  };
  return { rho: whole("rho"), u: state.u, p: whole("p") };
}
