import { addNeighbour } from "../../analysis/stencils.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { LinearFit } from "../../results/linear-fit.ts";

/** Appends the neighbours of a cell that the list lacks. */
function collectNeighbours(list: number[], { cells, faces }: Mesh, cell: number): void {
  for (let k = cells.faceStart[cell]; k < cells.faceStart[cell + 1]; k++) {
    const face = cells.faces[k];
    if (face >= faces.interiorCount) continue;
    const other = faces.owner[face] + faces.neighbour[face] - cell;
    if (!list.includes(other)) list.push(other);
  }
}

/** The curl of a velocity, three numbers a cell, by least squares: exact for linear fields up to the boundary. */
export function vorticityOf(mesh: Mesh, u: Float64Array): Float64Array {
  const { count, centroid } = mesh.cells;
  const curl = new Float64Array(3 * count);
  const fit = new LinearFit();
  const gradients = [0, 1, 2].map(() => new Float64Array(3));
  for (let home = 0; home < count; home++) {
    const stencil = [home];
    // A cell at the boundary has too few neighbours for a steady slope, and takes theirs too.
    for (let next = 0; next < stencil.length && stencil.length < mesh.dimension + 2; ) {
      for (const ringEnd = stencil.length; next < ringEnd; next++) collectNeighbours(stencil, mesh, stencil[next]);
    }
    fit.clear();
    for (const gradient of gradients) gradient[0] = gradient[1] = gradient[2] = 0;
    for (let k = 1; k < stencil.length; k++) {
      const cell = stencil[k];
      const weight = addNeighbour(fit, centroid, home, cell);
      for (let c = 0; c < 3; c++) {
        const change = weight * (u[3 * cell + c] - u[3 * home + c]);
        for (let i = 0; i < 3; i++) gradients[c][i] += change * (centroid[3 * cell + i] - centroid[3 * home + i]);
      }
    }
    for (const gradient of gradients) fit.solve(gradient);
    for (let i = 0; i < 3; i++) {
      curl[3 * home + i] = gradients[(i + 2) % 3][(i + 1) % 3] - gradients[(i + 1) % 3][(i + 2) % 3];
    }
  }
  return curl;
}
