// Exact tests on the flat pieces of a face: the same pieces from which cells get their volumes.
import type { Mesh, Point } from "../mesh.ts";
import { sideCorners } from "../shapes.ts";
import { cross, distance, dot, mean, minus, plus, pointAt, times } from "../vector.ts";

/** A point, a segment or a triangle. */
type Simplex = readonly Point[];

/** A point this far outside a cell, as a fraction of its size, is still in it. */
const SLACK = 1e-10;

export function piecesOf({ faces, corners }: Mesh, face: number): Simplex[] {
  const own = new Int32Array(4);
  const count = sideCorners(own, corners, faces.owner[face], corners.faceSide[face]);
  const ring: Point[] = [];
  for (let k = 0; k < count; k++) ring.push(pointAt(corners.points, own[k]));
  if (count < 4) return [ring];
  const middle = mean(ring);
  return ring.map((corner, k) => [middle, corner, ring[(k + 1) % 4]]);
}

function distanceToSegment(point: Point, a: Point, b: Point): number {
  const edge = minus(b, a);
  const along = dot(minus(point, a), edge) / dot(edge, edge);
  return distance(point, along > 0 ? plus(a, times(Math.min(along, 1), edge)) : a);
}

export function distanceToSimplex(point: Point, [a, b = a, c]: Simplex): number {
  if (!c) return distanceToSegment(point, a, b);
  const normal = cross(minus(b, a), minus(c, a));
  const beyond = (from: Point, to: Point): number => {
    return dot(cross(minus(to, from), minus(point, from)), normal) > 0 ? Infinity : distanceToSegment(point, from, to);
  };
  const toEdge = Math.min(beyond(a, b), beyond(b, c), beyond(c, a));
  return toEdge < Infinity ? toEdge : Math.abs(dot(minus(point, a), normal)) / Math.sqrt(dot(normal, normal));
}

/** Whether a point is in the cone from `apex` over a segment or triangle. For a segment, `upright` is normal to the mesh. */
export function coneHolds(point: Point, apex: Point, base: Simplex, upright: Point): boolean {
  const [u, v, w = upright] = base.map((corner) => minus(corner, apex));
  const offset = minus(point, apex);
  const volume = dot(u, cross(v, w));
  const weights = [cross(v, w), cross(w, u), cross(u, v)]
    .slice(0, base.length)
    .map((dual) => dot(offset, dual) / volume);
  return weights.every((weight) => weight >= -SLACK) && weights.reduce((a, b) => a + b) <= 1 + SLACK;
}
