import { f } from "../../formula/notation.ts";
import type { Water } from "../../physics/water.ts";
import type { FluidSystem } from "../fluid/system.ts";

/** A fluid's system with the names that water has. A method of lines keeps no shore, so all of it must stay wet. */
export function waterSystem(fluid: FluidSystem, { g, dryDepth }: Water): FluidSystem {
  return {
    ...fluid,
    admissible: (state, aux) => f`${fluid.admissible(state, aux)} && ${state.drho} > ${dryDepth}`,
    positives: ({ drho }) => ({ h: f`if(0 < ${drho} <= ${dryDepth}, 0, ${drho})` }),
    fields(state, aux) {
      const [h, bed] = [state.drho, f`${aux.background.potential} / ${g}`];
      return { h, u: fluid.fields(state, aux).u, bed, surface: f`${h} + ${bed}` };
    },
  };
}
