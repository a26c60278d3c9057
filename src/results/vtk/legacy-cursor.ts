import { InputError } from "../../base/errors.ts";
import { unknownName } from "../../base/suggest.ts";
import { bytesPer, type NumberType, scanNumbers, unpackNumbers } from "../numbers.ts";

/** As VTK writes them on 64-bit Unix. Its own identifiers it writes as int. */
const TYPES: ReadonlyMap<string, NumberType> = new Map([
  ["float", "Float32"],
  ["double", "Float64"],
  ["char", "Int8"],
  ["signed_char", "Int8"],
  ["unsigned_char", "UInt8"],
  ["short", "Int16"],
  ["unsigned_short", "UInt16"],
  ["int", "Int32"],
  ["unsigned_int", "UInt32"],
  ["long", "Int64"],
  ["unsigned_long", "UInt64"],
  ["vtkidtype", "Int32"],
  ["vtktypeint32", "Int32"],
  ["vtktypeint64", "Int64"],
  ["vtktypeuint64", "UInt64"],
]);
const LONGEST_LINE = 1024;

export function wholeNumber(word: string | undefined): number {
  if (word !== undefined && /^\d{1,10}$/.test(word)) return Number(word);
  throw new InputError(`found ${JSON.stringify(word?.slice(0, 30) ?? "")} where a count is due`);
}

/** Moves through a legacy VTK file: lines of keywords, with numbers as text or big-endian binary between them. */
export class Cursor {
  isBinary = false;
  readonly #bytes: Buffer;
  #at = 0;
  /** Of the array read last. */
  #components = 1;

  constructor(bytes: Buffer) {
    this.#bytes = bytes;
  }

  get atEnd(): boolean {
    return this.#at >= this.#bytes.length;
  }

  line(): string {
    const [start, newline] = [this.#at, this.#bytes.indexOf("\n", this.#at)];
    this.#at = newline < 0 ? this.#bytes.length : newline + 1;
    return this.#bytes.toString("utf8", start, Math.min(this.#at, start + LONGEST_LINE)).trim();
  }

  /** The words of the next line that has any, or none at the end. Blocks of metadata are passed over. */
  words(): string[] {
    while (!this.atEnd) {
      const line = this.line();
      if (line === "METADATA") this.#skipMetadata();
      else if (line) return line.split(/\s+/);
    }
    return [];
  }

  /** The next line's words if it starts with this keyword; otherwise nothing is consumed. */
  optional(keyword: string): string[] | undefined {
    const start = this.#at;
    const words = this.words();
    if (words[0]?.toUpperCase() === keyword) return words;
    this.#at = start;
    return undefined;
  }

  numbers(tuples: number, typeName: string = "", components: number = 1): Float64Array {
    const count = tuples * components;
    this.#components = components;
    const type = TYPES.get(typeName.toLowerCase());
    if (!type) throw new InputError(unknownName("type", typeName, [...TYPES.keys()]));
    if (this.isBinary) {
      const values = unpackNumbers(this.#bytes.subarray(this.#at), type, count, true);
      this.#at += count * bytesPer(type);
      return values;
    }
    const { values, end } = scanNumbers(this.#bytes, this.#at, count);
    this.#at = end;
    return values;
  }

  /** In binary each has its length first, in 8, 4, 2 or 1 bytes as the top two bits say. */
  skipStrings(count: number): void {
    for (let i = 0; i < count && !this.atEnd; i++) {
      if (!this.isBinary) {
        this.line();
        continue;
      }
      const [first, ...rest] = this.#bytes.subarray(this.#at, this.#at + (8 >> (this.#bytes[this.#at] >> 6)));
      this.#at += 1 + rest.length + rest.reduce((length, byte) => 256 * length + byte, first & 0x3f);
    }
  }

  /** A block ends at a blank line, but a component with no name is a blank line too. */
  #skipMetadata(): void {
    for (let line = this.line(); line; line = this.line()) {
      if (line === "COMPONENT_NAMES") for (let c = 0; c < this.#components && !this.atEnd; c++) this.line();
    }
  }
}
