// Heights at points, as formulas of x and y.
import { InputError } from "../../base/errors.ts";
import type { Scalar } from "../../formula/scalar.ts";
import { POSITION } from "../../formula/scope.ts";
import { bicubicSpline, hermiteSpline, monotoneSlopes } from "../../formula/spline.ts";
import type { Point, Relief } from "../../mesh/mesh.ts";
import { triangulate } from "./delaunay.ts";
import { facetedHeight } from "./facets.ts";

type Interval = readonly [number, number];

export interface Terrain {
  readonly height: Scalar;
  /** Along x, and along y unless it is a profile: how far the data may be trusted. */
  readonly cover: readonly Interval[];
  /** Says where the missing value nearest to a point is, on the ground and in the file. */
  holeNear?(point: Point): string;
}

export const distinct = (values: Float64Array): Float64Array => Float64Array.from(new Set(values)).sort();

/** Data reach one mean spacing beyond their ends. */
function reach(sorted: Float64Array, spacings = sorted.length - 1): Interval {
  const [low, high] = [sorted[0], sorted[sorted.length - 1]];
  return [low - (high - low) / spacings, high + (high - low) / spacings];
}

/** A monotone spline along x. */
export function profileTerrain(xs: Float64Array, zs: Float64Array): Terrain {
  const [knots, heightAt] = [distinct(xs), new Map(Array.from(xs, (x, i) => [x, zs[i]]))];
  if (knots.length < 2) throw new InputError("a profile needs heights at two or more values of x");
  const twice = xs.findIndex((x, i) => heightAt.get(x) !== zs[i]);
  if (twice >= 0) throw new InputError(`there are two heights at x = ${xs[twice]}`);
  const heights = knots.map((x) => heightAt.get(x) as number);
  return { height: hermiteSpline(knots, heights, monotoneSlopes(knots, heights))(POSITION[0]), cover: [reach(knots)] };
}

/** In `zs`, y runs fastest. */
export function gridTerrain(xs: Float64Array, ys: Float64Array, zs: Float64Array): Terrain {
  return { height: bicubicSpline(xs, ys, zs)(POSITION[0], POSITION[1]), cover: [reach(xs), reach(ys)] };
}

/** Points joined by Delaunay's triangles. */
export function scatteredTerrain(xs: Float64Array, ys: Float64Array, zs: Float64Array): Terrain {
  const [columns, rows] = [distinct(xs), distinct(ys)];
  const size = Math.max(...[columns, rows].map((knots) => knots[knots.length - 1] - knots[0])) || 1;
  const triangles = triangulate(
    xs.map((x) => (x - columns[0]) / size),
    ys.map((y) => (y - rows[0]) / size),
  );
  if (triangles.length === 0) throw new InputError("the points lie on one line, and do not make a surface");
  const points = Float64Array.from({ length: 3 * zs.length }, (_, i) => [xs, ys, zs][i % 3][Math.floor(i / 3)]);
  const cover = [columns, rows].map((knots) => reach(knots, Math.sqrt(zs.length) / 2));
  return { height: facetedHeight(points, triangles), cover };
}

/** The height that a mesh had before it was flattened. A quadrilateral is four triangles round its mean. */
export function reliefHeight({ points, cellStart, cellPoints }: Relief): Scalar {
  if (cellStart[1] === 2) {
    const [xs, zs] = [0, 2].map((axis) => Float64Array.from(cellPoints, (point) => points[3 * point + axis]));
    return profileTerrain(xs, zs).height;
  }
  const [all, triangles] = [Array.from(points), [] as number[]];
  for (let cell = 0; cell + 1 < cellStart.length; cell++) {
    const corners = [...cellPoints.subarray(cellStart[cell], cellStart[cell + 1])];
    if (corners.length === 3) {
      triangles.push(...corners);
      continue;
    }
    for (let k = 0; k < 4; k++) triangles.push(corners[k], corners[(k + 1) % 4], all.length / 3);
    for (let axis = 0; axis < 3; axis++)
      all.push(corners.reduce((sum, point) => sum + points[3 * point + axis], 0) / 4);
  }
  return facetedHeight(Float64Array.from(all), Int32Array.from(triangles));
}
