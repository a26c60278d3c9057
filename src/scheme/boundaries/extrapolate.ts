import type { BoundaryType } from "./boundary.ts";

/** The outside is a copy of the inside. */
export const extrapolate: BoundaryType = {
  keys: {},
  create: () => ({ formulas: {}, close: ({ nearest, cell }) => ({ outside: nearest, impedance: cell.impedance }) }),
};
