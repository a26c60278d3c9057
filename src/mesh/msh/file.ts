import { closeSync, fstatSync, openSync, readSync, writeFileSync } from "node:fs";
import type { BuiltMesh } from "../build/build.ts";
import { accessing } from "../files.ts";
import type { Mesh } from "../mesh.ts";
import { withContext } from "../wording.ts";
import { type MshOptions, parseMsh } from "./parse.ts";
import { formatMsh } from "./write.ts";

export function readMshFile(path: string, scale: number, options?: MshOptions): BuiltMesh {
  const descriptor = accessing(() => openSync(path, "r"));
  try {
    const read = (target: Uint8Array, position: number): number => {
      return accessing(() => readSync(descriptor, target, 0, target.length, position));
    };
    return parseMsh({ size: fstatSync(descriptor).size, read }, scale, options);
  } finally {
    closeSync(descriptor);
  }
}

/** Writes a mesh as an MSH 2.2 file, with its patches as physical groups. */
export function writeMshFile(path: string, mesh: Mesh): void {
  const descriptor = withContext(path, () => accessing(() => openSync(path, "w")));
  try {
    for (const piece of formatMsh(mesh)) writeFileSync(descriptor, piece);
  } finally {
    closeSync(descriptor);
  }
}
