import { InputError } from "../base/errors.ts";
import type { Axis, Mesh } from "../mesh/mesh.ts";
import { layOutPatches, reorderFaces } from "../mesh/patches.ts";
import { CellLocator } from "../mesh/search.ts";
import { boundsOf, pointAt, pointOf } from "../mesh/vector.ts";
import { meshOfGrid } from "../results/build.ts";
import { plainCells } from "../results/cells.ts";
import { blockSize, evenLines, latticeGrid } from "../results/lattice.ts";

/** The side of a square or cube as large as the average cell. */
export function cellSize({ cells, dimension }: Mesh): number {
  return (cells.volume.reduce((a, b) => a + b) / cells.count) ** (1 / dimension);
}

function evenCounts(mesh: Mesh): number[] {
  const [{ min, max }, size] = [boundsOf(mesh.corners.points), cellSize(mesh)];
  return mesh.axes.map((axis) => Math.max(1, Math.round((max[axis] - min[axis]) / size)));
}

/**
 * The cells of a Cartesian grid over a mesh's box whose centres lie in the mesh. Each boundary face joins the patch
 * that is nearest to it. `counts` are the cells along the mesh's axes; by default cells are as large as the mesh's.
 */
export function staircase(mesh: Mesh, counts: readonly number[] = evenCounts(mesh)): Mesh {
  const { min, max } = boundsOf(mesh.corners.points);
  const along = pointOf((i) => counts[mesh.axes.indexOf(i as Axis)] ?? 0);
  blockSize(along.map((count) => count + 1));
  const lines = along.map((count, i) => evenLines(min[i], count && (max[i] - min[i]) / count, count + 1));
  const whole = latticeGrid({ lines });
  const locator = new CellLocator(mesh);
  const { grid } = plainCells(whole, (cell) => {
    const corner = whole.cellPoints[whole.cellStart[cell]];
    return locator.locate(pointOf((i) => whole.points[3 * corner + i] + (max[i] - min[i]) / (2 * along[i] || 1))) >= 0;
  });
  if (grid.cellType.length === 0)
    throw new InputError("no Cartesian cell has its centre in the domain. Refine the mesh");

  const stairs = meshOfGrid(grid);
  const { count, interiorCount, centroid } = stairs.faces;
  const patchOf = new Int32Array(count - interiorCount).map((_, b) => {
    const { face } = locator.nearestBoundaryFace(pointAt(centroid, interiorCount + b));
    return mesh.patches.findLastIndex(({ start }) => start <= face);
  });
  const labels = mesh.patches.map(({ name }) => ({ name }));
  const { patches, order } = layOutPatches(labels, patchOf, interiorCount);
  return { ...reorderFaces(stairs, interiorCount, order), patches };
}
