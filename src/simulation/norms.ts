import type { Scalar } from "../formula/scalar.ts";
import { ALONE, allReduce, type Ranks } from "../kernel/ranks.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { ownCells } from "../mesh/parts/part.ts";
import type { FieldFormulas, Fields } from "./solver.ts";

/** Volume-weighted means, of the length for vectors, and the largest value. */
export interface Norms {
  readonly l1: number;
  readonly l2: number;
  readonly max: number;
}

/** Errors against formulas, of each of which `inCells` makes one value a cell. */
export function errorsAgainst(
  { mesh, ranks }: { readonly mesh: Mesh; readonly ranks: Ranks },
  fields: Fields,
  exact: FieldFormulas,
  inCells: (formulas: readonly Scalar[]) => Float64Array[],
): Record<string, Norms> {
  const errors = Object.entries(exact).map(([name, formula]) => {
    const [values, expected] = [fields[name], inCells([formula].flat())];
    const error = (cell: number): number => {
      let squared = 0;
      for (let c = 0; c < expected.length; c++)
        squared += (values[cell * expected.length + c] - expected[c][cell]) ** 2;
      return Math.sqrt(squared);
    };
    return [name, norms(mesh.cells.volume.subarray(0, ownCells(mesh)), error, ranks)];
  });
  return Object.fromEntries(errors);
}

/** The norms of sizes that are not negative. */
export function norms(weights: Float64Array, size: (item: number) => number, ranks: Ranks = ALONE): Norms {
  let [total, l1, l2, max] = [0, 0, 0, 0];
  for (let item = 0; item < weights.length; item++) {
    const value = size(item);
    total += weights[item];
    l1 += weights[item] * value;
    l2 += weights[item] * value * value;
    max = Math.max(max, value);
  }
  [total, l1, l2, max] = allReduce(ranks, ["sum", "sum", "sum", "max"], [total, l1, l2, max]);
  return { l1: l1 / total, l2: Math.sqrt(l2 / total), max };
}
