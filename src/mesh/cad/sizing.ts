import { InputError } from "../../base/errors.ts";
import type { CellCounts } from "../cell-counts.ts";
import { LIMITS } from "../limits.ts";
import type { Mesh } from "../mesh.ts";
import { SHAPE_OF_TYPE, SHAPES } from "../shapes.ts";
import { pointAt } from "../vector.ts";
import { counted, showNumber, showPoint } from "../wording.ts";
import type { CadFormat } from "./formats.ts";

/** What Gmsh finds in a model before meshing it, in its own units. */
export interface ModelInfo {
  readonly dimension: number;
  /** Volume, area or length; for a shape that is not exact, that of its bounding box. */
  readonly measure: number;
  /** Whether it has only surfaces, and they are not in one plane of the axes. */
  readonly isShell: boolean;
  /** What a script has Gmsh multiply all sizes by, and the coordinates that it saves. */
  readonly sizeFactor: number;
  readonly scalingFactor: number;
}

/** By dimension: the cells that Gmsh puts in a cube of one cell size, and how many a mesh has by default. */
const CELLS_IN_UNIT = [0, 1, 2.3, 4.7];
const DEFAULT_CELLS = [0, 200, 5000, 20000];

/** A script that prints a line for `readModelInfo`. */
export function modelInfoScript({ isExact }: CadFormat): string {
  const sumMasses = `
For k In {0 : #solids() - 1} mass += Abs(Mass Volume{solids(k)}); EndFor
If (#solids() == 0) For k In {0 : #sheets() - 1} mass += Mass Surface{sheets(k)}; EndFor EndIf`;
  return `
solids() = Volume{:}; sheets() = Surface{:}; wires() = Curve{:}; mass = 0;
${isExact ? sumMasses : ""}
BoundingBox;
Printf("model %g %g %g %g %g %g %g", #wires(), #sheets(), #solids(), mass,
  General.MaxX - General.MinX, General.MaxY - General.MinY, General.MaxZ - General.MinZ);
Printf("factors %.17g %.17g", Mesh.MeshSizeFactor, Mesh.ScalingFactor);`;
}

export function readModelInfo(output: string): ModelInfo {
  const values = /^model (.*)/m.exec(output)?.[1].split(" ").map(Number) ?? [];
  const dimension = 1 + values.slice(0, 3).findLastIndex((count) => count > 0);
  if (dimension === 0) throw new InputError("Gmsh finds no shape in it");
  const extents = values.slice(4).sort((a, b) => b - a);
  const measure = values[3] || extents.slice(0, dimension).reduce((a, b) => a * b);
  const [sizeFactor, scalingFactor] = (/^factors (.*)/m.exec(output)?.[1] ?? "1 1")
    .split(" ")
    .map((word) => Math.abs(Number(word)));
  return { dimension, measure, sizeFactor, scalingFactor, isShell: dimension === 2 && extents[2] > 1e-3 * extents[0] };
}

/** The size to ask Gmsh for, to get simplices as large as a square or cube of this edge. */
export function simplexSize(edge: number, dimension: number): number {
  return edge * CELLS_IN_UNIT[dimension] ** (1 / dimension);
}

export function defaultSize({ dimension, measure }: ModelInfo): number {
  return ((CELLS_IN_UNIT[dimension] * measure) / DEFAULT_CELLS[dimension]) ** (1 / dimension);
}

const estimateCells = ({ dimension, measure }: ModelInfo, size: number): number =>
  (CELLS_IN_UNIT[dimension] * measure) / size ** dimension;

/** The cells that Gmsh will give at this size, at a cautious guess. */
export function leastCellCounts(model: ModelInfo, size: number, quads?: boolean): CellCounts {
  const shape = quads ? SHAPES.quad : [SHAPES.line, SHAPES.tri, SHAPES.tet][model.dimension - 1];
  const count = (0.9 * estimateCells(model, size)) / (quads ? 2 : 1);
  return new Map([[shape, Math.round(Number(count.toPrecision(2)))]]);
}

/** Refuses a size at which Gmsh would run for hours, only for the mesh to be refused then. */
export function checkSize(model: ModelInfo, { isExact }: CadFormat, size: number, scale: number): void {
  const estimate = estimateCells(model, size);
  // A shape may fill little of its bounding box.
  if (estimate <= (isExact ? 1 : 10) * LIMITS.cell) return;
  const cells = counted(Number(estimate.toPrecision(2)), "cell");
  throw new InputError(
    `size ${showNumber(size * scale)} would give about ${cells}, more than the limit of ${counted(LIMITS.cell, "cell")}. ` +
      `Sizes are in metres; ${showNumber(defaultSize(model) * scale, 2)} would give a coarse mesh`,
  );
}

/** Gmsh's cells scatter about the size that they are given: the usual one by less than the first factor, and any by the second. */
const [USUAL_EXCESS, MOST_EXCESS] = [1.15, 2];

/** For each cell, the size that would make Gmsh give one as large. */
function cellSizes({ cells, corners, dimension }: Mesh): Float64Array {
  const inUnit = { point: 1, line: 1, quad: 1, hex: 1, tri: 2.3, prism: 2.3, pyramid: 4.7, tet: 4.7 };
  return cells.volume.map(
    (volume, cell) => (volume * inUnit[SHAPE_OF_TYPE[corners.cellType[cell]].name]) ** (1 / dimension),
  );
}

/** How often every edge must be halved for the median cell to have a size. */
export function halvingsFor(mesh: Mesh, size: number): number {
  const median = cellSizes(mesh).sort()[mesh.cells.count >> 1];
  return Math.max(0, Math.ceil(Math.log2(median / (USUAL_EXCESS * size))));
}

export function noteLargeCells(mesh: Mesh, size: number): string[] {
  const sizes = cellSizes(mesh);
  const largest = sizes.reduce((best, value, cell) => (value > sizes[best] ? cell : best), 0);
  if (sizes[largest] <= MOST_EXCESS * size) return [];
  const place = showPoint(pointAt(mesh.cells.centroid, largest));
  return [
    `size ${size} does not apply where the script fixes the cells, as with Transfinite or Layers: ` +
      `the one at ${place} has size ${showNumber(sizes[largest], 2)}. Change their numbers in the script`,
  ];
}
