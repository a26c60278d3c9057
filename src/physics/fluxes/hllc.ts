import { equations } from "../../formula/notation.ts";
import { leftAndRight } from "../symbols.ts";
import { faceStates } from "./face-state.ts";
import type { Flux } from "./flux.ts";
import { waveSpeeds } from "./hll.ts";
import { threeWaves } from "./three-waves.ts";

/** Toro, Spruce and Speares (1994), with the wave speeds of Davis (1988). */
export const hllc: Flux = {
  between(face, left, right) {
    const [L, R] = faceStates(face, left, right);
    const { aL, aR } = equations({ ...leftAndRight(L, R), ...waveSpeeds(L, R) })`
      aL = rhoL*(unL - SL)
      aR = rhoR*(SR - unR)`;
    return threeWaves(face, L, R, aL, aR);
  },
};
