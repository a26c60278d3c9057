import type { Vector } from "../../../../formula/scalar.ts";
import type { StencilCell } from "../cells.ts";

/** The local hydrostatic pressure p_eq of each cell, which has the cell's mean: (13) of Berberich et al. (2021). */
export interface HydrostaticPressure {
  /** Call after the first reconstruction. */
  prepare(): void;
  /** For each member, its mean of p - p_eq; and p_eq at the points of each side. */
  around(cell: StencilCell): { readonly differences: Vector; readonly onSides: readonly Vector[] };
}
