import { SHAPE_OF_TYPE, type Shape } from "./shapes.ts";

/** How many cells there are of each shape, all of one dimension. */
export type CellCounts = ReadonlyMap<Shape, number>;

/** Is shown a mesh's cells, or those known so far, before the work of building it, and may refuse them by throwing. */
export type CapacityCheck = (cellCounts: CellCounts) => void;

export function countCells(cellType: Uint8Array): CellCounts {
  const counts = new Int32Array(SHAPE_OF_TYPE.length);
  for (let cell = 0; cell < cellType.length; cell++) counts[cellType[cell]]++;
  return new Map(SHAPE_OF_TYPE.filter(({ type }) => counts[type] > 0).map((shape) => [shape, counts[shape.type]]));
}
