import { inflateSync } from "node:zlib";
import { InputError } from "../../base/errors.ts";

type Unpacker = (block: Buffer, largest: number) => Buffer;

/** An LZ4 block alternates literal bytes with copies of earlier output. A token holds both lengths, four bits each. */
function unpackLz4(block: Buffer, largest: number): Buffer {
  const out = Buffer.alloc(Math.min(largest, 255 * block.length));
  let [from, to] = [0, 0];
  const lengthFrom = (nibble: number): number => {
    let length = nibble;
    for (let more = nibble === 15; more; more = block[from++] === 255) length += block.readUInt8(from);
    return length;
  };
  while (true) {
    const token = block.readUInt8(from++);
    const literals = lengthFrom(token >> 4);
    to += block.copy(out, to, from, from + literals);
    from += literals;
    if (from === block.length) return out.subarray(0, to);
    const distance = block.readUInt16LE(from);
    from += 2;
    const end = to + lengthFrom(token & 15) + 4;
    if (distance === 0 || distance > to || end > out.length) throw new RangeError("a copy is out of range");
    for (; to < end; to++) out[to] = out[to - distance];
  }
}

const UNPACKERS: ReadonlyMap<string, Unpacker> = new Map([
  ["vtkZLibDataCompressor", (block, largest) => inflateSync(block, { maxOutputLength: largest })],
  ["vtkLZ4DataCompressor", unpackLz4],
]);

/** Unpacks one block, of at most `largest` bytes. */
export function decompress(compressor: string, block: Buffer, largest: number): Buffer {
  const unpack = UNPACKERS.get(compressor);
  if (!unpack)
    throw new InputError(`it is packed by ${compressor}. Save the file with ZLib or LZ4 compression, or none`);
  try {
    return unpack(block, largest);
  } catch {
    throw new InputError("its compressed data are damaged or cut short");
  }
}
