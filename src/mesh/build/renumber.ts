import { bucketByKey } from "../buckets.ts";
import { Grid } from "../grid.ts";
import type { Axis } from "../mesh.ts";
import type { CellCorners } from "../shapes.ts";
import type { Bounds } from "../vector.ts";
import type { Draft, Elements } from "./draft.ts";

/** A mesh with fewer cells fits in the processor's cache, in whatever order. */
const CACHED_CELLS = 30_000;
const CELLS_IN_BIN = 64;

interface Renumbered {
  readonly points: Float64Array;
  readonly cells: CellCorners;
  /** The new number of each old point, or -1 if no cell uses it. */
  readonly newPoint: Int32Array;
}

/** Copies the cells in a new order, numbers the points as they are first used, and makes a flat mesh exactly flat. */
export function renumber(draft: Draft, order: Int32Array, axes: readonly Axis[]): Renumbered {
  const { cellType: oldType, cellStart: oldStart, cellPoints: oldPoints } = draft.cells;
  const cellType = new Uint8Array(order.length);
  const cellStart = new Int32Array(order.length + 1);
  const cellPoints = new Int32Array(oldStart[order.length]);
  // Copying in the old order reads straight through, and scattered writes cost less than scattered reads.
  const newCell = inverseOf(order);
  for (let old = 0; old < order.length; old++) {
    cellType[newCell[old]] = oldType[old];
    cellStart[newCell[old] + 1] = oldStart[old + 1] - oldStart[old];
  }
  for (let cell = 0; cell < order.length; cell++) cellStart[cell + 1] += cellStart[cell];
  for (let old = 0; old < order.length; old++) {
    const shift = cellStart[newCell[old]] - oldStart[old];
    for (let k = oldStart[old]; k < oldStart[old + 1]; k++) cellPoints[k + shift] = oldPoints[k];
  }

  const newPoint = new Int32Array(draft.points.length / 3).fill(-1);
  let pointCount = 0;
  for (let k = 0; k < cellPoints.length; k++) {
    if (newPoint[cellPoints[k]] < 0) newPoint[cellPoints[k]] = pointCount++;
    cellPoints[k] = newPoint[cellPoints[k]];
  }
  const points = new Float64Array(3 * pointCount);
  for (const axis of [0, 1, 2] as const) {
    const isFlat = !axes.includes(axis);
    for (let point = 0; point < newPoint.length; point++) {
      if (newPoint[point] >= 0)
        points[3 * newPoint[point] + axis] = draft.points[3 * (isFlat ? oldPoints[0] : point) + axis];
    }
  }
  return { points, cells: { cellType, cellStart, cellPoints }, newPoint };
}

export function inverseOf(order: Int32Array): Int32Array {
  const inverse = new Int32Array(order.length);
  for (let i = 0; i < order.length; i++) inverse[order[i]] = i;
  return inverse;
}

/** Sorts a large draft roughly by position. Meshers list cells in no order, and every later pass would wait on memory. */
export function localise(draft: Draft, bounds: Bounds, axes: readonly Axis[]): Draft {
  const { count, cellStart, cellPoints, id } = draft.cells;
  if (count < CACHED_CELLS) return draft;
  const grid = new Grid(bounds, axes, count / CELLS_IN_BIN);
  const pointBin = new Int32Array(draft.points.length / 3).map((_, point) => grid.binOf(draft.points, 3 * point));
  const order = bucketByKey(
    grid.count,
    cellStart.subarray(0, count).map((first) => pointBin[cellPoints[first]]),
  ).items;
  const { points, cells, newPoint } = renumber(draft, order, axes);

  const { boundary } = draft;
  // A corner that no cell uses gets a number that no point has.
  const corners = boundary.cellPoints.map((point) => (newPoint[point] >= 0 ? newPoint[point] : points.length));
  const sorted: Elements = { ...cells, count, id: new Uint32Array(count).map((_, cell) => id[order[cell]]) };
  return { points, cells: sorted, boundary: { ...boundary, cellPoints: corners }, labels: draft.labels };
}
