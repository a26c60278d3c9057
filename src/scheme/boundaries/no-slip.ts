import type { Vector } from "../../formula/scalar.ts";
import { zeros } from "../../formula/tree.ts";
import type { BoundaryType, Condition } from "./boundary.ts";
import { slip } from "./wall.ts";

/** A wall that a viscous fluid sticks to. It may slide along itself: the part of `u` across it is left out. */
export const noSlip: BoundaryType<{ readonly u?: Vector }> = {
  role: "wall",
  needsViscosity: true,
  keys: { u: "vector" },
  create: ({ u = zeros(3) }): Condition => ({
    holdsVelocity: true,
    close(point) {
      const relation = slip.close({ ...point, inside: { ...point.inside, u: point.vectorAt(u) } });
      const { outside, surface = outside } = relation;
      return { ...relation, surface: { ...surface, u: outside.u } };
    },
  }),
};
