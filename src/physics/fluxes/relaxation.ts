import { equations } from "../../formula/notation.ts";
import type { Scalar } from "../../formula/scalar.ts";
import { leftAndRight } from "../symbols.ts";
import { type FaceState, faceStates } from "./face-state.ts";
import type { Flux } from "./flux.ts";
import { threeWaves } from "./three-waves.ts";

/** The impedances of Bouchut (2004), which keep density and internal energy positive. */
export function positiveImpedances(L: FaceState, R: FaceState): [Scalar, Scalar] {
  // The side at the lower pressure goes first, against the other's ρc.
  const { aL, aR } = equations(leftAndRight(L, R))`
      alphaL = (bulkModulusL/shiftedPL + 1) / 2
      alphaR = (bulkModulusR/shiftedPR + 1) / 2
      firstL = rhoL*(cL + alphaL*max(0, (dpR - dpL)/impedanceR + (unL - unR)))
      firstR = rhoR*(cR + alphaR*max(0, (dpL - dpR)/impedanceL + (unL - unR)))
      aL = if(dpR >= dpL, firstL, rhoL*(cL + alphaL*max(0, (dpR - dpL)/firstR + (unL - unR))))
      aR = if(dpR >= dpL, rhoR*(cR + alphaR*max(0, (dpL - dpR)/firstL + (unL - unR))), firstR)`;
  return [aL, aR];
}

/** The Suliciu solver of Thomann, Zenk and Klingenberg (2019), who give no rule for its impedances. */
export const relaxation: Flux = {
  between(face, left, right) {
    const [L, R] = faceStates(face, left, right);
    return threeWaves(face, L, R, ...positiveImpedances(L, R));
  },
};
