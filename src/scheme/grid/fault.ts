import type { Mesh, Point } from "../../mesh/mesh.ts";
import { boundsOf, pointAt } from "../../mesh/vector.ts";
import { showCoordinate, showNumber } from "../../mesh/wording.ts";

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

export type Complaint = Pick<Fault, "variable" | "problem">;

/** The first of some values that should be positive and finite, and is not. */
export function firstNonPositive(values: Readonly<Record<string, number>>): [name: string, value: number] | undefined {
  return Object.entries(values).find(([, value]) => !(value > 0 && value < Infinity));
}

export function listed(values: Readonly<Record<string, number>>): string {
  const parts = Object.entries(values).map(([name, value]) => `${name} = ${brief(value)}`);
  return parts.length > 0 ? `, with ${parts.join(" and ")}` : "";
}

export const wouldBecome = (variable: string, value: number): Complaint => ({
  variable,
  problem: `would become ${brief(value)}`,
});

export const brief = (value: number): string =>
  Math.abs(value) >= 1e7 ? Number(value.toPrecision(5)).toExponential() : showNumber(value, 5);

export function describePoint({ axes, corners, part }: Mesh, point: Point): string {
  const { min, max } = part?.whole.bounds ?? boundsOf(corners.points);
  return axes.map((axis) => `${"xyz"[axis]} = ${showCoordinate(point[axis], max[axis] - min[axis], 5)}`).join(", ");
}

export const describeCell = (mesh: Mesh, cell: number): string =>
  describePoint(mesh, pointAt(mesh.cells.centroid, cell));
