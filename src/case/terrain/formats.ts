import { parseSheet } from "../../base/csv.ts";
import { InputError } from "../../base/errors.ts";
import type { DecimalMark } from "../../base/numerals.ts";
import { gridTerrain, pointTerrain, profileTerrain, type Terrain } from "./heights.ts";

export interface TerrainOptions {
  /** The headers of x, y and the height, or of x and the height. */
  readonly columns?: readonly string[];
  readonly decimal?: DecimalMark;
}

/** An ESRI ASCII grid: a header, then rows from north to south. Where it has no data the height is NaN. */
function parseGrid(text: string): Terrain {
  const words = text.trim().split(/\s+/);
  const header = new Map<string, number>();
  let at = 0;
  for (; /^(?!nan$)[a-z_]+$/i.test(words[at] ?? ""); at += 2)
    header.set(words[at].toLowerCase(), Number(words[at + 1]));
  const entry = (holds: (value: number) => boolean, needed: string, ...names: string[]): number => {
    const value = names.map((name) => header.get(name)).find((given) => given !== undefined);
    if (value !== undefined && holds(value)) return value;
    throw new InputError(`the header needs ${names.join(" or ")}, ${needed}`);
  };
  const isCount = (value: number): boolean => Number.isInteger(value) && value > 1;
  const [columns, rows] = ["ncols", "nrows"].map((name) => entry(isCount, "a whole number above 1", name));
  if (words.length - at !== columns * rows) {
    throw new InputError(
      `it has ${words.length - at} values, where ${columns} columns and ${rows} rows need ${columns * rows}`,
    );
  }
  const knots = (axis: string, length: number): Float64Array => {
    const step = entry((value) => value > 0 && value < Infinity, "a positive number", "cellsize", `d${axis}`);
    const origin = entry(Number.isFinite, "a number", `${axis}llcenter`, `${axis}llcorner`);
    const offset = header.has(`${axis}llcenter`) ? 0 : 0.5;
    return Float64Array.from({ length }, (_, i) => origin + (i + offset) * step);
  };
  const heights = Float64Array.from({ length: columns * rows }, (_, i) => {
    const [column, row] = [Math.floor(i / rows), rows - 1 - (i % rows)];
    const word = words[at + row * columns + column];
    if (Number.isFinite(Number(word)) || /^nan$/i.test(word))
      return Number(word) === header.get("nodata_value") ? NaN : Number(word);
    throw new InputError(`row ${row + 1}, column ${column + 1}: expected a number but found "${word.slice(0, 40)}"`);
  });
  return gridTerrain(knots("x", columns), knots("y", rows), heights);
}

/** Bare numbers get the header that they would have. */
function withHeader(text: string): string {
  const [, separator, third] =
    /^\s*[-+.\d][-+.\deE]*( *[,;\t] *| +)[-+.\d][-+.\deE]*( *[,;\t ] *[-+.\d])?/.exec(text) ?? [];
  return separator ? `${(third ? ["x", "y", "z"] : ["x", "z"]).join(separator)}\n${text}` : text;
}

function parsePoints(text: string, { columns, decimal }: TerrainOptions): Terrain {
  const sheet = parseSheet(withHeader(text), decimal);
  const usual = ["x", "y", "z"].filter((name) => sheet.headers.some((header) => header.toLowerCase() === name));
  const names = columns ?? (usual.length === 3 ? usual : sheet.headers);
  if (names.length > 3)
    throw new InputError(`it has the columns ${names.join(", ")}; name those of x, y and the height in columns`);
  const [xs, second, third] = names.map((name) => sheet.column(name));
  return third ? pointTerrain(xs, second, third) : profileTerrain(xs, second);
}

/** An ESRI ASCII grid, or a table of points. */
export function parseTerrain(text: string, options: TerrainOptions): Terrain {
  return /^\s*n(cols|rows)\s/i.test(text) ? parseGrid(text) : parsePoints(text, options);
}
