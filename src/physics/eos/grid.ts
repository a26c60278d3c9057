// Finds the rectangular grid that the rows of a table lie on, in whatever order they come.
import { InputError } from "../../base/errors.ts";

/** Columns of equal length, and the line of the file that each row is on. */
export interface StateTable {
  readonly columns: Readonly<Partial<Record<"rho" | "T" | "p" | "e", Float64Array>>>;
  readonly lines: readonly number[];
}

export interface Grid {
  /** The variable of the second axis. */
  readonly thetaName: "T" | "e";
  readonly densities: Float64Array;
  readonly thetas: Float64Array;
  /** The table's row at each point, with the second axis running fastest. */
  readonly rows: Int32Array;
}

/** Values of an axis that differ by less than this fraction are one value, rounded in two ways. */
const ROUNDING = 1e-9;

function axisOf(values: Float64Array): { knots: Float64Array; places: Int32Array } {
  const knots: number[] = [];
  const placeOf = new Map<number, number>();
  for (const value of Float64Array.from(new Set(values)).sort()) {
    if (!(value - knots[knots.length - 1] <= ROUNDING * Math.abs(value))) knots.push(value);
    placeOf.set(value, knots.length - 1);
  }
  return { knots: Float64Array.from(knots), places: Int32Array.from(values, (value) => placeOf.get(value) as number) };
}

export function gridOf({ columns, lines }: StateTable): Grid {
  const rhoAxis = axisOf(columns.rho as Float64Array);
  const [{ thetaName, knots, places }] = (["T", "e"] as const)
    .flatMap((thetaName) => (columns[thetaName] ? [{ thetaName, ...axisOf(columns[thetaName]) }] : []))
    .sort((a, b) => a.knots.length - b.knots.length);
  const [width, height] = [rhoAxis.knots.length, knots.length];
  const shape = `the rows must cover a rectangular grid of rho and T, or of rho and e`;
  if (width < 2 || height < 2 || width * height > 2 * lines.length) {
    throw new InputError(
      `${shape}, but ${lines.length} rows have ${width} values of rho and ${height} of ${thetaName}`,
    );
  }
  const name = (at: number): string =>
    `rho = ${rhoAxis.knots[Math.floor(at / height)]}, ${thetaName} = ${knots[at % height]}`;
  const rows = new Int32Array(width * height).fill(-1);
  lines.forEach((line, row) => {
    const at = rhoAxis.places[row] * height + places[row];
    if (rows[at] >= 0) throw new InputError(`lines ${lines[rows[at]]} and ${line} are both for ${name(at)}`);
    rows[at] = row;
  });
  if (rows.includes(-1)) throw new InputError(`${shape}, but there is none for ${name(rows.indexOf(-1))}`);
  return { thetaName, densities: rhoAxis.knots, thetas: knots, rows };
}
