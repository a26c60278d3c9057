import { type Scalar, toScalar, type Vector } from "../formula/scalar.ts";
import type { Heap } from "./heap.ts";
import { type Index, interleaved, Place, padded, type Range, unitFor } from "./place.ts";

/** Gives a number for each item of a range. */
export type Source = (item: number) => number;

/** Gives `width` numbers for each item at once, which on big meshes is several times as fast as a source for each. */
export interface Rows {
  readonly width: number;
  fill(row: Float64Array, item: number): void;
}

export type Precision = "double" | "single";

/** Fixed numbers for each item of a range. A column that never varies becomes a constant, and takes no memory. */
export function tabulate(
  heap: Heap,
  range: Range,
  given: Rows | readonly Source[],
  precision: Precision = "double",
): Scalar[] {
  const rows = asRows(given);
  const { first, varying } = scan(range, rows);
  const single = precision === "single";
  const bytes = single ? 4 : 8;
  const length = varying.length * padded(range.count);
  const address = heap.allocate(bytes * length);
  const units = single ? typicalSizes(range, rows).map(unitFor) : new Float64Array(rows.width).fill(1);
  if (length > 0)
    write(single ? heap.float32(address, length) : heap.float64(address, length), range, rows, varying, units);
  return Array.from(first, (value, c) => {
    if (!varying.includes(c)) return toScalar(single ? Math.fround(value / units[c]) * units[c] : value);
    const column = { range, address: address + 2 * bytes * varying.indexOf(c), rowBytes: bytes * varying.length };
    return new Place({ kind: "column", ...column, unit: single ? units[c] : undefined });
  });
}

/** x, y and z for each item of a range, from three numbers an item that start with the range's first. */
export function tabulatePoints(heap: Heap, range: Range, points: Float64Array): Vector {
  const coordinate = (axis: number) => (item: number) => points[3 * (item - range.start) + axis];
  return tabulate(heap, range, [0, 1, 2].map(coordinate));
}

/** Fixed item numbers for each item of a range, such as a face's two cells. */
export function tabulateIndices(heap: Heap, range: Range, given: Rows | readonly Source[]): Index[] {
  const rows = asRows(given);
  const columns = Array.from({ length: rows.width }, (_, c) => c);
  const length = rows.width * padded(range.count);
  const address = heap.allocate(4 * length);
  write(heap.int32(address, length), range, rows, columns, new Float64Array(rows.width).fill(1));
  return columns.map((c) => ({ kind: "stored", range, address: address + 8 * c, rowBytes: 4 * rows.width }));
}

function asRows(given: Rows | readonly Source[]): Rows {
  if ("width" in given) return given;
  return {
    width: given.length,
    fill(row, item): void {
      for (let c = 0; c < given.length; c++) row[c] = given[c](item);
    },
  };
}

/** The first row, and the columns that vary. It stops as soon as all of them have varied. */
function scan({ start, count }: Range, { width, fill }: Rows): { first: Float64Array; varying: number[] } {
  const [first, row, varies] = [new Float64Array(width), new Float64Array(width), new Uint8Array(width)];
  if (count > 0) fill(first, start);
  else first.fill(1);
  let constants = width;
  for (let item = start + 1; item < start + count && constants > 0; item++) {
    fill(row, item);
    for (let c = 0; c < width; c++) {
      if (varies[c] || row[c] === first[c]) continue;
      varies[c] = 1;
      constants--;
    }
  }
  return { first, varying: [...varies.keys()].filter((c) => varies[c]) };
}

/** The largest magnitude in each column, over about a hundred rows. */
function typicalSizes({ start, count }: Range, { width, fill }: Rows): Float64Array {
  const [row, sizes] = [new Float64Array(width), new Float64Array(width)];
  for (let item = start; item < start + count; item += Math.ceil(count / 100)) {
    fill(row, item);
    for (let c = 0; c < width; c++) sizes[c] = Math.max(sizes[c], Math.abs(row[c]));
  }
  return sizes;
}

function write(
  target: Float64Array | Float32Array | Int32Array,
  { start, count }: Range,
  { width, fill }: Rows,
  columns: readonly number[],
  units: Float64Array,
): void {
  const row = new Float64Array(width);
  for (let i = 0; i < padded(count); i++) {
    if (i < count) fill(row, start + i);
    const at = interleaved(i, 0, columns.length);
    for (let k = 0; k < columns.length; k++) target[at + 2 * k] = row[columns[k]] / units[columns[k]];
  }
}
