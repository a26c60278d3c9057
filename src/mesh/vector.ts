// Arithmetic on points as values. It allocates, so loops over all cells work on the flat arrays instead.
import type { Point } from "./mesh.ts";

export interface Bounds {
  readonly min: Point;
  readonly max: Point;
}

export const ORIGIN: Point = [0, 0, 0];

export const pointOf = (component: (axis: number) => number): Point => [component(0), component(1), component(2)];
export const pointAt = (array: Float64Array, i: number): Point => [array[3 * i], array[3 * i + 1], array[3 * i + 2]];
export const plus = (a: Point, b: Point): Point => [a[0] + b[0], a[1] + b[1], a[2] + b[2]];
export const minus = (a: Point, b: Point): Point => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
export const times = (factor: number, a: Point): Point => [factor * a[0], factor * a[1], factor * a[2]];
export const dot = (a: Point, b: Point): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const norm = (a: Point): number => Math.sqrt(dot(a, a));
export const distance = (a: Point, b: Point): number => norm(minus(a, b));
export const mean = (points: readonly Point[]): Point => times(1 / points.length, points.reduce(plus));

export function unit(a: Point): Point {
  const length = norm(a);
  return [a[0] / length, a[1] / length, a[2] / length];
}

export function cross(a: Point, b: Point): Point {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

/** The part of `a` at right angles to a unit vector. */
export const across = (a: Point, direction: Point): Point => minus(a, times(dot(a, direction), direction));

/** The box round the chosen points, or round all of them. */
export function boundsOf(points: Float64Array, chosen?: ArrayLike<number>): Bounds {
  const min: [number, number, number] = [Infinity, Infinity, Infinity];
  const max: [number, number, number] = [-Infinity, -Infinity, -Infinity];
  const count = chosen ? chosen.length : points.length / 3;
  for (let i = 0; i < count; i++) {
    const at = 3 * (chosen ? chosen[i] : i);
    for (let axis = 0; axis < 3; axis++) {
      min[axis] = Math.min(min[axis], points[at + axis]);
      max[axis] = Math.max(max[axis], points[at + axis]);
    }
  }
  return { min, max };
}

/** The largest coordinate in a box, by magnitude. Round-off in positions is proportional to it. */
export const reachOf = ({ min, max }: Bounds): number => Math.max(...min.map(Math.abs), ...max.map(Math.abs));
