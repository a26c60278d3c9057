import type { Point } from "../../../mesh/mesh.ts";
import { move } from "../../../mesh/periodic/motion.ts";
import { distance, mean, pointAt } from "../../../mesh/vector.ts";
import type { Layout } from "../../grid/layout.ts";
import type { Basis } from "./basis.ts";

/** Row r of direction d in a cell has the ends 2 (dimension (rows × cell + r) + d) and the next. */
export class RowEnds {
  /** Rows in a cell for each direction, which is also the nodes on a face. */
  readonly rows: number;
  readonly perCell: number;

  constructor(readonly basis: Basis) {
    this.rows = basis.perCell / basis.n;
    this.perCell = 2 * basis.dimension * this.rows;
  }

  direction(end: number): number {
    return (end >> 1) % this.basis.dimension;
  }

  /** The node that lies `depth` nodes along the row from this end. */
  node(end: number, depth = 0): number {
    const { n, dimension, perCell, rows } = this.basis;
    const row = rows[this.direction(end)][Math.floor(end / (2 * dimension)) % this.rows];
    return Math.floor(end / this.perCell) * perCell + row[end & 1 ? n - 1 - depth : depth];
  }
}

/** For each node of each face, the two ends of rows that meet there: the owner's, and then that of the cell or ghost beyond. */
export function pairEnds(layout: Layout, ends: RowEnds, positions: Float64Array): Int32Array {
  const { faces, patches, dimension } = layout.mesh;
  const pairs = new Int32Array(2 * ends.rows * faces.count);
  const rows = Array.from({ length: ends.rows }, (_, row) => row);
  const sides = Array.from({ length: 2 * dimension }, (_, side) => rows.map((row) => 2 * dimension * row + side));

  /** The ends on the side of a cell that is this face, and where they lie. */
  function sideOn(face: number, cell: number, carry = (point: Point): Point => point): [number[], Point[]] {
    const places = sides.map((side) =>
      side.map((end) => carry(pointAt(positions, ends.node(cell * ends.perCell + end)))),
    );
    const nearest = nearestTo(pointAt(faces.centroid, face), places.map(mean));
    return [sides[nearest], places[nearest]];
  }

  const interior = { start: 0, count: faces.interiorCount, periodic: undefined };
  for (const { start, count, periodic } of [interior, ...patches]) {
    for (let face = start; face < start + count; face++) {
      const owner = faces.owner[face];
      const other = layout.across(owner, face);
      const [near, here] = sideOn(face, owner);
      const [far, there] =
        other < 0 ? [near, here] : sideOn(face, other, periodic && ((point) => move(periodic, point)));
      for (const row of rows) {
        pairs[2 * (face * ends.rows + row)] = owner * ends.perCell + near[row];
        pairs[2 * (face * ends.rows + row) + 1] = layout.beyond(face) * ends.perCell + far[nearestTo(here[row], there)];
      }
    }
  }
  return pairs;
}

function nearestTo(target: Point, points: readonly Point[]): number {
  const gaps = points.map((point) => distance(point, target));
  return gaps.indexOf(Math.min(...gaps));
}
