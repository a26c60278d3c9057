import { substitute } from "../formula/inspect.ts";
import { constantValue, type Scalar, toScalar } from "../formula/scalar.ts";
import { POSITION, TIME } from "../formula/scope.ts";
import { kernel } from "./kernel.ts";
import { own } from "./place.ts";
import { Field, Uniform } from "./storage.ts";
import type { Team } from "./team.ts";

const BLOCK = 2048;

/** For points given as three numbers each, one array of values for each formula. */
export type Sampler = (points: Float64Array, time?: number) => Float64Array[];

/** Evaluates formulas of x, y, z and t at any number of points, a block at a time. `zeros` makes the arrays it returns. */
export function sampler(
  team: Team,
  formulas: readonly Scalar[],
  zeros = (count: number): Float64Array => new Float64Array(count),
): Sampler {
  const positions = new Field(team.heap, BLOCK, POSITION);
  const results = new Field(team.heap, BLOCK, formulas);
  const now = new Uniform(team.heap);
  const evaluateBlock = kernel(team, "sampling formulas", [own({ start: 0, count: BLOCK })], (point, store) => {
    const values = formulas.map((formula) => atPoint(formula, positions.at(point), now));
    store(results.at(point), values);
  });

  return (points, time = 0) => {
    const count = points.length / 3;
    const columns = formulas.map((formula) => {
      const constant = constantValue(formula);
      return constant ? zeros(count).fill(constant) : zeros(count);
    });
    if (formulas.every((formula) => Number.isFinite(constantValue(formula)))) return columns;
    now.value = time;
    for (let first = 0; first < count; first += BLOCK) {
      const length = Math.min(BLOCK, count - first);
      positions.values.set(points.subarray(3 * first, 3 * (first + length)));
      evaluateBlock();
      for (let c = 0; c < columns.length; c++) copyColumn(columns[c].subarray(first, first + length), results, c);
    }
    return columns;
  };
}

function copyColumn(to: Float64Array, { values, width }: Field<unknown>, column: number): void {
  for (let i = 0; i < to.length; i++) to[i] = values[i * width + column];
}

/** A user's formula with the given position (three components) and time in place of x, y, z and t. */
export function atPoint(formula: Scalar, position: readonly Scalar[], time: Scalar | number): Scalar {
  const replacements = new Map<Scalar, Scalar>(POSITION.map((axis, i) => [axis, position[i]]));
  return substitute(formula, replacements.set(TIME, toScalar(time)));
}
