import { closeSync, openSync, readFileSync, rmSync, writeFileSync, writeSync } from "node:fs";
import { accessing, replaceFile, requireFile } from "../mesh/files.ts";

/** Bytes for a given place in a file. Other pieces follow one another from its start. */
export interface Placed {
  readonly position: number;
  readonly values: ArrayBufferView;
}

export type Piece = string | ArrayBufferView | Placed;

function writePiece(descriptor: number, piece: Piece): void {
  if (typeof piece === "string" || ArrayBuffer.isView(piece)) {
    writeFileSync(descriptor, piece as string | DataView);
    return;
  }
  const { position, values } = piece;
  for (let done = 0; done < values.byteLength; ) {
    done += writeSync(descriptor, values as DataView, done, values.byteLength - done, position + done);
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
    replaceFile(temporary, path);
  } catch (error) {
    rmSync(temporary, { force: true });
    throw error;
  }
}

/** Writes text into a file from a position on, in one call. */
export function overwrite(path: string, position: number, text: string): void {
  const descriptor = openSync(path, "r+");
  try {
    writePiece(descriptor, { position, values: Buffer.from(text) });
  } finally {
    closeSync(descriptor);
  }
}

/** @internal */
export function readBytes(path: string): Buffer {
  requireFile(path);
  return accessing(() => readFileSync(path));
}
