import { closeSync, fstatSync, openSync, readSync, statSync, writeFileSync } from "node:fs";
import { InputError } from "../base/errors.ts";
import type { BuiltMesh } from "./build/build.ts";
import type { Screen } from "./census.ts";
import type { Mesh } from "./mesh.ts";
import { parseMsh } from "./msh/parse.ts";
import { formatMsh } from "./msh/write.ts";
import { blaming } from "./wording.ts";

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file or folder",
  ENOTDIR: "there is no such file or folder",
  EACCES: "permission is denied",
};

/** Runs `work`, and reports a failure of the file system as a fault of the input. */
export function accessing<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw code ? new InputError(CAUSES[code] ?? message) : error;
  }
}

/** Opening a pipe or a device could block for ever. */
export function requireFile(path: string): void {
  const status = accessing(() => statSync(path));
  if (!status.isFile())
    throw new InputError(`it is ${status.isDirectory() ? "a folder" : "a pipe or device"}, not a file`);
}

export function readMshFile(path: string, scale: number, screen?: Screen): BuiltMesh {
  const descriptor = accessing(() => openSync(path, "r"));
  try {
    const read = (target: Uint8Array, position: number): number => {
      return accessing(() => readSync(descriptor, target, 0, target.length, position));
    };
    return parseMsh({ size: fstatSync(descriptor).size, read }, scale, screen);
  } finally {
    closeSync(descriptor);
  }
}

/** Writes a mesh as an MSH 2.2 file, with its patches as physical groups. */
export function writeMshFile(path: string, mesh: Mesh): void {
  const descriptor = blaming(path, () => accessing(() => openSync(path, "w")));
  try {
    for (const piece of formatMsh(mesh)) writeFileSync(descriptor, piece);
  } finally {
    closeSync(descriptor);
  }
}
