import { InputError } from "../../base/errors.ts";
import { markedEncoding } from "../../base/text.ts";

/** A file's bytes, from wherever they come. */
export interface ByteSource {
  readonly size: number;
  /** Copies bytes from `position` on into `target`, and returns how many: 0 only at the end. */
  read(target: Uint8Array, position: number): number;
}

export function sourceOf(bytes: Uint8Array): ByteSource {
  return {
    size: bytes.length,
    read: (target, position) => {
      const part = bytes.subarray(position, position + target.length);
      target.set(part);
      return part.length;
    },
  };
}

type NextBytes = (target: Uint8Array) => number;

/** Hands out the file piece by piece, as UTF-8 if it is UTF-16, and without a byte-order mark. */
function streamOf(source: ByteSource): NextBytes {
  const head = new Uint8Array(32);
  const encoding = markedEncoding(head.subarray(0, source.read(head, 0)));
  let position = encoding === "utf-8" ? 3 : 0;
  const next: NextBytes = (target) => {
    const count = source.read(target, position);
    position += count;
    return count;
  };
  if (encoding === undefined || encoding === "utf-8") return next;
  if (encoding.startsWith("utf-32")) throw new InputError("the file is in UTF-32. Save it as UTF-8");
  const decoder = new TextDecoder(encoding);
  return (target) => {
    // Two bytes become at most three, so half the room is safe to read.
    const raw = new Uint8Array(target.length >> 1);
    for (let count = next(raw); count > 0; count = next(raw)) {
      const text = decoder.decode(raw.subarray(0, count), { stream: true });
      if (text !== "") return new TextEncoder().encodeInto(text, target).written;
    }
    return 0;
  };
}

const WINDOW = 1 << 18;

/** A window that slides over a file, so that no more than a small part of it is ever in memory. */
export class ByteWindow {
  /** The bytes from `at` up to `end` are unread. A zero follows them, which stops any scan for digits or spaces. */
  readonly bytes: Uint8Array = new Uint8Array(WINDOW + 1);
  readonly view: DataView = new DataView(this.bytes.buffer);
  at: number = 0;
  end: number = 0;
  line: number = 1;
  /** In a binary file lines mean nothing, and places are given in bytes. */
  isBinary: boolean = false;
  section: string = "";
  private passed: number = 0;
  private readonly size: number;
  private readonly next: NextBytes;

  constructor(source: ByteSource) {
    this.size = source.size;
    this.next = streamOf(source);
  }

  /** No more than this many bytes are left. */
  get remaining(): number {
    return this.size - this.passed - this.at;
  }

  /** Brings a few bytes into the window, and says whether the file has that many left. */
  has(count: number): boolean {
    return this.at + count <= this.end || this.slide(count);
  }

  private slide(count: number): boolean {
    this.bytes.copyWithin(0, this.at, this.end);
    this.passed += this.at;
    this.end -= this.at;
    this.at = 0;
    while (this.end < count) {
      const added = this.next(this.bytes.subarray(this.end, WINDOW));
      if (added === 0) break;
      this.end += added;
    }
    this.bytes[this.end] = 0;
    return this.end >= count;
  }

  fail(cause: string): never {
    const place = this.isBinary ? `byte ${this.passed + this.at}` : `line ${this.line}`;
    throw new InputError(`${place}${this.section && `, in $${this.section}`}: ${cause}`);
  }

  failTruncated(expected: string): never {
    this.fail(`the file ends where ${expected} should be. It is truncated`);
  }
}
