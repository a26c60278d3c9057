import { vec } from "../../formula/notation.ts";
import { ZERO } from "../../formula/scalar.ts";
import type { Boundary, BoundaryType } from "./boundary.ts";

const slip: Boundary = {
  formulas: {},
  close: ({ inside, normal }) => ({
    outside: { ...inside, u: vec`${inside.u} - dot(${inside.u}, ${normal}) * ${normal}` },
    speed: ZERO,
  }),
};

/** A slip wall or a plane of symmetry: nothing crosses it. */
export const wall: BoundaryType = { keys: {}, create: () => slip };
