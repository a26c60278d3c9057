import { constantValue } from "../../../formula/scalar.ts";
import { leaves } from "../../../formula/tree.ts";
import { sampler } from "../../../kernel/sample.ts";
import type { Space } from "./space.ts";

/** Initial values are taken from this share of the way to the centroid, and from twice as far. */
const INSET = 1e-7;
/** A change over the first of those distances counts as a jump if it is this many times that over the second. */
const JUMP = 1e3;

/**
 * The limits from inside each cell, so that a jump on a face stays there. Where an auxiliary variable jumps, as a bed
 * may, a node takes the values of the side on which that variable was evaluated.
 */
export function initialConserved<U, Q, A>({ problem, nodes, basis: { perCell } }: Space<U, Q, A>): Float64Array {
  const { grid, system } = problem;
  const { centroid } = grid.layout.mesh.cells;
  const cellOf = (node: number): number => Math.floor(node / perCell);
  const places = [INSET, 2 * INSET].map((inset) =>
    nodes.positions.map((x, i) => x + inset * (centroid[3 * cellOf(Math.floor(i / 3)) + (i % 3)] - x)),
  );

  const varying = [...new Set(leaves(system.aux))].filter((leaf) => constantValue(leaf) === undefined);
  const sample = sampler(grid.team, varying);
  const [on, near, far] = [nodes.positions, ...places].map((points) => sample(points));
  on.forEach((values, k) => {
    for (let node = 0; node < values.length; node++) {
      const smooth = JUMP * Math.abs(far[k][node] - near[k][node]) + INSET * Math.abs(values[node]);
      if (!(Math.abs(near[k][node] - values[node]) > smooth)) continue;
      for (const points of places) points.set(nodes.positions.subarray(3 * node, 3 * node + 3), 3 * node);
    }
  });

  const [first, second] = places.map((points) => problem.initialAt(points, cellOf));
  return first.map((value, i) => value + (value - second[i]));
}
