import { closeSync, openSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { accessing, requireFile } from "../mesh/files.ts";

/** Writes under another name first, so that a reader, a crash or a full disk finds the old file or the whole new one. */
export function writeAtomically(path: string, pieces: Iterable<string | NodeJS.ArrayBufferView>): void {
  const draft = `${path}.part`;
  const descriptor = openSync(draft, "w");
  try {
    try {
      for (const piece of pieces) writeFileSync(descriptor, piece);
    } finally {
      closeSync(descriptor);
    }
    renameSync(draft, path);
  } catch (error) {
    rmSync(draft, { force: true });
    throw error;
  }
}

export function readBytes(path: string): Buffer {
  requireFile(path);
  return accessing(() => readFileSync(path));
}
