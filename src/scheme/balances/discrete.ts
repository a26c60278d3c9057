import { f } from "../../formula/notation.ts";
import type { BalanceType } from "./balance.ts";
import { isentropic } from "./isentropic.ts";

/**
 * Knows only gravity, and keeps [p] = -{ρ}[φ] across every face (Padioleau et al. 2019, (14)). That is one condition a
 * face, so a state can meet it on columns of cells along gravity, but on other meshes only if ρ is linear in φ.
 */
export const discrete: BalanceType = (options) => ({
  compressibility: isentropic(options).compressibility,
  // The cell's own density as far as the mean of the two cells' potentials, and the mean density from there.
  change: ({ own, dPhi, beyond }) => ({
    dp: f`-${own.rho} * ${dPhi} - (${beyond.rho} - ${own.rho}) * (${dPhi} + ${beyond.dPhi}) / 4`,
  }),
});
