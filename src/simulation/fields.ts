import { sampler } from "../kernel/sample.ts";
import type { Flow } from "../scheme/flow.ts";
import type { FieldFormulas } from "./setup.ts";

/** One value a cell, three for `u`. Departures are there if the case has a background. */
export interface Fields {
  readonly rho: Float64Array;
  readonly u: Float64Array;
  readonly p: Float64Array;
  readonly drho?: Float64Array;
  readonly dp?: Float64Array;
}

/** Volume-weighted means, of the length for vectors, and the largest value. */
export interface Norms {
  readonly l1: number;
  readonly l2: number;
  readonly max: number;
}

export function readFields({ grid, state }: Flow, cells?: ArrayLike<number>): Required<Fields> {
  const { axes } = grid.problem.mesh;
  const count = cells?.length ?? grid.problem.mesh.cells.count;
  const [rho, p, drho, dp, u] = [1, 1, 1, 1, 3].map((width) => new Float64Array(width * count));
  for (let i = 0; i < count; i++) {
    const cell = cells ? cells[i] : i;
    const at = cell * state.width;
    drho[i] = state.values[at];
    for (let a = 0; a < axes.length; a++) u[3 * i + axes[a]] = state.values[at + 1 + a];
    dp[i] = state.values[at + 1 + axes.length];
    rho[i] = grid.rest.cells.rho(cell) + drho[i];
    p[i] = grid.rest.cells.p(cell) + dp[i];
  }
  return { rho, u, p, drho, dp };
}

/** Errors against formulas sampled at the centroids, at the flow's time. */
export function errorsAgainst(flow: Flow, exact: FieldFormulas): Partial<Record<keyof FieldFormulas, Norms>> {
  const { volume, centroid } = flow.grid.problem.mesh.cells;
  const fields = readFields(flow);
  const errors: Partial<Record<keyof FieldFormulas, Norms>> = {};
  for (const name of ["rho", "u", "p"] as const) {
    if (!exact[name]) continue;
    const expected = sampler(flow.grid.team, [exact[name]].flat())(centroid, flow.time.value);
    errors[name] = norms(volume, (cell) => {
      let squared = 0;
      for (let c = 0; c < expected.length; c++)
        squared += (fields[name][cell * expected.length + c] - expected[c][cell]) ** 2;
      return Math.sqrt(squared);
    });
  }
  return errors;
}

/** The norms of sizes that are not negative. */
export function norms(weights: Float64Array, size: (item: number) => number): Norms {
  let [total, l1, l2, max] = [0, 0, 0, 0];
  for (let item = 0; item < weights.length; item++) {
    const value = size(item);
    total += weights[item];
    l1 += weights[item] * value;
    l2 += weights[item] * value * value;
    max = Math.max(max, value);
  }
  return { l1: l1 / total, l2: Math.sqrt(l2 / total), max };
}
