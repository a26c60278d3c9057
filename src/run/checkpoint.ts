// A checkpoint file: "POISE CHECKPOINT 1\n", the length of a JSON text as four bytes, the text, the bytes of the
// typed arrays that it mentions, in order, and the SHA-256 of all that. Numbers are little-endian.
import { createHash } from "node:crypto";
import { closeSync, fsyncSync, openSync, renameSync } from "node:fs";
import { InputError } from "../base/errors.ts";
import { blaming } from "../mesh/wording.ts";
import { readBytes, writeAtomically } from "../results/files.ts";

export const CHECKPOINT_SIGNATURE = "POISE CHECKPOINT ";
const VERSION = 1;
const DIGEST_BYTES = 32;
const ARRAYS = { Float64Array, Float32Array, Int32Array, Uint32Array, Uint8Array };

/** What JSON has no spelling for. */
type Token = { $number: string } | { $array: keyof typeof ARRAYS; bytes: number };

function digestOf(pieces: readonly Uint8Array[]): Buffer {
  return pieces.reduce((hash, piece) => hash.update(piece), createHash("sha256")).digest();
}

/** The pieces of a file that holds a tree of plain values and typed arrays, bit for bit. */
export function encodeCheckpoint(tree: unknown): Uint8Array[] {
  const arrays: Uint8Array[] = [];
  const json = JSON.stringify(tree, function (this: Record<string, unknown>, key, value): unknown {
    const original = this[key];
    if (Object.is(original, -0)) return { $number: "-0" };
    if (typeof original === "number" && !Number.isFinite(original)) return { $number: String(original) };
    if (!ArrayBuffer.isView(original)) return value;
    const type = Object.values(ARRAYS).find((known) => original instanceof known);
    if (!type) throw new TypeError(`a checkpoint cannot hold a ${original.constructor.name}`);
    arrays.push(new Uint8Array(original.buffer, original.byteOffset, original.byteLength));
    return { $array: type.name, bytes: original.byteLength };
  });
  const [text, length] = [Buffer.from(json), Buffer.alloc(4)];
  length.writeUInt32LE(text.length);
  const pieces = [Buffer.from(`${CHECKPOINT_SIGNATURE}${VERSION}\n`), length, text, ...arrays];
  return [...pieces, digestOf(pieces)];
}

export function decodeCheckpoint(bytes: Buffer): unknown {
  const [title, version] = new RegExp(`^${CHECKPOINT_SIGNATURE}(\\d+)\n`).exec(bytes.toString("latin1", 0, 32)) ?? [];
  if (!title) throw new InputError("it is not a checkpoint, or its start is damaged");
  if (Number(version) !== VERSION) {
    throw new InputError(`it is a checkpoint of version ${version}, and this Poise reads version ${VERSION}`);
  }
  if (!digestOf([bytes.subarray(0, -DIGEST_BYTES)]).equals(bytes.subarray(-DIGEST_BYTES))) {
    throw new InputError("the checkpoint is cut short or damaged: its checksum does not match");
  }
  const start = title.length + 4;
  let next = start + bytes.readUInt32LE(title.length);
  return JSON.parse(bytes.toString("utf8", start, next), (_, value: Token) => {
    if (typeof value !== "object" || value === null) return value;
    if ("$number" in value) return Number(value.$number);
    if (!("$array" in value)) return value;
    const aligned = new Uint8Array(bytes.subarray(next, next + value.bytes));
    next += value.bytes;
    return new ARRAYS[value.$array](aligned.buffer);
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
  renameSync(target, path);
}

export function readCheckpoint(path: string): unknown {
  return blaming(path, () => decodeCheckpoint(readBytes(path)));
}
