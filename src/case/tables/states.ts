// The columns of a tabulated equation of state.

import type { Sheet } from "../../base/csv.ts";
import type { StateTable } from "../../physics/eos/grid.ts";

export interface StateColumn {
  readonly name: string;
  readonly scale: number;
  readonly offset: number;
  /** Whether the file holds the decimal logarithm. */
  readonly log10: boolean;
}

/** What headers call each quantity, in small letters and without units, spaces or underscores. */
export const STATE_HEADERS = {
  rho: ["rho", "ρ", "density", "dens"],
  T: ["t", "temperature", "temp"],
  p: ["p", "pressure", "pres", "press"],
  e: ["e", "energy", "internalenergy", "specificinternalenergy", "specificenergy", "eint", "eps", "u"],
};

/** Units that do not go with kilograms, metres and kelvins, nor with grams and centimetres. */
const ODD_UNIT = /[([]\s*([hkMG]Pa|m?bar|atm|psia?|[kM]J\b.*|.*mol.*|(°|deg)?\s*[CF]|k?eV)\s*[)\]]/;

const bare = (header: string): string => header.replace(/[([].*|[\s_]/gs, "").toLowerCase();

/** Columns that are not `chosen` are found by their headers. */
export function statesIn(
  sheet: Sheet,
  chosen: Readonly<Record<string, StateColumn>>,
  onNote: (note: string) => void,
): StateTable {
  const entries = Object.entries(STATE_HEADERS).flatMap(([key, aliases]) => {
    if (chosen[key]) {
      const { name, scale, offset, log10 } = chosen[key];
      return [[key, sheet.column(name).map((value) => scale * (log10 ? 10 ** value : value) + offset)]];
    }
    const [header] = aliases.flatMap((alias) => sheet.headers.filter((name) => bare(name) === alias));
    if (header === undefined) return [];
    if (ODD_UNIT.test(header)) {
      onNote(
        `the column "${header}" is used as it stands; to convert it, give a scale or offset in physics.eos.columns`,
      );
    }
    return [[key, sheet.column(header)]];
  });
  return { columns: Object.fromEntries(entries), lines: sheet.lines };
}
