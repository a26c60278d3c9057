import type { BoundaryType } from "./boundary.ts";
import { extrapolate } from "./extrapolate.ts";
import { inflow } from "./inflow.ts";
import { noSlip } from "./no-slip.ts";
import { outflow } from "./outflow.ts";
import { farfield, state } from "./state.ts";
import { symmetry, wall } from "./wall.ts";

/** By the name that a case file uses. Periodic sides are part of the mesh instead. */
export const BOUNDARY_TYPES: Readonly<Record<string, BoundaryType>> = {
  wall,
  symmetry,
  "no-slip": noSlip,
  state,
  farfield,
  inflow,
  outflow,
  extrapolate,
};
