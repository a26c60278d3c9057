import { equations } from "../../formula/notation.ts";
import { leftAndRight } from "../symbols.ts";
import { faceStates } from "./face-state.ts";
import type { Flux } from "./flux.ts";
import { threeWaves } from "./three-waves.ts";

/**
 * The Suliciu solver of Thomann, Zenk and Klingenberg (2019); gravity enters by hydrostatic reconstruction. They give
 * no rule for the impedances. These, of Bouchut (2004), keep density and internal energy positive.
 */
export const relaxation: Flux = {
  between(face, left, right) {
    const [L, R] = faceStates(face, left, right);
    // The side at the lower pressure goes first, against the other's ρc.
    const { aL, aR } = equations(leftAndRight(L, R))`
      alphaL = (bulkModulusL/shiftedPL + 1) / 2
      alphaR = (bulkModulusR/shiftedPR + 1) / 2
      firstL = rhoL*(cL + alphaL*max(0, (dpR - dpL)/impedanceR + (unL - unR)))
      firstR = rhoR*(cR + alphaR*max(0, (dpL - dpR)/impedanceL + (unL - unR)))
      aL = if(dpR >= dpL, firstL, rhoL*(cL + alphaL*max(0, (dpR - dpL)/firstR + (unL - unR))))
      aR = if(dpR >= dpL, rhoR*(cR + alphaR*max(0, (dpL - dpR)/firstL + (unL - unR))), firstR)`;
    return threeWaves(face, L, R, aL, aR);
  },
};
