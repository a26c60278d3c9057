import { InputError } from "../base/errors.ts";
import type { Axis, Cells, Corners, Faces } from "./mesh.ts";
import { type CellCorners, sideCorners } from "./shapes.ts";
import { showPlace } from "./wording.ts";

/**
 * One side of a cell, cut into flat pieces. A quadrilateral becomes four triangles round the mean of its corners: both
 * its cells see the same surface however warped it is, and enclose the same volume as with a bilinear one.
 *
 * All is computed from differences of nearby points, so no accuracy is lost far from the origin.
 */
export class Facet {
  readonly corners: Int32Array = new Int32Array(4);
  cornerCount: number = 0;
  /** Six numbers a piece: its outward area vector, then its centroid relative to the first corner. */
  readonly pieces: Float64Array = new Float64Array(24);
  /** How many numbers of `pieces` are in use. */
  end: number = 0;
  /** The corners relative to the first, then their mean. */
  private readonly local: Float64Array = new Float64Array(15);
  private readonly points: Float64Array;
  private readonly cells: CellCorners;
  private readonly axes: readonly Axis[];

  constructor(points: Float64Array, cells: CellCorners, axes: readonly Axis[]) {
    this.points = points;
    this.cells = cells;
    this.axes = axes;
  }

  moveTo(cell: number, side: number): void {
    const { corners, local, pieces, points, axes } = this;
    const count = sideCorners(corners, this.cells, cell, side);
    const origin = 3 * corners[0];
    for (let k = 1; k < count; k++) {
      const at = 3 * corners[k];
      local[3 * k] = points[at] - points[origin];
      local[3 * k + 1] = points[at + 1] - points[origin + 1];
      local[3 * k + 2] = points[at + 2] - points[origin + 2];
    }
    this.cornerCount = count;
    this.end = count === 4 ? 24 : 6;
    if (count === 3) {
      this.setTriangle(0, 0, 3, 6);
    } else if (count === 4) {
      for (let i = 0; i < 3; i++) local[12 + i] = (local[3 + i] + local[6 + i] + local[9 + i]) / 4;
      for (let k = 0; k < 4; k++) this.setTriangle(6 * k, 12, 3 * k, 3 * ((k + 1) % 4));
    } else if (count === 2) {
      const u = axes[0];
      const v = axes[1];
      pieces[u] = local[3 + v];
      pieces[v] = -local[3 + u];
      pieces[3 + u] = local[3 + u] / 2;
      pieces[3 + v] = local[3 + v] / 2;
    } else {
      pieces[axes[0]] = side === 0 ? -1 : 1;
    }
  }

  private setTriangle(at: number, a: number, b: number, c: number): void {
    const { local, pieces } = this;
    const ux = local[b] - local[a];
    const uy = local[b + 1] - local[a + 1];
    const uz = local[b + 2] - local[a + 2];
    const vx = local[c] - local[a];
    const vy = local[c + 1] - local[a + 1];
    const vz = local[c + 2] - local[a + 2];
    pieces[at] = (uy * vz - uz * vy) / 2;
    pieces[at + 1] = (uz * vx - ux * vz) / 2;
    pieces[at + 2] = (ux * vy - uy * vx) / 2;
    pieces[at + 3] = local[a] + (ux + vx) / 3;
    pieces[at + 4] = local[a + 1] + (uy + vy) / 3;
    pieces[at + 5] = local[a + 2] + (uz + vz) / 3;
  }

  /**
   * The signed volume of the cone over this facet from the first corner of a cell, times the dimension. `sign` is -1
   * for the cell on the far side. Each piece's share, times the way from that corner to it, is added to `moment[at]`.
   */
  cone(cell: number, sign: number, moment: Float64Array, at: number): number {
    const { pieces, points, cells } = this;
    const apex = 3 * cells.cellPoints[cells.cellStart[cell]];
    const origin = 3 * this.corners[0];
    let sum = 0;
    for (let p = 0; p < this.end; p += 6) {
      const x = points[origin] - points[apex] + pieces[p + 3];
      const y = points[origin + 1] - points[apex + 1] + pieces[p + 4];
      const z = points[origin + 2] - points[apex + 2] + pieces[p + 5];
      const share = sign * (pieces[p] * x + pieces[p + 1] * y + pieces[p + 2] * z);
      moment[at] += share * x;
      moment[at + 1] += share * y;
      moment[at + 2] += share * z;
      sum += share;
    }
    return sum;
  }

  /** Stores this facet's area, normal and centroid as those of a face. */
  store({ area, normal, centroid }: FaceGeometry, face: number): void {
    const { pieces, end } = this;
    let x = 0;
    let y = 0;
    let z = 0;
    for (let p = 0; p < end; p += 6) {
      x += pieces[p];
      y += pieces[p + 1];
      z += pieces[p + 2];
    }
    const square = x * x + y * y + z * z;
    const size = Math.sqrt(square);
    const at = 3 * face;
    area[face] = size;
    normal[at] = x / size;
    normal[at + 1] = y / size;
    normal[at + 2] = z / size;
    for (let p = 0; p < end; p += 6) {
      const weight = (pieces[p] * x + pieces[p + 1] * y + pieces[p + 2] * z) / square;
      for (let i = 0; i < 3; i++) centroid[at + i] += weight * pieces[p + 3 + i];
    }
    for (let i = 0; i < 3; i++) centroid[at + i] += this.points[3 * this.corners[0] + i];
  }
}

type FaceGeometry = Pick<Faces, "area" | "normal" | "centroid">;

interface Geometry {
  readonly cells: Pick<Cells, "volume" | "centroid">;
  readonly faces: FaceGeometry;
}

/** Sizes, normals and centroids. Cells are summed from their faces, so they are closed and fill the domain. */
export function measure(
  corners: Corners,
  { owner, neighbour }: Pick<Faces, "owner" | "neighbour">,
  axes: readonly Axis[],
): Geometry {
  const { points, cellStart, cellPoints, faceSide } = corners;
  const volume = new Float64Array(corners.cellType.length);
  const centroid = new Float64Array(3 * volume.length);
  const faces = {
    area: new Float64Array(owner.length),
    normal: new Float64Array(3 * owner.length),
    centroid: new Float64Array(3 * owner.length),
  };
  const facet = new Facet(points, corners, axes);
  for (let face = 0; face < owner.length; face++) {
    facet.moveTo(owner[face], faceSide[face]);
    facet.store(faces, face);
    if (!(faces.area[face] > 0)) {
      const place = showPlace(points, facet.corners.subarray(0, facet.cornerCount));
      throw new InputError(`the face at ${place} has no area: its corners coincide or lie on one line`);
    }
    volume[owner[face]] += facet.cone(owner[face], 1, centroid, 3 * owner[face]);
    if (face < neighbour.length)
      volume[neighbour[face]] += facet.cone(neighbour[face], -1, centroid, 3 * neighbour[face]);
  }
  const dimension = axes.length;
  for (let cell = 0; cell < volume.length; cell++) {
    // A cone's centroid lies d / (d + 1) of the way from its apex to the centroid of its base.
    const factor = dimension / (dimension + 1) / volume[cell];
    const apex = 3 * cellPoints[cellStart[cell]];
    for (let i = 0; i < 3; i++) centroid[3 * cell + i] = points[apex + i] + factor * centroid[3 * cell + i];
    volume[cell] /= dimension;
  }
  return { cells: { volume, centroid }, faces };
}

/** How far a point lies beyond the plane of a face, along its normal. */
export function heightAbove({ normal, centroid }: Faces, face: number, points: ArrayLike<number>, at: number): number {
  return (
    (points[at] - centroid[3 * face]) * normal[3 * face] +
    (points[at + 1] - centroid[3 * face + 1]) * normal[3 * face + 1] +
    (points[at + 2] - centroid[3 * face + 2]) * normal[3 * face + 2]
  );
}
