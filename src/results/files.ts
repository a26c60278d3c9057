import { closeSync, openSync, readFileSync, renameSync, rmSync, writeFileSync, writeSync } from "node:fs";
import { accessing, requireFile } from "../mesh/files.ts";

/** Bytes for a given place in a file. Other pieces follow one another from its start. */
export interface Placed {
  readonly position: number;
  readonly values: NodeJS.ArrayBufferView;
}

export type Piece = string | NodeJS.ArrayBufferView | Placed;

function writePiece(descriptor: number, piece: Piece): void {
  if (typeof piece === "string" || ArrayBuffer.isView(piece)) {
    writeFileSync(descriptor, piece);
    return;
  }
  const { position, values } = piece;
  for (let done = 0; done < values.byteLength; ) {
    done += writeSync(descriptor, values, done, values.byteLength - done, position + done);
  }
}

/** Writes under another name first, so that a reader, a crash or a full disk finds the old file or the whole new one. */
export function writeAtomically(path: string, pieces: Iterable<Piece>): void {
  const temporary = `${path}.part`;
  const descriptor = openSync(temporary, "w");
  try {
    try {
      for (const piece of pieces) writePiece(descriptor, piece);
    } finally {
      closeSync(descriptor);
    }
    renameSync(temporary, path);
  } catch (error) {
    rmSync(temporary, { force: true });
    throw error;
  }
}

export function readBytes(path: string): Buffer {
  requireFile(path);
  return accessing(() => readFileSync(path));
}
