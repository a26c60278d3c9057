import type { Scalar, Vector } from "../../../formula/scalar.ts";
import { zeros } from "../../../formula/tree.ts";
import type { Index } from "../../../kernel/place.ts";
import { type Precision, tabulate, tabulateIndices } from "../../../kernel/tabulate.ts";
import { facesOfRun } from "../../../mesh/parts/part.ts";
import type { Points } from "../../../mesh/quadrature/points.ts";
import type { Stencil } from "../../../mesh/stencils/stencil.ts";
import type { Cell } from "../../grid/cell.ts";
import type { Grid } from "../../grid/grid.ts";
import { type Design, designFor } from "./design.ts";
import { Fit } from "./fit.ts";

/** One cell of a stencil. */
export interface Member {
  readonly cell: Index;
  /** Which image of the mesh it lies in; given only if the mesh is periodic. */
  readonly image?: Index;
  readonly weight: Scalar;
}

/** The symbolic cell that a high-order kernel visits. `Fit` describes its numbers. */
export interface StencilCell extends Cell {
  readonly design: Design;
  readonly members: readonly Member[];
  readonly projection: readonly Vector[];
  readonly triangle: readonly Vector[];
  readonly sectors: readonly (readonly Vector[])[];
  /** The local coordinates of the quadrature points in the cell, and of those on each side. */
  readonly inside: readonly Vector[];
  readonly onSides: readonly (readonly Vector[])[];
}

/** Cuts a list into runs of a given length. */
export function runsOf<T>(length: number, list: readonly T[]): T[][] {
  return Array.from({ length: list.length / length }, (_, i) => list.slice(i * length, (i + 1) * length));
}

/** In 3D the truncation error always exceeds single-precision round-off in the differences between neighbours. */
export const precisionIn = (dimension: number): Precision => (dimension === 3 ? "single" : "double");

/** Writes the vector from a cell's centroid to the k-th of all the points on its sides. */
export function offsetToFace({ layout }: Grid, points: Points, cell: number, k: number, out: Float64Array): void {
  const { size, offsets } = points;
  const { faces, faceStart } = layout.mesh.cells;
  const face = faces[faceStart[cell] + Math.floor(k / size)];
  for (let i = 0; i < 3; i++) out[i] = layout.toFace(cell, face, i) + offsets[3 * (size * face + (k % size)) + i];
}

/** Adds to a group of cells their stencils and least-squares matrices. */
export function withStencil(grid: Grid, cell: Cell, order: number, stencil: Stencil, onFaces: Points): StencilCell {
  const { heap } = grid.team;
  const { cells, faces, dimension, patches } = grid.layout.mesh;
  const { range, sides } = cell;
  const design = designFor(order, dimension, sides.length);
  const { slots } = design;
  const count = design.monomials.length;
  const touchesWall = new Uint8Array(cells.count);
  for (const { boundary, whole } of grid.boundaryFaces) {
    if (boundary.isClosed) for (const face of facesOfRun(grid.layout.mesh, whole)) touchesWall[faces.owner[face]] = 1;
  }
  const fit = new Fit(design, stencil, touchesWall);
  const pointCount = stencil.points.size + sides.length * onFaces.size;
  const lengths = [slots, count * slots, fit.sectors.length, (count * (count + 1)) / 2, pointCount * dimension];
  const indexWidth = patches.some(({ periodic }) => periodic) ? 2 : 1;
  const indices = new Int32Array(indexWidth * slots * range.count);
  const offset = new Float64Array(3);

  function fill(row: Float64Array, item: number): void {
    fit.moveTo(item);
    let at = 0;
    for (const part of [fit.weights, fit.projection, fit.sectors]) {
      row.set(part, at);
      at += part.length;
    }
    for (let a = 0; a < count; a++) for (let b = a; b < count; b++) row[at++] = fit.triangle[a * count + b];
    for (let k = 0, q = -stencil.points.size; k < pointCount; k++, q++) {
      if (q < 0) stencil.wayTo(0, k, offset);
      else offsetToFace(grid, onFaces, item, q, offset);
      for (let axis = 0; axis < dimension; axis++) row[at++] = stencil.local(axis, offset);
    }
    for (let slot = 0, first = indexWidth * slots * (item - range.start); slot < slots; slot++) {
      indices[first + slot] = stencil.around.cells[stencil.members[slot]];
      if (indexWidth > 1) indices[first + slots + slot] = stencil.around.imageOf[stencil.members[slot]];
    }
  }

  const width = lengths.reduce((a, b) => a + b);
  const columns = tabulate(heap, range, { width, fill }, precisionIn(dimension));
  const [weights, projection, sectors, upper, coordinates] = lengths.map((length) => columns.splice(0, length));
  const found = tabulateIndices(heap, range, {
    width: indexWidth * slots,
    fill: (row, item) =>
      row.set(indices.subarray(row.length * (item - range.start), row.length * (item - range.start + 1))),
  });
  const points = runsOf(dimension, coordinates);
  return {
    ...cell,
    design,
    members: weights.map((weight, slot) => ({ cell: found[slot], image: found[slots + slot], weight })),
    projection: runsOf(slots, projection),
    triangle: design.monomials.map((_, a) => [...zeros(a), ...upper.splice(0, count - a)]),
    sectors: runsOf(dimension, runsOf(dimension, sectors)),
    inside: points.slice(0, stencil.points.size),
    onSides: runsOf(onFaces.size, points.slice(stencil.points.size)),
  };
}
