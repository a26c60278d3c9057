import { equations } from "../../formula/notation.ts";
import { leftAndRight } from "../symbols.ts";
import { faceStates } from "./face-state.ts";
import type { Flux } from "./flux.ts";
import { threeWaves } from "./three-waves.ts";

/** Toro, Spruce and Speares (1994), with the wave speeds of Davis (1988). */
export const hllc: Flux = {
  between(face, left, right) {
    const [L, R] = faceStates(face, left, right);
    const { aL, aR } = equations(leftAndRight(L, R))`
      SL = min(unL - cL, unR - cR)
      SR = max(unL + cL, unR + cR)
      aL = rhoL*(unL - SL)
      aR = rhoR*(SR - unR)`;
    return threeWaves(face, L, R, aL, aR);
  },
};
