// A checkpoint file: "POISE CHECKPOINT 1\n", the length of a JSON text as four bytes, the text, the bytes of the
// typed arrays that it mentions, in order, and the SHA-256 of all that. Numbers are little-endian.

import { createHash } from "node:crypto";
import { closeSync, fstatSync, fsyncSync, openSync, readSync } from "node:fs";
import { InputError } from "../base/errors.ts";
import { accessing, replaceFile, requireFile } from "../mesh/files.ts";
import { withContext } from "../mesh/wording.ts";
import { writeAtomically } from "../results/files.ts";

export const CHECKPOINT_SIGNATURE = "POISE CHECKPOINT ";
const VERSION = 1;
const DIGEST_BYTES = 32;
const BLOCK_BYTES = 2 ** 22;
const ARRAYS = { Float64Array, Float32Array, Int32Array, Uint32Array, Uint8Array };

type ArrayType = (typeof ARRAYS)[keyof typeof ARRAYS];
export type Numbers = InstanceType<ArrayType>;

/** What JSON has no spelling for. */
type Token = { $number: string } | { $array: keyof typeof ARRAYS; bytes: number };

/** An array that is written as its slices come, and is never whole in memory. */
export class Stream {
  constructor(
    readonly type: ArrayType,
    readonly length: number,
    readonly slices: Iterable<NodeJS.ArrayBufferView>,
  ) {}
}

function streamOf(array: ArrayBufferView): Stream {
  const type = Object.values(ARRAYS).find((known) => array instanceof known);
  if (!type) throw new TypeError(`a checkpoint cannot hold a ${array.constructor.name}`);
  return new Stream(type, (array as Numbers).length, [array as Numbers]);
}

/** The pieces of a file that holds a tree of plain values, typed arrays and streams, bit for bit. */
export function* encodeCheckpoint(tree: unknown): Generator<NodeJS.ArrayBufferView> {
  const streams: Stream[] = [];
  const json = JSON.stringify(tree, function (this: Record<string, unknown>, key, value): unknown {
    const original = this[key];
    if (Object.is(original, -0)) return { $number: "-0" };
    if (typeof original === "number" && !Number.isFinite(original)) return { $number: String(original) };
    const stream = ArrayBuffer.isView(original) ? streamOf(original) : original;
    if (!(stream instanceof Stream)) return value;
    streams.push(stream);
    return { $array: stream.type.name, bytes: stream.length * stream.type.BYTES_PER_ELEMENT };
  });
  const [text, length, hash] = [Buffer.from(json), Buffer.alloc(4), createHash("sha256")];
  length.writeUInt32LE(text.length);
  const head = [Buffer.from(`${CHECKPOINT_SIGNATURE}${VERSION}\n`), length, text];
  for (const pieces of [head, ...streams.map(({ slices }) => slices)]) {
    for (const piece of pieces) {
      hash.update(piece);
      yield piece;
    }
  }
  yield hash.digest();
}

/** A file or a buffer. `copy` fills the target from a position on, as far as there are bytes. */
interface Source {
  readonly length: number;
  copy(target: Uint8Array, at: number, position: number): unknown;
}

/** An array that is still in the file. */
export interface Stored {
  readonly length: number;
  slice(from: number, to: number): Numbers;
}

export interface Reading {
  /** Off where another rank checks the same file. */
  readonly verify?: boolean;
  /** What to put in the tree for an array, given the object that holds it; by default all of it. */
  take?(array: Stored, holder: object): Numbers;
}

export function decodeCheckpoint(source: Source, { verify = true, take }: Reading = {}): unknown {
  const read = (from: number, to: number): Buffer<ArrayBuffer> => {
    const bytes = Buffer.alloc(Math.max(0, Math.min(to, source.length) - from));
    if (bytes.length > 0) source.copy(bytes, 0, from);
    return bytes;
  };
  const [title, version] = new RegExp(`^${CHECKPOINT_SIGNATURE}(\\d+)\n`).exec(read(0, 32).toString("latin1")) ?? [];
  if (!title) throw new InputError("it is not a checkpoint, or its start is damaged");
  if (Number(version) !== VERSION) {
    throw new InputError(`it is a checkpoint of version ${version}, and this Poise reads version ${VERSION}`);
  }
  if (verify) {
    const [hash, end] = [createHash("sha256"), Math.max(0, source.length - DIGEST_BYTES)];
    for (let at = 0; at < end; at += BLOCK_BYTES) hash.update(read(at, Math.min(at + BLOCK_BYTES, end)));
    if (!hash.digest().equals(read(end, source.length))) {
      throw new InputError("the checkpoint is cut short or damaged: its checksum does not match");
    }
  }
  const start = title.length + 4;
  let next = start + read(title.length, start).readUInt32LE();
  return JSON.parse(read(start, next).toString(), function (this: object, _, value: Token) {
    if (typeof value !== "object" || value === null) return value;
    if ("$number" in value) return Number(value.$number);
    if (!("$array" in value)) return value;
    const [type, first] = [ARRAYS[value.$array], next];
    const length = value.bytes / type.BYTES_PER_ELEMENT;
    const place = (item: number): number => first + type.BYTES_PER_ELEMENT * Math.min(item, length);
    const slice = (from: number, to: number): Numbers => new type(read(place(from), place(to)).buffer);
    next += value.bytes;
    return take ? take({ length, slice }, this) : slice(0, length);
  });
}

/** `durable` waits until the new file is on the disk before the old one goes, so that it outlasts a power cut. */
export function writeCheckpoint(path: string, tree: unknown, durable: boolean): void {
  const target = durable ? `${path}.new` : path;
  writeAtomically(target, encodeCheckpoint(tree));
  if (!durable) return;
  const descriptor = openSync(target, "r+");
  try {
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
  replaceFile(target, path);
}

export function readCheckpoint(path: string, reading?: Reading): unknown {
  return withContext(path, () => {
    requireFile(path);
    const descriptor = accessing(() => openSync(path, "r"));
    const copy: Source["copy"] = (target, at, position) => {
      const count = accessing(() => readSync(descriptor, target, at, target.length - at, position));
      if (count > 0 && at + count < target.length) copy(target, at + count, position + count);
    };
    try {
      return decodeCheckpoint({ length: fstatSync(descriptor).size, copy }, reading);
    } finally {
      closeSync(descriptor);
    }
  });
}
