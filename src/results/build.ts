import { InputError } from "../base/errors.ts";
import { buildMesh } from "../mesh/build/build.ts";
import { ElementList } from "../mesh/build/draft.ts";
import { CornerTable } from "../mesh/corner-table.ts";
import type { Axis, Mesh } from "../mesh/mesh.ts";
import type { NamedFaces } from "./boundary.ts";
import type { Unstructured } from "./dataset.ts";

const SEEDS = [0x9e3779b1, 0x85ebca6b, 0xc2b2ae35];

/** Calls `visit` with three hashes of where each cell's corners are, which no numbering or order of them changes. */
function fingerprint(grid: Unstructured, axes: readonly Axis[], visit: (cell: number, key: Int32Array) => void): void {
  const { points, cellStart, cellPoints } = grid;
  const words = new Int32Array(points.buffer, points.byteOffset, 2 * points.length);
  const hashes = new Int32Array(points.length).map((_, i) => {
    const [first, seed] = [i - (i % 3), SEEDS[i % 3]];
    let hash = seed;
    for (let k = 0; k < 2 * axes.length; k++) {
      hash = Math.imul(hash ^ words[2 * (first + axes[k >> 1]) + (k & 1)], seed);
      hash = Math.imul(hash ^ (hash >>> 15), seed);
      hash ^= hash >>> 13;
    }
    return hash;
  });
  const key = new Int32Array(3);
  for (let cell = 0; cell + 1 < cellStart.length; cell++) {
    key[0] = key[1] = key[2] = 0;
    for (let k = cellStart[cell]; k < cellStart[cell + 1]; k++) {
      for (let i = 0; i < 3; i++) key[i] += hashes[3 * cellPoints[k] + i];
    }
    visit(cell, key);
  }
}

/** For each cell of a mesh, the cell of a grid with the same corners. The mesh builder renumbers, and does not say how. */
export function traceCells(mesh: Mesh, grid: Unstructured): Int32Array {
  const table = new CornerTable(grid.cellType.length, 3);
  const source = new Int32Array(mesh.cells.count);
  fingerprint(grid, mesh.axes, (cell, key) => table.add(cell, key));
  fingerprint(mesh.corners, mesh.axes, (cell, key) => {
    source[cell] = table.get(key);
  });
  if (source.includes(-1)) throw new InputError("it is on another mesh than the files that it belongs with");
  return source;
}

/** The mesh of some plain cells. */
export function meshOfGrid(grid: Unstructured, named?: NamedFaces): Mesh {
  const count = grid.cellType.length;
  // A copy of the corners, since the builder may reorient them in place.
  const cells = { ...grid, cellPoints: grid.cellPoints.slice(), count, id: new Uint32Array(count) };
  return buildMesh({ points: grid.points, cells, boundary: new ElementList(), labels: [], ...named }).mesh;
}
