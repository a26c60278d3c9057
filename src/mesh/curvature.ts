import { intoBuckets } from "./buckets.ts";
import type { Mesh, Patch, Point } from "./mesh.ts";
import { across, cross, dot, minus, pointAt, unit } from "./vector.ts";

/** Faces that meet at a larger angle form an edge, not a bend. */
const SMOOTH_COSINE = Math.cos((35 * Math.PI) / 180);
const FLAT_COSINE = 1 - 1e-12;

/**
 * Nine numbers for each face of a run of boundary faces: the shape operator ∇n of the smooth surface that they
 * approximate, fitted to the normals of the faces that share a corner. It is exactly zero on and beside flat parts.
 */
export function boundaryCurvature({ faces, corners }: Mesh, { start, count }: Omit<Patch, "name">): Float64Array {
  const { boundaryStart, boundaryPoints } = corners;
  const { normal, interiorCount } = faces;
  const touching = intoBuckets(corners.points.length / 3, (put) => {
    for (let face = start; face < start + count; face++) {
      const b = face - interiorCount;
      for (let i = boundaryStart[b]; i < boundaryStart[b + 1]; i++) put(boundaryPoints[i], face);
    }
  });

  const curvature = new Float64Array(9 * count);
  for (let face = start; face < start + count; face++) {
    const n = pointAt(normal, face);
    const near: number[] = [];
    let flat = 0;
    for (let i = boundaryStart[face - interiorCount]; i < boundaryStart[face - interiorCount + 1]; i++) {
      for (let j = touching.start[boundaryPoints[i]]; j < touching.start[boundaryPoints[i] + 1]; j++) {
        const other = touching.items[j];
        const cosine = n[0] * normal[3 * other] + n[1] * normal[3 * other + 1] + n[2] * normal[3 * other + 2];
        if (other === face || cosine < SMOOTH_COSINE || near.includes(other)) continue;
        near.push(other);
        if (cosine > FLAT_COSINE) flat++;
      }
    }
    if (2 * flat >= near.length) continue;
    const samples = near.map((other) => ({
      way: minus(pointAt(faces.centroid, other), pointAt(faces.centroid, face)),
      turn: minus(pointAt(normal, other), n),
    }));
    curvature.set(fitShapeOperator(n, samples), 9 * (face - start));
  }
  return curvature;
}

/** The least-squares S with turn ≈ S way in the tangent plane. A direction with no samples counts as straight. */
function fitShapeOperator(normal: Point, samples: readonly { way: Point; turn: Point }[]): number[] {
  const first = unit(across(samples[0].way, normal));
  const basis = [first, cross(normal, first)];
  const moment = (key: "way" | "turn", i: number, j: number): number =>
    samples.reduce(
      (sum, each) => sum + (dot(each[key], basis[i]) * dot(each.way, basis[j])) / dot(each.way, each.way),
      0,
    );
  const [aa, ab, bb] = [moment("way", 0, 0), moment("way", 0, 1), moment("way", 1, 1) + 1e-3];
  const determinant = aa * bb - ab * ab;
  const inPlane = [0, 1].map((i) => [
    (moment("turn", i, 0) * bb - moment("turn", i, 1) * ab) / determinant,
    (moment("turn", i, 1) * aa - moment("turn", i, 0) * ab) / determinant,
  ]);
  const entry = (row: number, column: number): number =>
    basis.reduce(
      (sum, e, i) => sum + e[row] * (inPlane[i][0] * basis[0][column] + inPlane[i][1] * basis[1][column]),
      0,
    );
  return Array.from({ length: 9 }, (_, k) => entry(Math.floor(k / 3), k % 3));
}
