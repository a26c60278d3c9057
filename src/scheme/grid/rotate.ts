import { Scalar, type Vector } from "../../formula/scalar.ts";
import { dot } from "../../formula/tree.ts";

/** Turns the vectors and tensors of a record, in which every array has one entry for each axis. */
export function rotate(rotation: readonly Vector[], value: unknown): unknown {
  if (value instanceof Scalar) return value;
  const entries = Object.entries(value as object).map(([key, part]) => [key, rotate(rotation, part)] as const);
  if (!Array.isArray(value)) return Object.fromEntries(entries);
  const components = entries.map(([, part]) => part);
  return rotation.map((row) => dot(row, components));
}
