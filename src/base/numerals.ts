export type DecimalMark = "point" | "comma";

function numeral(decimal: string, group: string): RegExp {
  const whole = `(?:\\d+|[1-9]\\d{0,2}(?:[${group}'’\\s]\\d{3})+)`;
  return new RegExp(`^[-+−]?(?:${whole}(?:[${decimal}]\\d*)?|[${decimal}]\\d+)(?:[eEdD][-+−]?\\d+)?$`);
}

const NUMERALS: Readonly<Record<DecimalMark, RegExp>> = { point: numeral(".", ","), comma: numeral(",", ".") };

export const isNumeral = (cell: string): boolean => NUMERALS.point.test(cell) || NUMERALS.comma.test(cell);

/** NaN unless the cell is a number with this decimal mark. Thousands may be grouped, and Fortran's 1d3 is 1e3. */
export function parseNumeral(cell: string, mark: DecimalMark): number {
  if (!NUMERALS[mark].test(cell)) return NaN;
  const ungrouped = cell.replace(mark === "point" ? /[,'’\s]/g : /[.'’\s]/g, "");
  return Number(ungrouped.replace(",", ".").replace(/d/i, "e").replaceAll("−", "-"));
}

/** The mark that a cell settles: 0,5 does, but neither 12 nor 1,234. */
export function markOf(cell: string): DecimalMark | undefined {
  const isPoint = NUMERALS.point.test(cell);
  return isPoint === NUMERALS.comma.test(cell) ? undefined : isPoint ? "point" : "comma";
}
