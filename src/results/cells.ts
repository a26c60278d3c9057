// From the cells that other codes list to those that a mesh is built of.
import { InputError } from "../base/errors.ts";
import { ElementList } from "../mesh/build/draft.ts";
import { CornerTable } from "../mesh/corner-table.ts";
import { SHAPE_OF_TYPE, SHAPES, type Shape } from "../mesh/shapes.ts";
import { boundsOf, minus } from "../mesh/vector.ts";
import { counted } from "../mesh/wording.ts";
import type { Unstructured } from "./dataset.ts";
import { CORNER_BITS } from "./lattice.ts";

const { line, tri, quad, tet, hex, prism, pyramid } = SHAPES;
const [POLYGON, PIXEL, VOXEL, POLYHEDRON] = [7, 8, 11, 42];
/** Its corners are in the same order in every version of VTK, whereas version 9.7 mirrored those of the plain wedge. */
export const LAGRANGE_WEDGE = 73;
/** VTK's quadratic and Lagrange types, which list their corners first. */
const CURVED: Readonly<Record<number, Shape>> = {
  ...{ 21: line, 22: tri, 23: quad, 24: tet, 25: hex, 26: prism, 27: pyramid, 28: quad, 29: hex },
  ...{ 68: line, 69: tri, 70: quad, 71: tet, 72: hex, 73: prism, 74: pyramid },
};

function shapeOf({ cellType, cellStart }: Unstructured, cell: number): Shape {
  const type = cellType[cell];
  const listed = cellStart[cell + 1] - cellStart[cell];
  let shape: Shape | undefined = SHAPE_OF_TYPE[type] ?? CURVED[type];
  if (type === PIXEL || type === VOXEL) shape = type === PIXEL ? quad : hex;
  if (type === POLYGON && listed <= 4) shape = listed === 4 ? quad : tri;
  if (shape && (listed === shape.cornerCount || (type in CURVED && listed > shape.cornerCount))) return shape;
  throw new InputError(
    `cell ${cell} has VTK type ${type} and ${counted(listed, "point")}. ` +
      "Segments, triangles, quads, tets, hexes, prisms and pyramids can be read" +
      (type === POLYHEDRON ? ". Split polyhedra first, as with foamToVTK -poly-decomp" : ""),
  );
}

export function dimensionOf(grid: Unstructured): number {
  return grid.cellType.reduce((highest, _, cell) => Math.max(highest, shapeOf(grid, cell).dimension), 0);
}

/** The wanted cells of the highest dimension, as straight shapes, and for each its number in the grid. */
export function plainCells(
  grid: Unstructured,
  wanted: (cell: number) => boolean,
): { grid: Unstructured; kept: Int32Array } {
  const { points, cellType, cellStart, cellPoints } = grid;
  const stray = cellPoints.find((point) => point < 0 || 3 * point >= points.length);
  if (stray !== undefined) {
    throw new InputError(`a cell has point ${stray} as a corner, but there are ${counted(points.length / 3, "point")}`);
  }
  const dimension = dimensionOf(grid);
  const list = new ElementList();
  const corners = new Int32Array(8);
  for (let cell = 0; cell < cellType.length; cell++) {
    const shape = shapeOf(grid, cell);
    if (shape.dimension < dimension || !wanted(cell)) continue;
    const type = cellType[cell];
    const order = type === PIXEL || type === VOXEL ? CORNER_BITS : type === LAGRANGE_WEDGE ? prism.mirror : undefined;
    for (let k = 0; k < shape.cornerCount; k++) corners[k] = cellPoints[cellStart[cell] + (order?.[k] ?? k)];
    list.add(shape, corners, cell);
  }
  const { count } = list;
  return {
    grid: {
      points,
      cellType: list.cellType.subarray(0, count),
      cellStart: list.cellStart.subarray(0, count + 1),
      cellPoints: list.cellPoints.subarray(0, list.cellStart[count]),
    },
    kept: list.label.subarray(0, count),
  };
}

/** Joins points that coincide. Pieces of a parallel run, and cells of many finite-element codes, each have their own. */
export function welded(grid: Unstructured): Unstructured {
  const { points } = grid;
  const { min, max } = boundsOf(points);
  const step = Math.max(...minus(max, min)) / 2 ** 29;
  if (!Number.isFinite(step)) throw new InputError("some of its points have no finite position");
  const table = new CornerTable(points.length / 3, 3);
  const key = new Int32Array(3);
  const first = new Int32Array(points.length / 3).map((_, point) => {
    // The table ignores order, so each rounded coordinate carries its axis.
    for (let axis = 0; axis < 3; axis++)
      key[axis] = 3 * Math.round((points[3 * point + axis] - min[axis]) / step) + axis;
    return table.add(point, key) ? point : table.get(key);
  });
  return { ...grid, cellPoints: grid.cellPoints.map((point) => first[point]) };
}
