import { InputError } from "../../base/errors.ts";
import { newton } from "../../formula/newton.ts";
import { f } from "../../formula/notation.ts";
import type { Scalar } from "../../formula/scalar.ts";
import { bicubicSpline } from "../../formula/spline.ts";
import type { EquationOfState } from "./eos.ts";
import { generalGas, type Law } from "./general.ts";
import { gridOf, type StateTable } from "./grid.ts";
import { describeRange, type Interval, isWithin } from "./range.ts";

/** The coordinate in which a quantity is interpolated, and its values in it. */
interface Axis {
  readonly knots: Float64Array;
  to(value: Scalar): Scalar;
  from(coordinate: Scalar): Scalar;
}

/** Logarithmic where it can be, which makes power laws exact; and of order 1 in any units, which keeps the digits. */
function axisFor(values: Float64Array): Axis {
  const unit = values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  if (values.some((value) => value <= 0)) {
    return { knots: values.map((value) => value / unit), to: (v) => f`${v} / ${unit}`, from: (x) => f`${x} * ${unit}` };
  }
  const middle = values[values.length >> 1];
  const knots = values.map((value) => Math.log(value / middle));
  return { knots, to: (value) => f`log(${value} / ${middle})`, from: (x) => f`${middle} * exp(${x})` };
}

const ends = (knots: Float64Array): Interval => [knots[0], knots[knots.length - 1]];

/** The coordinate at which a rising spline, straight beyond its knots, has a value. */
function solve(spline: (x: Scalar) => Scalar, value: Scalar, { knots }: Axis): Scalar {
  const [low, high] = ends(knots);
  return newton((x) => f`${spline(x)} - ${value}`, (low + high) / 2, { within: [-Infinity, Infinity], scale: 1 });
}

/** Interpolates p, and e or T, on a grid of ρ and the other. θ is the coordinate of that other. */
export function tabulatedGas(table: StateTable): EquationOfState {
  const { columns, lines } = table;
  const missing = (["rho", "p", "e"] as const).find((name) => !columns[name]);
  if (missing) throw new InputError(`it has no column for ${missing}; name it, as in columns: {${missing}: HEADER}`);
  const { thetaName, densities, thetas, rows } = gridOf(table);
  if (densities[0] <= 0) throw new InputError(`line ${lines[rows[0]]}: rho is ${densities[0]}, and must be positive`);
  const [rhoAxis, thetaAxis] = [axisFor(densities), axisFor(thetas)];

  function law(name: "p" | "e" | "T"): Law {
    if (name === thetaName)
      return { value: (_, theta) => thetaAxis.from(theta), inverse: (_, value) => thetaAxis.to(value) };
    const values = Float64Array.from(rows, (row) => (columns[name] as Float64Array)[row]);
    const fall = values.findIndex((value, at) => at % thetas.length > 0 && !(value > values[at - 1]));
    if (fall >= 0) {
      const pair = `${values[fall]} follows ${values[fall - 1]} on line ${lines[rows[fall - 1]]}`;
      throw new InputError(
        `line ${lines[rows[fall]]}: ${name} must rise with ${thetaName} at a fixed rho, but ${pair}`,
      );
    }
    const axis = axisFor(values);
    const spline = bicubicSpline(rhoAxis.knots, thetaAxis.knots, axis.knots);
    return {
      value: (rho, theta) => axis.from(spline(rhoAxis.to(rho), theta)),
      inverse: (rho, value) => solve((theta) => spline(rhoAxis.to(rho), theta), axis.to(value), thetaAxis),
    };
  }

  return generalGas({
    p: law("p"),
    e: law("e"),
    T: columns.T && law("T"),
    pInf: (columns.p as Float64Array).reduce((most, value) => Math.max(most, -value), 0),
    range: {
      densities: ends(densities),
      holds: (theta) => isWithin(thetaAxis.from(theta), ends(thetas)),
      description: describeRange("the table", { rho: ends(densities), [thetaName]: ends(thetas) }),
    },
  });
}
