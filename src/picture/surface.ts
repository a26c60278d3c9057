// The polygons that stand for a mesh in a picture: the cells in 2D; a slice and the boundary in 3D.
import type { Axis } from "../mesh/mesh.ts";
import { SHAPE_OF_TYPE } from "../mesh/shapes.ts";
import type { Geometry } from "./source.ts";

export interface Plane {
  readonly axis: Axis;
  readonly position: number;
}

/** A point on the edge between two points of the mesh. */
interface Crossing {
  readonly from: number;
  readonly to: number;
  readonly fraction: number;
}

/** Corners are numbered as the mesh's points, followed by the crossings. */
export interface Surface {
  /** The corners of polygon i are `corners[start[i]]` up to, not including, `corners[start[i + 1]]`. */
  readonly start: Int32Array;
  readonly corners: Int32Array;
  readonly crossings: readonly Crossing[];
  /** For each polygon, the cell whose value it shows. */
  readonly cell: Int32Array;
  /** For each polygon, the patch that it is part of, or `INSIDE`. */
  readonly patch: Int32Array;
}

export const INSIDE = -1;

/** Which parts of a 3D mesh to take. */
export interface Cut {
  readonly plane?: Plane;
  /** Keeps only the boundary below the plane (-1) or above it (1). */
  readonly side?: number;
  readonly hidden: readonly string[];
}

/** Extends `width` numbers for each point of the mesh to all corners of a surface, linearly. */
export function atCorners({ crossings }: Surface, perPoint: Float64Array, width: number): Float64Array {
  if (crossings.length === 0) return perPoint;
  const out = new Float64Array(perPoint.length + width * crossings.length);
  out.set(perPoint);
  let at = perPoint.length;
  for (const { from, to, fraction } of crossings) {
    for (let k = 0; k < width; k++) {
      const first = perPoint[width * from + k];
      out[at++] = first + fraction * (perPoint[width * to + k] - first);
    }
  }
  return out;
}

/** For each point, the mean over the cells round it that have a value. */
export function atPoints({ points, cellStart, cellPoints }: Geometry, values: Float64Array): Float64Array {
  const [means, counts] = [new Float64Array(points.length / 3), new Int32Array(points.length / 3)];
  for (let cell = 0; cell < values.length; cell++) {
    if (Number.isNaN(values[cell])) continue;
    for (let k = cellStart[cell]; k < cellStart[cell + 1]; k++) {
      const point = cellPoints[k];
      means[point] += (values[cell] - means[point]) / ++counts[point];
    }
  }
  return means;
}

class SurfaceBuilder {
  readonly #start = [0];
  readonly #corners: number[] = [];
  readonly #crossings: Crossing[] = [];
  readonly #cell: number[] = [];
  readonly #patch: number[] = [];

  constructor(readonly pointCount: number) {}

  /** Returns the number of the new corner. */
  cross(crossing: Crossing): number {
    return this.pointCount + this.#crossings.push(crossing) - 1;
  }

  add(corners: readonly number[], cell: number, patch: number): void {
    if (corners.length < 3) return;
    this.#start.push(this.#corners.push(...corners));
    this.#cell.push(cell);
    this.#patch.push(patch);
  }

  finish(): Surface {
    const lists = [this.#start, this.#corners, this.#cell, this.#patch];
    const [start, corners, cell, patch] = lists.map((list) => Int32Array.from(list));
    return { start, corners, cell, patch, crossings: this.#crossings };
  }
}

const crossingOf = (heights: Float64Array, from: number, to: number): Crossing => ({
  from,
  to,
  fraction: heights[from] / (heights[from] - heights[to]),
});

/** Where a plane crosses the edges of a cell, in order round their middle. */
function sectionOf(geometry: Geometry, cell: number, heights: Float64Array, axis: Axis): Crossing[] {
  const { points, cellType, cellStart, cellPoints } = geometry;
  const { sides, sideCount } = SHAPE_OF_TYPE[cellType[cell]];
  const found: { crossing: Crossing; a: number; b: number }[] = [];
  for (const side of sides.slice(0, sideCount)) {
    // The two sides that share an edge run along it in opposite senses, so taking only upward edges takes each once.
    side.forEach((corner, k) => {
      const from = cellPoints[cellStart[cell] + corner];
      const to = cellPoints[cellStart[cell] + side[(k + 1) % side.length]];
      if (!(heights[from] < 0 && heights[to] >= 0)) return;
      const crossing = crossingOf(heights, from, to);
      const along = (i: number): number =>
        points[3 * from + i] + crossing.fraction * (points[3 * to + i] - points[3 * from + i]);
      found.push({ crossing, a: along((axis + 1) % 3), b: along((axis + 2) % 3) });
    });
  }
  const middle = (key: "a" | "b"): number => found.reduce((sum, point) => sum + point[key], 0) / found.length;
  const [a, b] = [middle("a"), middle("b")];
  found.sort((p, q) => Math.atan2(p.b - b, p.a - a) - Math.atan2(q.b - b, q.a - a));
  return found.map(({ crossing }) => crossing);
}

function addSlice(builder: SurfaceBuilder, geometry: Geometry, heights: Float64Array, axis: Axis): void {
  const { cellStart, cellPoints } = geometry;
  for (let cell = 0; cell < cellStart.length - 1; cell++) {
    let below = 0;
    for (let k = cellStart[cell]; k < cellStart[cell + 1]; k++) if (heights[cellPoints[k]] < 0) below++;
    if (below === 0 || below === cellStart[cell + 1] - cellStart[cell]) continue;
    const corners = sectionOf(geometry, cell, heights, axis).map((crossing) => builder.cross(crossing));
    builder.add(corners, cell, INSIDE);
  }
}

/** The part of a polygon on one side of a plane, after Sutherland and Hodgman. */
function clipped(builder: SurfaceBuilder, ring: number[], heights: Float64Array, side: number): number[] {
  const isKept = (point: number): boolean => heights[point] < 0 === side < 0;
  const corners: number[] = [];
  ring.forEach((from, k) => {
    const to = ring[(k + 1) % ring.length];
    if (isKept(from)) corners.push(from);
    if (isKept(from) !== isKept(to)) corners.push(builder.cross(crossingOf(heights, from, to)));
  });
  return corners;
}

function solidSurface(geometry: Geometry, { plane, side, hidden }: Cut): Surface {
  const { points, patches, boundaryStart, boundaryPoints, boundaryCell } = geometry;
  const builder = new SurfaceBuilder(points.length / 3);
  const heights = new Float64Array(builder.pointCount);
  if (plane) {
    for (let point = 0; point < heights.length; point++)
      heights[point] = points[3 * point + plane.axis] - plane.position;
    addSlice(builder, geometry, heights, plane.axis);
  }
  patches.forEach(({ name, start, count }, patch) => {
    if (hidden.includes(name)) return;
    for (let face = start; face < start + count; face++) {
      const ring = Array.from(boundaryPoints.subarray(boundaryStart[face], boundaryStart[face + 1]));
      builder.add(side ? clipped(builder, ring, heights, side) : ring, boundaryCell[face], patch);
    }
  });
  return builder.finish();
}

function flatSurface({ cellStart, cellPoints }: Geometry): Surface {
  const cell = new Int32Array(cellStart.length - 1).map((_, i) => i);
  return { start: cellStart, corners: cellPoints, crossings: [], cell, patch: cell.map(() => INSIDE) };
}

const latest = new WeakMap<Geometry, { key: string; surface: Surface }>();

/** Remembers the last answer for each mesh, since most redraws leave the cut alone. */
export function surfaceOf(geometry: Geometry, cut: Cut): Surface {
  const [known, key] = [latest.get(geometry), geometry.dimension === 3 ? JSON.stringify(cut) : ""];
  if (known?.key === key) return known.surface;
  const surface = geometry.dimension === 3 ? solidSurface(geometry, cut) : flatSurface(geometry);
  latest.set(geometry, { key, surface });
  return surface;
}
