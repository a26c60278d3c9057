import type { BoundaryType } from "./boundary.ts";

/** The outside is a copy of the inside. */
export const extrapolate: BoundaryType = {
  keys: {},
  create: () => ({ formulas: {}, close: ({ inside, cell }) => ({ outside: inside, impedance: cell.impedance }) }),
};
