import type { Mesh, Point } from "../mesh/mesh.ts";

/** Why and where a step could not be taken. */
export interface Fault {
  /** As the results name it: rho, u or p. */
  readonly variable: string;
  readonly position: Point;
  /** Completes "<variable> ...". */
  readonly problem: string;
  /** The patch, if the fault lies in what a boundary imposes. */
  readonly boundary?: string;
}

export function pointOf(centroids: Float64Array, item: number): Point {
  return [centroids[3 * item], centroids[3 * item + 1], centroids[3 * item + 2]];
}

export const brief = (value: number): string => `${Number(value.toPrecision(5))}`;

export function describePoint({ axes }: Mesh, point: Point): string {
  return axes.map((axis) => `${"xyz"[axis]} = ${brief(point[axis])}`).join(", ");
}
