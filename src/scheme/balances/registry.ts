import { ZERO } from "../../formula/scalar.ts";
import type { BalanceType } from "./balance.ts";
import { discrete } from "./discrete.ts";
import { isentropic } from "./isentropic.ts";
import { isothermal } from "./isothermal.ts";
import { moving } from "./moving.ts";
import { polytropic } from "./polytropic.ts";

/** Those that need no background, in the order in which `auto` prefers them. */
export const FAMILIES = { isentropic, isothermal, polytropic, discrete, moving } satisfies Record<string, BalanceType>;

/** By the names that a case file uses. */
export const BALANCES = {
  none: (options) => ({ compressibility: isentropic(options).compressibility, isFlat: true }),
  /** The background holds the stratification, and leaves only the departures' own weight. */
  background: () => ({ compressibility: () => ZERO }),
  ...FAMILIES,
} satisfies Record<string, BalanceType>;

export type BalanceName = keyof typeof BALANCES;
