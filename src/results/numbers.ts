// Arrays of numbers as files store them.
import { InputError } from "../base/errors.ts";

export const NUMBER_TYPES = {
  Int8: Int8Array,
  UInt8: Uint8Array,
  Int16: Int16Array,
  UInt16: Uint16Array,
  Int32: Int32Array,
  UInt32: Uint32Array,
  Int64: BigInt64Array,
  UInt64: BigUint64Array,
  Float32: Float32Array,
  Float64: Float64Array,
} as const;

export type NumberType = keyof typeof NUMBER_TYPES;

export const isNumberType = (name: string): name is NumberType => Object.hasOwn(NUMBER_TYPES, name);

export const bytesPer = (type: NumberType): number => NUMBER_TYPES[type].BYTES_PER_ELEMENT;

/** The first `count` numbers in some bytes. */
export function unpackNumbers(bytes: Uint8Array, type: NumberType, count: number, bigEndian: boolean): Float64Array {
  const width = bytesPer(type);
  if (bytes.length < count * width) {
    throw new InputError(`${count * width} bytes are due, and ${bytes.length} are there: the file is cut short`);
  }
  // A copy, since a typed array must start at a multiple of its width.
  const { buffer } = new Uint8Array(bytes.subarray(0, count * width));
  if (bigEndian && width > 1) Buffer.from(buffer)[`swap${8 * width}` as "swap16" | "swap32" | "swap64"]();
  const stored = new NUMBER_TYPES[type](buffer);
  if (stored instanceof Float64Array) return stored;
  const values = new Float64Array(count);
  for (let i = 0; i < count; i++) values[i] = Number(stored[i]);
  return values;
}

const SPACE = 32;

function parseNumber(word: string): number {
  const value = Number(word);
  if (!Number.isNaN(value) || /^[-+]?nan/i.test(word)) return value;
  if (/^[-+]?inf(inity)?$/i.test(word)) return word[0] === "-" ? -Infinity : Infinity;
  throw new InputError(`found ${JSON.stringify(word.slice(0, 30))} where a number is due`);
}

/** Reads `count` numbers written as text from `start` on, and says where they end. */
export function scanNumbers(bytes: Buffer, start: number, count: number): { values: Float64Array; end: number } {
  const tooFew = (): InputError => new InputError(`there are fewer numbers than the ${count} that are due`);
  if (2 * count - 1 > bytes.length - start) throw tooFew();
  const values = new Float64Array(count);
  let end = start;
  for (let i = 0; i < count; i++) {
    while (bytes[end] <= SPACE) end++;
    const first = end;
    while (bytes[end] > SPACE) end++;
    if (end === first) throw tooFew();
    values[i] = parseNumber(bytes.toString("latin1", first, Math.min(end, first + 400)));
  }
  return { values, end };
}
