// Programs know three members of an equation of state by second names, which the rest of the code does not use.
import type { EquationOfState as Standard } from "./eos.ts";
import { equationOfState as fromFormulas, type GasFormulas } from "./formula.ts";
import { idealGas as ideal } from "./ideal-gas.ts";

const ALIASES = { bulkModulus: "stiffness", gruneisen: "heating", pInf: "tension" } as const;
type Aliases = typeof ALIASES;

/** `stiffness` is the bulk modulus ρc², `heating` the Grüneisen coefficient, and `tension` p∞. */
export type EquationOfState = Omit<Standard, keyof Aliases> & {
  readonly [Name in keyof Aliases as Aliases[Name]]: Standard[Name];
};

export const isEos = (value: unknown): value is EquationOfState =>
  typeof value === "object" && value !== null && "stiffness" in value;

/** A view of a program's object, whose methods keep their `this`. */
export function withStandardNames(eos: EquationOfState): Standard {
  const get = (_: Standard, name: keyof Aliases): unknown => {
    const member = eos[ALIASES[name] ?? name];
    return typeof member === "function" ? member.bind(eos) : member;
  };
  return new Proxy({} as Standard, { get });
}

function withAliases({ bulkModulus, gruneisen, pInf, ...others }: Standard): EquationOfState {
  return { ...others, stiffness: bulkModulus, heating: gruneisen, tension: pInf };
}

type IdealGas = EquationOfState & Required<Pick<EquationOfState, "compression">>;

/** p = (γ - 1) ρe = ρRT. */
export const idealGas = (options?: { gamma?: number; R?: number }): IdealGas => withAliases(ideal(options)) as IdealGas;

/** Derives all that the scheme needs from the laws for p and e. */
export const equationOfState = (formulas: GasFormulas): EquationOfState => withAliases(fromFormulas(formulas));
