import { f } from "../../formula/notation.ts";
import type { BalanceType } from "./balance.ts";

/** h + φ and the entropy are constant (Käppeli and Mishra 2014; Grosheintz-Laval and Käppeli 2019). */
export const isentropic: BalanceType = ({ model: { eos } }) => ({
  compressibility: ({ rho, bulkModulus }) => f`${rho} / ${bulkModulus}`,
  change({ own, dPhi }) {
    const { rho, p } = eos.isentrope(own.rho, own.p, f`-${dPhi}`);
    return { drho: rho, dp: p };
  },
});
