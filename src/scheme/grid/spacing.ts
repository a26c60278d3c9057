import type { Scalar, Vector } from "../../formula/scalar.ts";
import type { Heap } from "../../kernel/heap.ts";
import type { Range } from "../../kernel/place.ts";
import { allReduce, type Ranks } from "../../kernel/ranks.ts";
import { type Rows, tabulate } from "../../kernel/tabulate.ts";
import type { Layout } from "./layout.ts";

/** How a face lies between its cells. */
export interface Spacing {
  /** From the left centroid to the right one. */
  readonly d: Vector;
  /** 1/(d·n) */
  readonly inverseDistance: Scalar;
  /**
   * What stands for 1/(d·n) in the matrix. It must not fall short of how hard a pressure jump pushes the two cells,
   * A/V, or the pressure oscillates; on regular tetrahedra that is 3/2 as much.
   */
  readonly response: Scalar;
  /** The left cell's share of both volumes. */
  readonly share: Scalar;
  /** From that share of the way between the centroids to the face's. */
  readonly skew: Vector;
  /** The face's area over the smaller cell's volume. */
  readonly areaPerVolume: Scalar;
  /** 2V/ΣA of the narrower cell. */
  readonly width: Scalar;
}

export function describeSpacing(heap: Heap, layout: Layout, range: Range): Spacing {
  const { cells, faces, axes, dimension } = layout.mesh;
  const { owner, area } = faces;
  const other = (face: number): number => {
    const cell = layout.across(owner[face], face);
    return cell < 0 ? owner[face] : cell;
  };
  // A periodic face is worked out once from each side, and the two must agree to round-off.
  const precision = range.start < faces.interiorCount ? "single" : "double";
  const table = (width: number, fill: Rows["fill"]): Scalar[] => tabulate(heap, range, { width, fill }, precision);

  const [inverseDistance, response, ...d] = table(2 + dimension, (row, face) => {
    row[0] = 1 / normalDistance(layout, face);
    row[1] = Math.max(1.5 * row[0], (2 * area[face]) / (cells.volume[owner[face]] + cells.volume[other(face)]));
    for (let a = 0; a < dimension; a++) row[2 + a] = layout.span(face, axes[a]);
  });
  const [share, areaPerVolume, width, ...skew] = table(3 + dimension, (row, face) => {
    const left = cells.volume[owner[face]];
    const right = cells.volume[other(face)];
    // Round-off must not keep a regular mesh's share and skew from folding to constants.
    row[0] = Math.abs(left / right - 1) < 1e-9 ? 0.5 : left / (left + right);
    row[1] = area[face] / Math.min(left, right);
    row[2] = 1 / Math.max(layout.inverseWidth[owner[face]], layout.inverseWidth[other(face)]);
    for (let a = 0; a < dimension; a++) {
      const offset = layout.toFace(owner[face], face, axes[a]) - row[0] * layout.span(face, axes[a]);
      row[3 + a] = Math.abs(offset) < 1e-9 * row[2] ? 0 : offset;
    }
  });
  return { d, inverseDistance, response, share, skew, areaPerVolume, width };
}

/**
 * For each own cell, the largest |d|/(d·n) of its faces: 1 on an orthogonal mesh, under 2 on most tetrahedra, 50 on
 * triangles stretched 100:1.
 */
export function nonOrthogonality(layout: Layout): Float64Array {
  const { faceStart, faces } = layout.mesh.cells;
  const worst = new Float64Array(layout.ownCells).fill(1);
  for (let cell = 0; cell < worst.length; cell++) {
    for (let side = faceStart[cell]; side < faceStart[cell + 1]; side++) {
      worst[cell] = Math.max(worst[cell], distance(layout, faces[side]) / normalDistance(layout, faces[side]));
    }
  }
  return worst;
}

/** The same over the whole mesh. */
export function maxNonOrthogonality(layout: Layout, ranks: Ranks): number {
  return allReduce(ranks, "max", [nonOrthogonality(layout).reduce((a, b) => Math.max(a, b), 1)])[0];
}

/** The largest Σ |n·n'| of one of a cell's faces with all of them: 2 on a regular cell, 4 on a flat tetrahedron. */
export function alignment({ mesh: { cells, faces } }: Layout, cell: number): number {
  const [first, end, n] = [cells.faceStart[cell], cells.faceStart[cell + 1], faces.normal];
  let most = 0;
  for (let side = first; side < end; side++) {
    let total = 0;
    for (let other = first; other < end; other++) {
      const i = 3 * cells.faces[side];
      const j = 3 * cells.faces[other];
      total += Math.abs(n[i] * n[j] + n[i + 1] * n[j + 1] + n[i + 2] * n[j + 2]);
    }
    most = Math.max(most, total);
  }
  return most;
}

function distance(layout: Layout, face: number): number {
  return Math.sqrt(layout.span(face, 0) ** 2 + layout.span(face, 1) ** 2 + layout.span(face, 2) ** 2);
}

/** Kept positive even where a warped cell's centroid lies beyond its face. */
function normalDistance(layout: Layout, face: number): number {
  let along = 0;
  for (let axis = 0; axis < 3; axis++) along += layout.span(face, axis) * layout.mesh.faces.normal[3 * face + axis];
  return Math.max(Math.abs(along), distance(layout, face) / 1e4);
}
