import { f } from "../../formula/notation.ts";
import type { Water } from "../../physics/water.ts";
import type { FluidSystem } from "../fluid/system.ts";

/** For a method of lines, which has no wetting and drying: all of the water must stay wet. */
export function wetSystem(fluid: FluidSystem, { dryDepth }: Water): FluidSystem {
  return {
    ...fluid,
    admissible: (state, aux) => f`${fluid.admissible(state, aux)} && ${state.drho} > ${dryDepth}`,
    positives: ({ drho }) => ({ h: f`if(0 < ${drho} <= ${dryDepth}, 0, ${drho})` }),
  };
}
