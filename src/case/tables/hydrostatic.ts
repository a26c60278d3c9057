import { InputError } from "../../base/errors.ts";
import type { Scalar } from "../../formula/scalar.ts";
import { POSITION } from "../../formula/scope.ts";
import { hermiteSpline } from "../../formula/spline.ts";
import { kernel } from "../../kernel/kernel.ts";
import { own } from "../../kernel/place.ts";
import { Uniform } from "../../kernel/storage.ts";
import type { EquationOfState } from "../../physics/eos/eos.ts";
import { brief } from "../../scheme/grid/fault.ts";
import { setupTeam, valuesAt } from "../formulas.ts";

export type Profile = (coordinate: Scalar) => Scalar;

export interface Atmosphere {
  readonly knots: Float64Array;
  readonly gravity: Profile;
  readonly from: "rho" | "T";
  /** The density or the temperature. */
  readonly given: Profile;
  /** The pressure at the first knot, or at the last. */
  readonly p: number;
  readonly fromTop: boolean;
}

/** However few rows a table has, it is integrated in at least this many steps. */
const LEAST_STEPS = 1000;

/** The ends and the middles of the steps: 2n + 1 coordinates that include every knot. */
function samplePoints(knots: Float64Array): Float64Array {
  const parts = 2 * Math.ceil(LEAST_STEPS / (knots.length - 1));
  return Float64Array.from({ length: parts * (knots.length - 1) + 1 }, (_, i) => {
    const [knot, part] = [Math.floor(i / parts), i % parts];
    return part === 0 ? knots[knot] : knots[knot] + ((knots[knot + 1] - knots[knot]) * part) / parts;
  });
}

/** Solves y' = slope(station, y) by the classical Runge-Kutta method. The spline has that very slope at its knots. */
function integrate(
  at: Float64Array,
  start: number,
  backwards: boolean,
  slope: (point: number, y: number) => number,
): Profile {
  const knots = at.filter((_, i) => i % 2 === 0);
  const values = new Float64Array(knots.length);
  const [first, last, way] = backwards ? [knots.length - 1, 0, -1] : [0, knots.length - 1, 1];
  values[first] = start;
  for (let i = first; i !== last; i += way) {
    const [h, y] = [knots[i + way] - knots[i], values[i]];
    const k1 = slope(2 * i, y);
    const k2 = slope(2 * i + way, y + (h * k1) / 2);
    const k3 = slope(2 * i + way, y + (h * k2) / 2);
    const k4 = slope(2 * i + 2 * way, y + h * k3);
    values[i + way] = y + (h * (k1 + 2 * k2 + 2 * k3 + k4)) / 6;
  }
  const slopes = values.map((y, i) => slope(2 * i, y));
  return hermiteSpline(knots, values, slopes);
}

/** Compiled, since it may hold a search and is asked thousands of times. */
function densityFunction(eos: EquationOfState): (p: number, temperature: number) => number {
  const team = setupTeam();
  const [p, T] = [new Uniform(team.heap), new Uniform(team.heap)];
  const find = kernel(team, "hydrostatic tables", [own({ start: 0, count: 1 })], () => ({
    rho: ["sum", eos.density(p, T)],
  }));
  return (...state) => {
    [p.value, T.value] = state;
    return find().rho;
  };
}

/** Profiles with dp/ds = -ρg and d(potential)/ds = g. The potential is zero at the first knot. */
export function balance(
  atmosphere: Atmosphere,
  eos: EquationOfState,
): Record<"rho" | "p" | "T" | "potential", Profile> {
  const { knots, gravity, from, given, fromTop } = atmosphere;
  const at = samplePoints(knots);
  const points = Float64Array.from({ length: 3 * at.length }, (_, i) => at[Math.floor(i / 3)]);
  const [g, known] = valuesAt([gravity(POSITION[0]), given(POSITION[0])], points);
  // G m / r² is 0/0 at the centre of a star.
  if (at[0] === 0 && Number.isNaN(g[0])) g[0] = 0;
  const refuse = (point: number, problem: string): never => {
    throw new InputError(`at ${brief(at[point])}, ${problem}`);
  };
  at.forEach((_, i) => {
    if (!Number.isFinite(g[i])) refuse(i, `gravity is ${g[i]}, and must be finite`);
    if (known[i] < 0 || (known[i] === 0 && from === "T"))
      refuse(i, `${from} is ${brief(known[i])}, and must be positive`);
  });

  const density = from === "T" && densityFunction(eos);
  const p = integrate(at, atmosphere.p, fromTop, (i, pressure) => {
    if (!(pressure > -eos.pInf))
      refuse(i, "the pressure has fallen to zero; raise p, or give it at the top with at: top");
    const rho = density ? density(pressure, known[i]) : known[i];
    if (!(rho >= 0)) refuse(i, `the gas has no density for p = ${brief(pressure)} and T = ${brief(known[i])}`);
    return -rho * g[i];
  });
  const potential = integrate(at, 0, false, (i) => g[i]);
  if (from === "rho") return { rho: given, p, T: (s) => eos.temperature(given(s), p(s)), potential };
  return { rho: (s) => eos.density(p(s), given(s)), p, T: given, potential };
}
