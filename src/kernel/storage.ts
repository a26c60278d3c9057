import { type Scalar, toScalar } from "../formula/scalar.ts";
import { each, leaves } from "../formula/tree.ts";
import type { Heap } from "./heap.ts";
import { type Index, type Location, Place, type Range } from "./place.ts";

function places<T>(shape: T, locate: (component: number) => Location): T {
  let component = 0;
  return each([shape], () => new Place(locate(component++)));
}

/** A number that is the same for all items and is set between runs, such as the time step. */
export class Uniform extends Place {
  readonly #view: Float64Array;

  constructor(heap: Heap, value = 0) {
    super({ kind: "uniform", address: heap.allocate(8) });
    this.#view = heap.float64(this.location.address, 1);
    this.value = value;
  }

  get value(): number {
    return this.#view[0];
  }

  set value(value: number) {
    this.#view[0] = value;
  }
}

/** One record of doubles for each item, shaped like `shape`. Any item may read any record. */
export class Field<T> {
  /** `width` numbers an item, in the order of `leaves(shape)`. */
  readonly values: Float64Array;
  readonly width: number;

  /** With `address`, the field is a view on memory that something else owns. */
  constructor(
    heap: Heap,
    count: number,
    readonly shape: T,
    address?: number,
  ) {
    this.width = leaves(shape).length;
    this.values = heap.float64(address ?? heap.allocate(8 * this.width * count), this.width * count);
  }

  at(index: Index): T {
    const [address, rowBytes] = [this.values.byteOffset, 8 * this.width];
    return places(this.shape, (c) => ({ kind: "record", address: address + 8 * c, rowBytes, index }));
  }
}

/** Like a field, but each item reaches only its own record, which makes it twice as fast to load and store. */
export class Table<T> {
  readonly width: number;
  readonly #blocks: ReadonlyMap<Range, Float64Array>;

  constructor(
    heap: Heap,
    ranges: readonly Range[],
    readonly shape: T,
  ) {
    this.width = leaves(shape).length;
    const block = ({ count }: Range): Float64Array => {
      const length = this.width * padded(count);
      return heap.float64(heap.allocate(8 * length), length);
    };
    this.#blocks = new Map(ranges.map((range) => [range, block(range)]));
  }

  at({ kind, range }: Index): T {
    const block = this.#blocks.get(range);
    if (kind !== "own" || !block) throw new TypeError("a table serves only the visited item of its own ranges");
    const rowBytes = 8 * this.width;
    return places(this.shape, (c) => ({ kind: "column", range, address: block.byteOffset + 16 * c, rowBytes }));
  }

  /** A copy as plain records, one range after another. */
  read(): Float64Array {
    const count = [...this.#blocks.keys()].reduce((total, range) => total + range.count, 0);
    const records = new Float64Array(count * this.width);
    this.#pair((block, inBlock, inRecords) => {
      records[inRecords] = block[inBlock];
    });
    return records;
  }

  write(records: Float64Array): void {
    this.#pair((block, inBlock, inRecords) => {
      block[inBlock] = records[inRecords];
    });
  }

  copy(from: Table<T>): void {
    for (const [range, block] of this.#blocks) block.set(from.#blocks.get(range) as Float64Array);
  }

  fill(value: number): void {
    for (const block of this.#blocks.values()) block.fill(value);
  }

  #pair(visit: (block: Float64Array, inBlock: number, inRecords: number) => void): void {
    const { width } = this;
    let first = 0;
    for (const [{ count }, block] of this.#blocks) {
      for (let row = 0; row < padded(count); row++) {
        const record = (first + Math.min(row, count - 1)) * width;
        for (let c = 0; c < width; c++) visit(block, interleaved(row, c, width), record + c);
      }
      first += count;
    }
  }
}

/** Gives a number for each item of a range. */
export type Source = (item: number) => number;

/** Fixed numbers for each item of a range. A column that never varies becomes a constant, and takes no memory. */
export function tabulate(
  heap: Heap,
  range: Range,
  sources: readonly Source[],
  precision: "double" | "single" = "double",
): Scalar[] {
  const varying = sources.filter((source) => varies(range, source));
  const bytes = precision === "double" ? 8 : 4;
  const length = varying.length * padded(range.count);
  const address = heap.allocate(bytes * length);
  // Single precision spans only 1e-38 to 1e38, so it holds multiples of a unit that suits the column.
  const units = varying.map((source) => (precision === "double" ? 1 : unitOf(range, source)));
  const target = precision === "double" ? heap.float64(address, length) : heap.float32(address, length);
  fill(target, range, varying, units);
  return sources.map((source) => {
    const c = varying.indexOf(source);
    if (c < 0) return toScalar(precision === "double" ? source(range.start) : rounded(source(range.start)));
    const column = { range, address: address + 2 * bytes * c, rowBytes: bytes * varying.length };
    return new Place(
      precision === "double" ? { kind: "column", ...column } : { kind: "compact", unit: units[c], ...column },
    );
  });
}

/** Fixed item numbers for each item of a range, such as a face's two cells. */
export function tabulateIndices(heap: Heap, range: Range, sources: readonly Source[]): Index[] {
  const length = sources.length * padded(range.count);
  const address = heap.allocate(4 * length);
  fill(heap.int32(address, length), range, sources, []);
  return sources.map((_, c) => ({ kind: "stored", range, address: address + 8 * c, rowBytes: 4 * sources.length }));
}

const padded = (count: number): number => count + (count & 1);
const interleaved = (row: number, column: number, width: number): number => (row & ~1) * width + 2 * column + (row & 1);

/** To 24 binary digits, at any size. */
function rounded(value: number): number {
  const unit = 2 ** Math.round(Math.log2(Math.abs(value)));
  return value && Math.fround(value / unit) * unit;
}

function varies({ start, count }: Range, source: Source): boolean {
  const first = source(start);
  for (let item = start + 1; item < start + count; item++) if (source(item) !== first) return true;
  return false;
}

/** 1 where that will do, which saves a multiplication; otherwise a power of two near the column's values. */
function unitOf({ start, count }: Range, source: Source): number {
  let size = 0;
  for (let row = 0; row < count; row += Math.ceil(count / 100)) size = Math.max(size, Math.abs(source(start + row)));
  return size === 0 || (size > 1e-20 && size < 1e20) ? 1 : 2 ** Math.round(Math.log2(size));
}

function fill(
  target: Float64Array | Float32Array | Int32Array,
  { start, count }: Range,
  sources: readonly Source[],
  units: readonly number[],
): void {
  for (let row = 0; row < padded(count); row++) {
    const item = start + Math.min(row, count - 1);
    for (let c = 0; c < sources.length; c++) {
      target[interleaved(row, c, sources.length)] = sources[c](item) / (units[c] ?? 1);
    }
  }
}
