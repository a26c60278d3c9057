import { InputError } from "../base/errors.ts";
import type { BuiltMesh } from "./build/build.ts";
import { readMshFile, requireFile } from "./files.ts";
import { blaming } from "./wording.ts";

export interface ReadOptions {
  /** Multiplies all coordinates. */
  readonly scale?: number;
  /** For CAD: the largest cell size, in the units of the result. */
  readonly size?: number;
  /** For flat CAD: quadrilaterals in place of triangles. */
  readonly quads?: boolean;
  /** For CAD: the folder in which meshes are kept for reuse, or false to keep none. */
  readonly cache?: string | false;
}

export function readMesh(path: string, options: ReadOptions = {}): BuiltMesh {
  return blaming(path, () => {
    const { scale = 1 } = options;
    if (!(scale > 0 && scale < Infinity)) throw new InputError(`scale must be a positive number, not ${scale}`);
    requireFile(path);
    return readMshFile(path, scale);
  });
}
