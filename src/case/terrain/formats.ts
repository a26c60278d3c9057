import { parseSheet } from "../../base/csv.ts";
import { InputError } from "../../base/errors.ts";
import { findUsualMarks, isMark } from "../../base/missing.ts";
import type { DecimalMark } from "../../base/numerals.ts";
import { counted } from "../../mesh/wording.ts";
import { isAsciiGrid, parseAsciiGrid } from "./ascii-grid.ts";
import { distinct, profileTerrain, scatteredTerrain, type Terrain } from "./heights.ts";
import { IF_DATA, type MissingOptions, type Raster, rasterTerrain } from "./raster.ts";

export interface TerrainOptions extends MissingOptions {
  /** The headers of x, y and the height, or of x and the height. */
  readonly columns?: readonly string[];
  readonly decimal?: DecimalMark;
}

/** Bare numbers get the header that they would have. */
function withHeader(text: string): string {
  const [, separator, third] =
    /^\s*[-+.\d][-+.\deE]*( *[,;\t] *| +)[-+.\d][-+.\deE]*( *[,;\t ] *[-+.\d])?/.exec(text) ?? [];
  return separator ? `${(third ? ["x", "y", "z"] : ["x", "z"]).join(separator)}\n${text}` : text;
}

/** Undefined unless the points fill a grid. */
function asRaster([x, y, z]: readonly Float64Array[], lineOf: (point: number) => number): Raster | undefined {
  const [xs, ys] = [distinct(x), distinct(y)];
  if (xs.length * ys.length !== z.length || xs.length < 2 || ys.length < 2) return undefined;
  const [column, row] = [xs, ys].map((knots) => new Map(Array.from(knots, (knot, i) => [knot, i])));
  const points = new Int32Array(z.length).fill(-1);
  for (let k = 0; k < z.length; k++) points[(column.get(x[k]) as number) * ys.length + (row.get(y[k]) as number)] = k;
  if (points.includes(-1)) return undefined;
  const placeOf = (i: number, j: number): string => `the height on line ${lineOf(points[i * ys.length + j])}`;
  return { xs, ys, heights: z.map((_, k) => z[points[k]]), placeOf };
}

function parsePoints(text: string, options: TerrainOptions): Terrain {
  const { columns, decimal, missing, onNote } = options;
  const headed = withHeader(text);
  const sheet = parseSheet(headed, decimal, { firstLine: headed === text ? 1 : 0 });
  const usual = ["x", "y", "z"].filter((name) => sheet.headers.some((header) => header.toLowerCase() === name));
  const names = columns ?? (usual.length === 3 ? usual : sheet.headers);
  if (names.length > 3)
    throw new InputError(`it has the columns ${names.join(", ")}; name those of x, y and the height in columns`);
  const all = names.map((name, i) => (i < names.length - 1 ? sheet.column(name) : sheet.columnWithGaps(name)));
  const raster = all.length === 3 && asRaster(all, (point) => sheet.lines[point]);
  if (raster) return rasterTerrain(raster, options);

  const heights = all[all.length - 1];
  const marks = missing ?? [...findUsualMarks(heights)];
  const isHole = (point: number): boolean =>
    Number.isNaN(heights[point]) || marks.some((mark) => isMark(heights[point], mark));
  const [first, second, third] = all.map((values) => values.filter((_, point) => !isHole(point)));
  const point = heights.findIndex((_, k) => isHole(k));
  if (point >= 0) {
    const guess = missing || Number.isNaN(heights[point]) ? "" : `, a usual mark for a missing value. ${IF_DATA}`;
    const count = counted(heights.length - first.length, "point");
    onNote?.(`left out ${count} with no data: the height on line ${sheet.lines[point]} is ${heights[point]}${guess}`);
  }
  return third ? scatteredTerrain(first, second, third) : profileTerrain(first, second);
}

/** A grid in text, or a table of points. */
export function parseTerrain(text: string, options: TerrainOptions): Terrain {
  return isAsciiGrid(text) ? rasterTerrain(parseAsciiGrid(text), options) : parsePoints(text, options);
}
