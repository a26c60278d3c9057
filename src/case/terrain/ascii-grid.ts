// ESRI's ASCII grid and GeoClaw's topography types 2 and 3: a header, then rows from north to south.
import { InputError } from "../../base/errors.ts";
import type { Raster } from "./raster.ts";

const KEYWORD_FIRST = /^\s*n(cols|rows)\s/i;
/** GeoClaw's six lines go by their order, and the words after the numbers are mostly remarks. */
const VALUE_FIRST = /^(?:\s*[-+.\d]\S*(?:[ \t]+[-+.\d]\S*)?[ \t]+[a-z_#].*\n){6}/i;

export const isAsciiGrid = (text: string): boolean =>
  KEYWORD_FIRST.test(text) || (/^\s*\d+[ \t]+[a-z_#].*\n\s*\d+[ \t]+[a-z_#]/i.test(text) && VALUE_FIRST.test(text));

/** Programs write decimal commas in some countries, and Fortran writes 1d3. */
const toNumber = (word = "?"): number => Number(word) || Number(word.replace(",", ".").replace(/d/i, "e"));

function withKeywordsFirst(text: string): string {
  return text.replace(VALUE_FIRST, (head) => {
    const [columns, rows, x, y, size, noData] = head
      .trim()
      .split(/\s*\n\s*/)
      .map((line) => line.split(/\s+/));
    const origin = (axis: string, [value, ...words]: string[]): string =>
      `${axis}${/llcorner/i.test(words.join()) ? "llcorner" : "lower"} ${value}`;
    const steps = `dx ${size[0]} dy ${Number.isFinite(toNumber(size[1])) ? size[1] : size[0]}`;
    return `ncols ${columns[0]} nrows ${rows[0]} ${origin("x", x)} ${origin("y", y)} ${steps} nodata_value ${noData[0]}\n`;
  });
}

export function parseAsciiGrid(text: string): Raster {
  const words = withKeywordsFirst(text).trim().split(/\s+/);
  const header = new Map<string, number>();
  let at = 0;
  for (; /^(?!nan$)[a-z_]+$/i.test(words[at] ?? ""); at += 2)
    header.set(words[at].toLowerCase(), toNumber(words[at + 1]));
  const entry = (holds: (value: number) => boolean, needed: string, ...names: string[]): number => {
    const value = names.map((name) => header.get(name)).find((given) => given !== undefined);
    if (value !== undefined && holds(value)) return value;
    throw new InputError(`the header needs ${names.slice(0, 2).join(" or ")}, ${needed}`);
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
    const origin = entry(Number.isFinite, "a number", `${axis}llcenter`, `${axis}llcorner`, `${axis}lower`);
    const offset = header.has(`${axis}llcorner`) && !header.has(`${axis}llcenter`) ? 0.5 : 0;
    return Float64Array.from({ length }, (_, i) => origin + (i + offset) * step);
  };
  const placeOf = (i: number, j: number): string => `row ${rows - j}, column ${i + 1}`;
  const heights = new Float64Array(columns * rows).map((_, k) => {
    const [i, j] = [Math.floor(k / rows), k % rows];
    const word = words[at + (rows - 1 - j) * columns + i];
    const height = toNumber(word);
    if (!Number.isNaN(height) || /^-?nan$/i.test(word)) return height;
    throw new InputError(`${placeOf(i, j)}: expected a number but found "${word.slice(0, 40)}"`);
  });
  const noData = header.get("nodata_value") ?? header.get("nodata");
  return { xs: knots("x", columns), ys: knots("y", rows), heights, noData, placeOf };
}
