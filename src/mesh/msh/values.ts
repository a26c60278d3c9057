import { decodeText } from "../../base/text.ts";
import type { ByteWindow } from "./bytes.ts";

/** The numbers of a section, in text or binary. `what` names the value in case it is not there. */
export interface Values {
  int(what: string): number;
  /** A count or tag that the format stores as `size_t`. */
  size(what: string): number;
  real(what: string): number;
  /** In text, the values between these two calls must make up one line, whose end is passed. */
  beginRecord(): void;
  endRecord(): void;
}

const [LINE_FEED, RETURN, SPACE, MINUS, POINT, ZERO] = Array.from("\n\r -.0", (character) => character.charCodeAt(0));
const LONGEST_WORD = 128;
const LONGEST_LINE = 4096;
/** All that a double holds exactly. */
const POWERS_OF_TEN = Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));
const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?$/;

const isBlank = (byte: number): boolean => byte === SPACE || (byte >= 9 && byte <= RETURN);

/** Something found in a file, made safe and short enough for a message. */
export const quoted = (found: string): string => JSON.stringify(found.length > 40 ? `${found.slice(0, 40)}...` : found);

export class TextValues implements Values {
  private readonly file: ByteWindow;
  private inRecord: boolean = false;

  constructor(file: ByteWindow) {
    this.file = file;
  }

  /** Passes one byte and counts lines, which may end in LF, CRLF or CR. */
  private advance(): void {
    const { file } = this;
    file.has(2);
    const byte = file.bytes[file.at++];
    if (byte === LINE_FEED || (byte === RETURN && file.bytes[file.at] !== LINE_FEED)) file.line++;
  }

  private atLineEnd(): boolean {
    const { file } = this;
    return !file.has(1) || file.bytes[file.at] === LINE_FEED || file.bytes[file.at] === RETURN;
  }

  /** Moves to the next word, or in a record at most to the end of the line. The whole word is then in the window. */
  private skipBlanks(): void {
    const { file } = this;
    while (file.has(1) && isBlank(file.bytes[file.at]) && !(this.inRecord && this.atLineEnd())) this.advance();
    file.has(LONGEST_WORD);
  }

  /** The same, with a short cut for the usual single space. Returns where the word starts. */
  private startWord(): number {
    const { file } = this;
    if (file.bytes[file.at] === SPACE) file.at++;
    if (file.bytes[file.at] <= SPACE || file.at + LONGEST_WORD > file.end) this.skipBlanks();
    return file.at;
  }

  /** The next run of characters without a blank. It is empty at the end of the file, or of a record's line. */
  word(): string {
    this.skipBlanks();
    const { file } = this;
    const last = Math.min(file.end, file.at + LONGEST_WORD);
    let word = "";
    while (file.at < last && !isBlank(file.bytes[file.at])) word += String.fromCharCode(file.bytes[file.at++]);
    return word;
  }

  /** What is left of the line. Its end is not passed. */
  restOfLine(): Uint8Array {
    const { file } = this;
    const bytes: number[] = [];
    while (!this.atLineEnd()) {
      if (bytes.push(file.bytes[file.at++]) > LONGEST_LINE) file.fail(`the line is longer than ${LONGEST_LINE} bytes`);
    }
    return Uint8Array.from(bytes);
  }

  /** Passes the end of the line and no more, since binary data may follow. */
  nextLine(): void {
    const { file } = this;
    while (!this.atLineEnd()) file.at++;
    for (const byte of [RETURN, LINE_FEED]) if (file.has(1) && file.bytes[file.at] === byte) this.advance();
  }

  /** Passes everything, text or binary, up to and including a word. */
  skipPast(word: string): void {
    const { file } = this;
    const wanted = Array.from(word, (character) => character.charCodeAt(0));
    for (; file.has(wanted.length); this.advance()) {
      if (file.bytes[file.at] !== wanted[0] || wanted.some((byte, k) => file.bytes[file.at + k] !== byte)) continue;
      file.at += wanted.length;
      if (!file.has(1) || isBlank(file.bytes[file.at])) return;
    }
    file.failTruncated(quoted(word));
  }

  /** Complains of the word just read. */
  reject(found: string, expected: string): never {
    const { file } = this;
    if (!file.has(1)) file.failTruncated(expected);
    if (found === "") file.fail(`the line ends where ${expected} should be`);
    return file.fail(
      `expected ${expected}, found ${quoted(decodeText(Uint8Array.from(found, (c) => c.charCodeAt(0))))}`,
    );
  }

  /** Passes a run of digits, and returns `value` with them appended. */
  private appendDigits(value: number): number {
    const { bytes } = this.file;
    let { at } = this.file;
    for (let digit = bytes[at] - ZERO; digit >= 0 && digit <= 9; digit = bytes[++at] - ZERO) value = 10 * value + digit;
    this.file.at = at;
    return value;
  }

  int(what: string): number {
    const { file } = this;
    const start = this.startWord();
    const first = file.bytes[start] === MINUS ? ++file.at : start;
    const value = this.appendDigits(0);
    if (file.at > first && value <= Number.MAX_SAFE_INTEGER && isBlank(file.bytes[file.at]))
      return first > start ? -value : value;
    file.at = start;
    return this.reject(this.word(), what);
  }

  size(what: string): number {
    const value = this.int(what);
    return value < 0 ? this.reject(String(value), what) : value;
  }

  real(what: string): number {
    const { file } = this;
    const start = this.startWord();
    const first = file.bytes[start] === MINUS ? ++file.at : start;
    const whole = this.appendDigits(0);
    const hasDigits = file.at > first;
    const fraction = file.bytes[file.at] === POINT ? ++file.at : file.at;
    const mantissa = this.appendDigits(whole);
    const decimals = file.at - fraction;
    // Dividing two numbers that are exact rounds correctly. Exponents and longer mantissas go the slow way.
    if (
      hasDigits &&
      isBlank(file.bytes[file.at]) &&
      mantissa <= Number.MAX_SAFE_INTEGER &&
      decimals < POWERS_OF_TEN.length
    ) {
      return (first > start ? -mantissa : mantissa) / POWERS_OF_TEN[decimals];
    }
    file.at = start;
    const word = this.word();
    return DECIMAL.test(word) && word.length < LONGEST_WORD ? Number(word) : this.reject(word, what);
  }

  beginRecord(): void {
    this.startWord();
    this.inRecord = true;
  }

  endRecord(): void {
    const { file } = this;
    if (file.bytes[file.at] === SPACE) file.at++;
    if (file.bytes[file.at] === LINE_FEED) {
      file.at++;
      file.line++;
    } else {
      const extra = this.word();
      if (extra !== "") this.reject(extra, "the end of the line");
      this.nextLine();
    }
    this.inRecord = false;
  }
}

export class BinaryValues implements Values {
  private readonly file: ByteWindow;
  private readonly littleEndian: boolean;
  private readonly sizeBytes: number;

  /** Reads the integer 1 with which a binary file shows its byte order. */
  constructor(file: ByteWindow, sizeBytes: number) {
    this.file = file;
    this.sizeBytes = sizeBytes;
    const at = this.take(4, "the byte-order mark");
    this.littleEndian = file.bytes[at] === 1;
    if (file.view.getInt32(at, this.littleEndian) !== 1) {
      file.fail("the header says binary, but the integer 1 does not follow it. Was the file converted as text?");
    }
  }

  private take(count: number, what: string): number {
    const { file } = this;
    if (!file.has(count)) file.failTruncated(what);
    file.at += count;
    return file.at - count;
  }

  int(what: string): number {
    return this.file.view.getInt32(this.take(4, what), this.littleEndian);
  }

  size(what: string): number {
    const { file, littleEndian } = this;
    const at = this.take(this.sizeBytes, what);
    if (this.sizeBytes === 4) return file.view.getUint32(at, littleEndian);
    const low = file.view.getUint32(littleEndian ? at : at + 4, littleEndian);
    const high = file.view.getUint32(littleEndian ? at + 4 : at, littleEndian);
    if (high >= 2 ** 21) file.fail(`expected ${what}, found a number far too large to be one`);
    return high === 0 ? low : high * 2 ** 32 + low;
  }

  real(what: string): number {
    return this.file.view.getFloat64(this.take(8, what), this.littleEndian);
  }

  beginRecord(): void {}

  endRecord(): void {}
}
