import { Scalar, type Vector, ZERO } from "../../formula/scalar.ts";
import { dot } from "../../formula/tree.ts";
import type { Mesh } from "../../mesh/mesh.ts";

/** Turns the vectors and tensors of a record, in which every array has one entry for each axis. */
export function rotate(rotation: readonly Vector[], value: unknown): unknown {
  if (value instanceof Scalar) return value;
  const entries = Object.entries(value as object).map(([key, part]) => [key, rotate(rotation, part)] as const);
  if (!Array.isArray(value)) return Object.fromEntries(entries);
  const components = entries.map(([, part]) => part);
  return rotation.map((row) => dot(row, components));
}

/** The x, y and z components of a vector that is given along the mesh's axes. */
export const inSpace = ({ axes }: Mesh, vector: Vector): Vector =>
  ([0, 1, 2] as const).map((axis) => vector[axes.indexOf(axis)] ?? ZERO);
