import type { BoundaryType } from "./boundary.ts";

/** The outside is a copy of the inside. */
export const extrapolate: BoundaryType = {
  role: "open",
  keys: {},
  create: () => ({
    close: ({ nearest, around, cell }) => ({ outside: around, surface: nearest, impedance: cell.impedance }),
  }),
};
