import { constantValue, type Scalar } from "../formula/scalar.ts";
import { each, leaves } from "../formula/tree.ts";
import type { Heap } from "./heap.ts";
import { ABSENT, type Index, interleaved, type Location, Place, padded, type Range, unitFor } from "./place.ts";

function places<T>(shape: T, locate: (component: number) => Location): T {
  let component = 0;
  return each([shape], (leaf) => (leaf === ABSENT ? leaf : new Place(locate(component++))));
}

const stored = (shape: unknown): Scalar[] => leaves(shape).filter((leaf) => leaf !== ABSENT);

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

export interface Records<T> {
  at(index: Index): T;
}

/** One record of doubles for each item, shaped like `shape`. Any item may read any record. */
export class Field<T> implements Records<T> {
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
    this.width = stored(shape).length;
    this.values = heap.float64(address ?? heap.allocate(8 * this.width * count), this.width * count);
  }

  at(index: Index): T {
    const [address, rowBytes] = [this.values.byteOffset, 8 * this.width];
    return places(this.shape, (c) => ({ kind: "record", address: address + 8 * c, rowBytes, index }));
  }

  read(): Float64Array {
    return this.values.slice();
  }

  write(records: Float64Array): void {
    this.values.set(records);
  }
}

/** A field that starts with the given records. */
export function fieldOf<T>(heap: Heap, shape: T, records: ArrayLike<number>): Field<T> {
  const field = new Field(heap, records.length / stored(shape).length, shape);
  field.values.set(records);
  return field;
}

/** A field at half the size, for what needs only seven digits. `sizes` holds a typical size for each number. */
export class CompactField<T> implements Records<T> {
  readonly #address: number;
  readonly #units: readonly number[];

  constructor(
    heap: Heap,
    count: number,
    readonly sizes: T,
  ) {
    this.#units = stored(sizes).map((size) => unitFor(constantValue(size) as number));
    this.#address = heap.allocate(4 * this.#units.length * count);
  }

  at(index: Index): T {
    const [address, units, rowBytes] = [this.#address, this.#units, 4 * this.#units.length];
    return places(this.sizes, (c) => ({ kind: "record", address: address + 4 * c, rowBytes, index, unit: units[c] }));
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
    this.width = stored(shape).length;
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
    this.#eachEntry((block, inBlock, inRecords) => {
      records[inRecords] = block[inBlock];
    });
    return records;
  }

  write(records: Float64Array): void {
    this.#eachEntry((block, inBlock, inRecords) => {
      block[inBlock] = records[inRecords];
    });
  }

  copy(from: Table<T>): void {
    for (const [range, block] of this.#blocks) block.set(from.#blocks.get(range) as Float64Array);
  }

  fill(value: number): void {
    for (const block of this.#blocks.values()) block.fill(value);
  }

  #eachEntry(visit: (block: Float64Array, inBlock: number, inRecords: number) => void): void {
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
