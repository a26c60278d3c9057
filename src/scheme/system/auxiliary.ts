import { dependsOn } from "../../formula/inspect.ts";
import { constantValue, type Scalar, type Vector } from "../../formula/scalar.ts";
import { POSITION, TIME } from "../../formula/scope.ts";
import { each, leaves } from "../../formula/tree.ts";
import type { Index, Range } from "../../kernel/place.ts";
import { atPoint, sampler } from "../../kernel/sample.ts";
import { Field } from "../../kernel/storage.ts";
import { tabulate, tabulatePoints } from "../../kernel/tabulate.ts";
import type { Team } from "../../kernel/team.ts";

/**
 * Makes a function that gives a tree of formulas at one point for each item of a range; `positions` starts with the
 * range's first. What does not depend on t is worked out once and stored.
 */
export function tabulator<A>(team: Team, formulas: A, time: Scalar): (range: Range, positions: Float64Array) => A {
  const { steady, isSteady } = classify(formulas);
  const sample = sampler(team, steady);
  return (range, positions) => {
    const columns = sample(positions).map((values) => (item: number) => values[item - range.start]);
    const stored = columns.map((column) => tabulate(team.heap, range, [column])[0]);
    const position = isSteady ? undefined : tabulatePoints(team.heap, range, positions);
    return completed(formulas, steady, stored, position, time);
  };
}

/** Like a tabulator, but for points that any item may read. There is room for `count` of them, ghosts included. */
export function auxiliaryField<A>(
  team: Team,
  formulas: A,
  time: Scalar,
  positions: Float64Array,
  count: number,
): (point: Index) => A {
  const { steady, isSteady } = classify(formulas);
  const kept = isSteady ? steady : [...steady, ...POSITION];
  const field = new Field(team.heap, count, kept);
  for (const [c, column] of sampler(team, kept)(positions).entries()) {
    for (let point = 0; point < column.length; point++) field.values[point * field.width + c] = column[point];
  }
  return (point) => {
    const stored = field.at(point);
    return completed(formulas, steady, stored, isSteady ? undefined : stored.slice(-3), time);
  };
}

function classify(formulas: unknown): { steady: Scalar[]; isSteady: boolean } {
  const varying = [...new Set(leaves(formulas))].filter((formula) => constantValue(formula) === undefined);
  const steady = varying.filter((formula) => !dependsOn(formula, TIME));
  return { steady, isSteady: steady.length === varying.length };
}

function completed<A>(formulas: A, steady: Vector, stored: Vector, position: Vector | undefined, time: Scalar): A {
  return each(
    [formulas],
    (formula) => stored[steady.indexOf(formula)] ?? (position ? atPoint(formula, position, time) : formula),
  );
}
