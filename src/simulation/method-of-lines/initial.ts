import { f } from "../../formula/notation.ts";
import { constantValue, Lookup, Scalar, type Vector, ZERO } from "../../formula/scalar.ts";
import { POSITION } from "../../formula/scope.ts";
import { each, leaves } from "../../formula/tree.ts";
import { kernel } from "../../kernel/kernel.ts";
import { own } from "../../kernel/place.ts";
import { atPoint } from "../../kernel/sample.ts";
import { Field } from "../../kernel/storage.ts";
import { pointAt } from "../../mesh/vector.ts";
import { brief, describePoint, firstNonPositive, listed } from "../../scheme/grid/fault.ts";
import type { Grid } from "../../scheme/grid/grid.ts";
import type { LinesProblem } from "../../scheme/method-of-lines/problem.ts";
import type { System, Values } from "../../scheme/system/system.ts";
import { requireEveryCell, SetupError } from "../errors.ts";

/** By name: a formula, or one value a cell, three for a vector. */
export type GivenFields = Readonly<Record<string, Scalar | Vector | Float64Array | undefined>>;

const BLOCK = 2048;

export function initialSampler<U, Q, A>(
  { team, layout: { mesh } }: Grid,
  system: System<U, Q, A>,
  initial: GivenFields,
): LinesProblem["initialAt"] {
  const block = own({ start: 0, count: BLOCK });
  const places = new Field(team.heap, BLOCK, { position: POSITION, cell: ZERO });
  const { position, cell } = places.at(block);
  const here = <T>(formulas: T): T => each([formulas], (formula) => atPoint(formula, position, 0));
  const aux = here(system.aux);
  const shown = system.fields(system.primitive(system.shapes.conserved, aux), aux);
  const given: Values = Object.fromEntries(
    Object.entries(initial).flatMap(([name, field]) => {
      if (!(field instanceof Float64Array)) return field ? [[name, here(field)]] : [];
      const width = Array.isArray(shown[name]) ? 3 : 1;
      requireEveryCell(mesh, name, field, width);
      const component = (c: number): Scalar => new Lookup(field, f`${width} * ${cell} + ${c}`);
      return [[name, width === 3 ? [0, 1, 2].map(component) : component(0)]];
    }),
  );
  const state = system.stateOf(given, aux);
  const kept = system.fields(state, aux);
  const checks = Object.entries(given).flatMap(([name, field]) =>
    leaves(field).map((value, c) => {
      const isDropped = !(field instanceof Scalar) && constantValue(leaves(kept[name])[c]) === 0;
      return { name, value, isDropped, subject: field instanceof Scalar ? "it" : `its ${"xyz"[c]} component` };
    }),
  );
  const positives = system.positives(state, aux);
  const findings = [system.admissible(state, aux), ...checks.map(({ value }) => value), ...leaves(positives)];
  const conserved = new Field(team.heap, BLOCK, system.shapes.conserved);
  const found = new Field(team.heap, BLOCK, findings);
  const evaluate = kernel(team, "sampling formulas", [block], (point, store) => {
    store(conserved.at(point), system.conserved(state, aux));
    store(found.at(point), findings);
  });

  /** For an invalid point of the block: the case key at fault, what was found and what is needed. */
  function complaint(first: number): [string | undefined, string, string] | undefined {
    if (!found.values[first]) {
      const values = found.values.subarray(first + 1 + checks.length);
      const named = Object.fromEntries(Object.keys(positives).map((name, i) => [name, values[i]]));
      const [name, value] = firstNonPositive(named) ?? [];
      const key = [name, `d${name}`].find((known) => known && given[known]);
      const stray = checks.some((_, i) => !Number.isFinite(found.values[first + 1 + i]));
      if (name && (key || !stray)) return [key, `${name} is ${brief(value as number)}`, "positive and finite"];
      if (!stray) return [undefined, `the state is outside the model's range${listed(named)},`, "within it"];
    }
    for (let i = 0; i < checks.length; i++) {
      const [{ name, isDropped, subject }, value] = [checks[i], found.values[first + 1 + i]];
      if (isDropped ? value === 0 : Number.isFinite(value)) continue;
      return [name, `${subject} is ${brief(value)}`, isDropped ? "0, as the mesh does not extend that way" : "finite"];
    }
    return undefined;
  }

  return (positions, cellOf) => {
    const count = positions.length / 3;
    const records = new Float64Array(count * conserved.width);
    for (let first = 0; first < count; first += BLOCK) {
      const length = Math.min(BLOCK, count - first);
      for (let i = 0; i < length; i++) {
        for (let axis = 0; axis < 3; axis++) places.values[4 * i + axis] = positions[3 * (first + i) + axis];
        places.values[4 * i + 3] = cellOf(first + i);
      }
      evaluate();
      for (let i = 0; i < length; i++) {
        const problem = complaint(i * found.width);
        if (!problem) continue;
        const [[key, what, needed], place] = [problem, describePoint(mesh, pointAt(positions, first + i))];
        throw new SetupError(key ? ["initial", key] : ["initial"], `${what} at ${place}, and must be ${needed}`);
      }
      records.set(conserved.values.subarray(0, length * conserved.width), first * conserved.width);
    }
    return records;
  };
}
