// A Cartesian result or a profile as a table: a row for each cell, with its coordinates and values.

import { parseSheet, type Sheet } from "../base/csv.ts";
import { InputError } from "../base/errors.ts";
import type { Dataset } from "./dataset.ts";
import { timeInTitle } from "./dataset.ts";
import { aroundNodes } from "./lattice.ts";

/** Headers as people, ParaView and Cartesian codes write them, without their units. */
const COORDINATES = [0, 1, 2].map((i) => {
  return new RegExp(
    `^(${"xyz"[i]}_?(c|pos|coord(inate)?)?|x${i + 1}v?|coordinate${"xyz"[i]}|(points|cellcenters)[:_]${i})$`,
    "i",
  );
});
const RADIUS = /^(r|radius)$/i;
/** A capital T is a temperature. */
const TIME = /^(t|[Tt]ime|TIME)$/;
/** Coordinates this close, relative to the grid's size, are one line of it. */
const SAME_LINE = 1e-7;
/** A grid may have holes, but scattered points would fill next to none of the grid through them. */
const LEAST_FILLED = 0.05;

/** The indices that Athena++ prints beside the coordinates. */
const INDEX = /^[ijk]$/;

type Rows = Pick<Sheet, "headers" | "lines" | "column">;

export const withoutUnit = (header: string): string =>
  header.replace(/\s+\[.*\]$|\s*\(.*\)$|\[\D.*\]$/s, "").trim() || header;

/** The distinct values of a column, ascending, and which of them each row has. */
function distinct(values: Float64Array, tolerance: number): { levels: Float64Array; index: Int32Array } {
  const levels: number[] = [];
  const levelOf = new Map<number, number>();
  for (const value of Float64Array.from(new Set(values)).sort()) {
    if (!(value - levels[levels.length - 1] <= tolerance)) levels.push(value);
    levelOf.set(value, levels.length - 1);
  }
  return { levels: Float64Array.from(levels), index: Int32Array.from(values, (value) => levelOf.get(value) as number) };
}

function locateRows(
  sheet: Rows,
  columns: readonly (string | undefined)[],
): { nodes: Float64Array[]; cellOf: Int32Array } {
  const coordinates = columns.map((header) => (header ? sheet.column(header) : new Float64Array(sheet.lines.length)));
  const spans = coordinates.map(
    (values) => values.reduce((a, b) => Math.max(a, b)) - values.reduce((a, b) => Math.min(a, b)),
  );
  const [x, y, z] = coordinates.map((values) => distinct(values, SAME_LINE * Math.max(...spans)));
  const nodes = [x.levels, y.levels, z.levels];
  const cells = x.levels.length * y.levels.length * z.levels.length;
  if (cells === 1) throw new InputError("its rows are all at one place");
  if (sheet.lines.length < LEAST_FILLED * cells) {
    throw new InputError(
      "its points do not lie on a Cartesian grid. For a profile keep one coordinate column; for other meshes use VTU",
    );
  }
  return {
    nodes,
    cellOf: x.index.map((i, row) => i + x.levels.length * (y.index[row] + y.levels.length * z.index[row])),
  };
}

const findHeader = (headers: readonly string[], pattern: RegExp): string | undefined =>
  headers.find((header) => pattern.test(withoutUnit(header)));

/** The headers of x, y and z, where there are such; or else that of the radius. */
export function coordinateColumns(headers: readonly string[]): { names: (string | undefined)[]; radial: boolean } {
  const names = COORDINATES.map((pattern) => findHeader(headers, pattern));
  const radial = names.every((header) => !header);
  if (radial) names[0] = findHeader(headers, RADIUS);
  if (names.some(Boolean)) return { names, radial };
  throw new InputError(`it needs a coordinate column x, y, z or r, and has ${headers.join(", ").slice(0, 200)}`);
}

/** One dataset for each time in the table, or else one at `stated`. Rows may come in any order, and cells may be left out. */
export function tableDatasets(sheet: Rows, stated?: number): Dataset[] {
  const { names: columns, radial } = coordinateColumns(sheet.headers);
  const { nodes, cellOf } = locateRows(sheet, columns);
  const cells = nodes[0].length * nodes[1].length * nodes[2].length;
  const clock = findHeader(sheet.headers, TIME);
  const times = distinct(clock ? sheet.column(clock) : new Float64Array(cellOf.length), 0);
  if (times.levels.length * cells * LEAST_FILLED > cellOf.length) {
    throw new InputError(`the column "${clock}" is taken for time, but its values do not each have a grid of rows`);
  }

  const rowAt = new Int32Array(times.levels.length * cells).fill(-1);
  cellOf.forEach((cell, row) => {
    const at = times.index[row] * cells + cell;
    if (rowAt[at] >= 0)
      throw new InputError(`lines ${sheet.lines[rowAt[at]]} and ${sheet.lines[row]} are at the same place`);
    rowAt[at] = row;
  });
  const fields = sheet.headers
    .filter((header) => header !== "" && header !== clock && !columns.includes(header))
    .map((header) => ({ name: withoutUnit(header), column: sheet.column(header) }));
  return Array.from(times.levels, (time, frame): Dataset => {
    const rows = rowAt.subarray(frame * cells, (frame + 1) * cells);
    const entries = fields.map(({ name, column }) => {
      return [name, { components: 1, values: Float64Array.from(rows, (row) => column[row] ?? NaN) }] as const;
    });
    return {
      geometry: () => aroundNodes(nodes, "beyond nodes"),
      cellData: new Map(entries),
      pointData: new Map(),
      time: clock ? time : stated,
      radial,
    };
  });
}

export function parseTable(text: string, decimal?: "point" | "comma"): Dataset[] {
  const notes: string[] = [];
  const sheet = parseSheet(text, decimal, { onNote: (note) => notes.push(note) });
  const headers = sheet.headers.filter((header, i) => !(INDEX.test(header) && /^x\dv$/.test(sheet.headers[i + 1])));
  return tableDatasets({ ...sheet, headers }, timeInTitle(sheet.title)).map((dataset) => ({ ...dataset, notes }));
}
