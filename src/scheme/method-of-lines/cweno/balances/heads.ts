import type { Vector } from "../../../../formula/scalar.ts";
import type { WideCell } from "../cells.ts";

/** A way to find the hydrostatic pressure that has a cell's mean. */
export interface Heads {
  /** Call after the first reconstruction. */
  prepare(): void;
  /** For each member, its mean pressure less the hydrostatic one; and the latter at the points of each side. */
  around(cell: WideCell): { readonly differences: Vector; readonly onSides: readonly Vector[] };
}
