import type { Term } from "../formula/notation.ts";

/** The members of the two sides of a face, as symbols for `equations`: `rho` gives `rhoL` and `rhoR`. */
export function leftAndRight<Side extends object>(left: Side, right: Side): Record<string, Term> {
  const named = (side: Side, suffix: string): [string, Term][] =>
    Object.entries(side).map(([name, value]) => [name + suffix, value]);
  return Object.fromEntries([...named(left, "L"), ...named(right, "R")]);
}
