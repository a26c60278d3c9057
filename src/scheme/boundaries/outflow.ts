import { InputError } from "../../base/errors.ts";
import { f } from "../../formula/notation.ts";
import { type Scalar, ZERO } from "../../formula/scalar.ts";
import { select } from "../../formula/tree.ts";
import { backflow } from "./backflow.ts";
import type { BoundaryType, Condition } from "./boundary.ts";

/** Holds the pressure, or that of the background, wherever the flow leaves slower than sound. */
export const outflow: BoundaryType<{ readonly p?: Scalar }> = {
  role: "open",
  keys: { p: "positive" },
  create({ p }, { hasBackground }): Condition {
    if (!p && !hasBackground)
      throw new InputError(
        "give p, since there is no background; for an exit that is supersonic throughout, use extrapolate",
      );
    return {
      recallsInitial: true,
      close(point) {
        const { inside, nearest, cell, background, normal, at } = point;
        const supersonic = f`dot(${normal}, ${inside.u}) >= ${cell.c}`;
        const held = p ? f`${at(p)} - ${background.p}` : ZERO;
        const { entering, impedance } = backflow({ ...nearest, dp: held }, point);
        const dp = f`if(${supersonic}, ${inside.dp}, ${entering.dp})`;
        return {
          outside: select(supersonic, inside, entering),
          surface: { ...select(f`dot(${normal}, ${nearest.u}) > 0`, inside, nearest), dp },
          impedance: f`if(${supersonic}, ${cell.impedance}, ${impedance})`,
        };
      },
    };
  },
};
