import { f } from "../../formula/notation.ts";
import type { BalanceType } from "./balance.ts";

/** p ∝ ρ^ν: the finite-volume form of Chandrashekar and Zenk (2017), (2.9). An infinite ν is a uniform density. */
export const polytropic: BalanceType = ({ polytropicIndex }) => {
  const k = 1 / polytropicIndex();
  return {
    compressibility: ({ rho, shiftedP }) => f`${k} * ${rho} / ${shiftedP}`,
    change({ own: { rho, shiftedP }, dPhi }) {
      const heights = f`${dPhi} * ${rho} / ${shiftedP}`;
      const logRatio = k === 1 ? f`-${heights}` : f`log1p(${k - 1} * ${heights}) * ${1 / (1 - k)}`;
      return { drho: f`${rho} * expm1(${k} * ${logRatio})`, dp: f`${shiftedP} * expm1(${logRatio})` };
    },
  };
};
