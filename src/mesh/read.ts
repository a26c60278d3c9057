import { extname } from "node:path";
import { InputError } from "../base/errors.ts";
import type { BuiltMesh } from "./build/build.ts";
import { CAD_FORMATS } from "./cad/formats.ts";
import { type CadOptions, meshCad } from "./cad/mesher.ts";
import { requireFile } from "./files.ts";
import { readMshFile } from "./msh/file.ts";
import { withContext } from "./wording.ts";

export interface ReadOptions extends CadOptions {
  /** Multiplies all coordinates. */
  readonly scale?: number;
}

/**
 * Reads a Gmsh mesh, or has Gmsh mesh a STEP, IGES, BREP or STL file or a .geo script. A script is a program and can
 * run any command. Whatever is wrong with the file is an `InputError` that names it.
 */
export function readMesh(path: string, options: ReadOptions = {}): BuiltMesh {
  return withContext(path, () => {
    const { scale = 1, size, quads } = options;
    for (const [name, value] of Object.entries({ scale, size })) {
      if (value === undefined || (Number.isFinite(value) && value > 0)) continue;
      throw new InputError(`${name} must be a positive number, not ${value}`);
    }
    requireFile(path);
    const format = CAD_FORMATS.get(extname(path).toLowerCase());
    if (format) return meshCad(path, format, options, scale);
    const built = readMshFile(path, scale, options);
    if (size !== undefined || quads)
      built.notes.push("ignored size and quads, which are for CAD: this file is a mesh already");
    return built;
  });
}
