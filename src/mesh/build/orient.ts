import { InputError } from "../../base/errors.ts";
import { Facet } from "../geometry.ts";
import { LARGEST_LENGTH } from "../limits.ts";
import type { Axis } from "../mesh.ts";
import { SHAPE_OF_TYPE } from "../shapes.ts";
import { type Bounds, minus, reachOf } from "../vector.ts";
import { showBounds, showNumber } from "../wording.ts";
import { type Draft, showCell } from "./draft.ts";

/** A mesh this thin along an axis, relative to its length, is flat. CAD kernels leave noise of about this size. */
export const FLATNESS = 1e-7;

const NOT_FLAT: Readonly<Record<number, string>> = {
  1:
    "it has only segments, and they do not lie along one coordinate axis. If they are the outline of a region, " +
    "mesh it with gmsh -2 and put it in a Physical Surface: once there are groups, Gmsh saves nothing outside them",
  2:
    "it is a surface mesh with no volume, and does not lie in a plane x, y or z = constant. If it is the skin of a " +
    "solid, mesh that with gmsh -3 and put it in a Physical Volume: once there are groups, Gmsh saves nothing outside them",
};

/** The axes along which cells of this dimension extend. */
export function findAxes(bounds: Bounds, dimension: number): Axis[] {
  const extent = minus(bounds.max, bounds.min);
  const [length, reach] = [Math.max(...extent), reachOf(bounds)];
  const span = `The mesh spans ${showBounds(bounds)}`;
  if (!(reach < LARGEST_LENGTH && length > 1 / LARGEST_LENGTH)) {
    throw new InputError(`lengths must lie between ${showNumber(1 / LARGEST_LENGTH)} and ${LARGEST_LENGTH}. ${span}`);
  }
  const longestFirst = ([0, 1, 2] as const).toSorted((a, b) => extent[b] - extent[a]);
  if (dimension < 3 && extent[longestFirst[dimension]] > FLATNESS * length + 4 * Number.EPSILON * reach) {
    throw new InputError(`${NOT_FLAT[dimension]}. ${span}`);
  }
  return longestFirst.slice(0, dimension).sort();
}

function repeatsAPoint(corners: Int32Array, start: number, end: number): boolean {
  for (let i = start + 1; i < end; i++) for (let j = start; j < i; j++) if (corners[i] === corners[j]) return true;
  return false;
}

/** Turns clockwise or inside-out cells the right way, in place, and returns how many there were. */
export function orientCells(draft: Draft, axes: readonly Axis[], bounds: Bounds): number {
  const { points, cells } = draft;
  const { cellType, cellStart, cellPoints } = cells;
  const facet = new Facet(points, cells, axes);
  const thinnest = Number.EPSILON * reachOf(bounds);
  const moment = new Float64Array(3);
  const before = new Int32Array(8);
  let turned = 0;
  for (let cell = 0; cell < cells.count; cell++) {
    const shape = SHAPE_OF_TYPE[cellType[cell]];
    const first = cellStart[cell];
    if (repeatsAPoint(cellPoints, first, cellStart[cell + 1])) {
      throw new InputError(
        `${showCell(draft, cell)} has the same point as two of its corners, so it has zero volume or a collapsed side`,
      );
    }
    let volume = 0;
    let surface = 0;
    for (let side = 0; side < shape.sideCount; side++) {
      facet.moveTo(cell, side);
      volume += facet.cone(cell, 1, moment, 0);
      surface += Math.abs(facet.pieces[0]) + Math.abs(facet.pieces[1]) + Math.abs(facet.pieces[2]);
    }
    if (!(Math.abs(volume) > thinnest * surface)) {
      throw new InputError(`${showCell(draft, cell)} has zero ${["length", "area", "volume"][axes.length - 1]}`);
    }
    if (volume > 0) continue;
    for (let k = 0; k < shape.cornerCount; k++) before[k] = cellPoints[first + k];
    for (let k = 0; k < shape.cornerCount; k++) cellPoints[first + k] = before[shape.mirror[k]];
    turned++;
  }
  return turned;
}
