import type { Cells, Faces, Mesh } from "../mesh/mesh.ts";
import { LinearFit } from "../results/linear-fit.ts";

/** Enough to get out of any corner. A mesh one cell thick never spans its last direction. */
export const MOST_RINGS = 4;

/** All that stencils need of a mesh. A cell's boundary faces come after its others. */
export interface Neighbourhood extends Pick<Mesh, "dimension"> {
  readonly cells: Omit<Cells, "volume">;
  readonly faces: Pick<Faces, "interiorCount" | "owner" | "neighbour">;
}

/**
 * For point i, entries `start[i]` up to `start[i + 1]`: first the cell that holds it, then cells around that one. Its
 * value is that of the first, plus the weighted differences of the others from it. A point with no cell has no entries.
 */
export interface Stencils {
  readonly start: Int32Array;
  readonly cells: Int32Array;
  readonly weights: Float64Array;
}

/** Adds the offset from one centroid to another to a fit, weighted by its inverse square. Returns the weight. */
export function addNeighbour(fit: LinearFit, centroid: Float64Array, home: number, cell: number): number {
  const x = centroid[3 * cell] - centroid[3 * home];
  const y = centroid[3 * cell + 1] - centroid[3 * home + 1];
  const z = centroid[3 * cell + 2] - centroid[3 * home + 2];
  const weight = 1 / (x * x + y * y + z * z);
  fit.add(x, y, z, weight);
  return weight;
}

/** The offset from one centroid to another, times a vector. */
function offsetDot(centroid: Float64Array, home: number, cell: number, vector: Float64Array): number {
  let sum = 0;
  for (let axis = 0; axis < 3; axis++) sum += (centroid[3 * cell + axis] - centroid[3 * home + axis]) * vector[axis];
  return sum;
}

/** Grows rings of neighbours round each point's `home` cell until they overdetermine a gradient, and weighs them. */
export function buildStencils(mesh: Neighbourhood, points: Float64Array, homes: Int32Array): Stencils {
  const { centroid, faceStart, faces } = mesh.cells;
  const { owner, neighbour, interiorCount } = mesh.faces;
  const start = new Int32Array(homes.length + 1);
  let cells = new Int32Array(8 * homes.length + 64);
  let weights = new Float64Array(cells.length);
  let end = 0;
  const push = (cell: number, weight: number): void => {
    if (end === cells.length) {
      const [oldCells, oldWeights] = [cells, weights];
      [cells, weights] = [new Int32Array(Math.ceil(1.5 * end)), new Float64Array(Math.ceil(1.5 * end))];
      cells.set(oldCells);
      weights.set(oldWeights);
    }
    cells[end] = cell;
    weights[end++] = weight;
  };

  const takenBy = new Int32Array(mesh.cells.count).fill(-1);
  const fit = new LinearFit();
  const offsetToPoint = new Float64Array(3);
  for (let point = 0; point < homes.length; start[++point] = end) {
    const home = homes[point];
    if (home < 0) continue;
    const first = end;
    push(home, 0);
    takenBy[home] = point;
    fit.clear();
    // Two layers of cells cannot tell a jump from a slope, and beside a boundary the layers are all on one side.
    const isOuter = faces[faceStart[home + 1] - 1] >= interiorCount;
    const enough = (isOuter ? mesh.dimension + 1 : 2) * mesh.dimension;
    for (let ring = 0, head = first; ring < MOST_RINGS; ring++) {
      for (const ringEnd = end; head < ringEnd; head++) {
        for (let k = faceStart[cells[head]]; k < faceStart[cells[head] + 1] && faces[k] < interiorCount; k++) {
          const cell = owner[faces[k]] + neighbour[faces[k]] - cells[head];
          if (takenBy[cell] !== point) push(cell, addNeighbour(fit, centroid, home, cell));
          takenBy[cell] = point;
        }
      }
      for (let axis = 0; axis < 3; axis++) offsetToPoint[axis] = points[3 * point + axis] - centroid[3 * home + axis];
      if (fit.solve(offsetToPoint) >= mesh.dimension && end - first > enough) break;
    }
    for (let k = first + 1; k < end; k++) weights[k] *= offsetDot(centroid, home, cells[k], offsetToPoint);
  }
  return { start, cells: cells.slice(0, end), weights: weights.slice(0, end) };
}
