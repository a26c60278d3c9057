import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { InputError } from "../../base/errors.ts";
import { decodeText, markedEncoding } from "../../base/text.ts";
import type { BuiltMesh } from "../build/build.ts";
import { accessing } from "../files.ts";
import { readMshFile } from "../msh/file.ts";
import type { MshOptions } from "../msh/parse.ts";
import { boundsOf } from "../vector.ts";
import { showNumber, showPoint } from "../wording.ts";
import { CacheEntry, defaultCacheFolder, readsFiles } from "./cache.ts";
import type { CadFormat } from "./formats.ts";
import { runGmsh } from "./gmsh.ts";
import { checkSize, defaultSize, leastCellCounts, type ModelInfo, modelInfoScript, readModelInfo } from "./sizing.ts";

export interface CadOptions extends MshOptions {
  /** The largest cell size, in metres and after `scale`. */
  readonly size?: number;
  /** Quadrilaterals in place of triangles, in 2D. */
  readonly quads?: boolean;
  /** The folder in which meshes are kept for reuse, or false to keep none. By default `poise` in the user's cache. */
  readonly cache?: string | false;
}

/** Set after the user's script, which may have chosen otherwise. Binary keeps every digit. */
const OUTPUT_SETTINGS = "Mesh.Format = 1; Mesh.MshFileVersion = 4.1; Mesh.Binary = 1;";

/** One meshing of one file, in a scratch folder. */
class Job {
  readonly output: string;
  readonly notes: string[] = [];
  private readonly folder: string;
  private readonly format: CadFormat;
  /** The user's script, if the file is one. Its path is absolute, so it cannot be taken for a flag. */
  private readonly script: string[] = [];

  constructor(folder: string, path: string, format: CadFormat) {
    this.folder = folder;
    this.format = format;
    this.output = join(folder, "mesh.msh");
    const bytes = accessing(() => readFileSync(path));
    // Gmsh reads neither UTF-16 nor byte-order marks. A binary STL file can look like UTF-16, but holds zero bytes.
    const text = markedEncoding(bytes) && decodeText(bytes);
    const plain = text && !text.includes("\0") ? text : undefined;
    if (format.copy) {
      this.write(format.copy, plain ?? bytes);
    } else if (plain && readsFiles(plain)) {
      throw new InputError("Gmsh cannot run a script in UTF-16 or with a byte-order mark. Save it as plain UTF-8");
    } else {
      this.script.push(plain ? this.write("model.geo", plain) : resolve(path));
    }
  }

  private write(name: string, content: string | Uint8Array): string {
    writeFileSync(join(this.folder, name), content);
    return join(this.folder, name);
  }

  private run(commands: string, flags: readonly string[]): string {
    try {
      return runGmsh([...this.script, this.write("commands.geo", `${commands}\n`), ...flags], this.folder);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const hint = /No elements in volume/.test(error.message) ? ". Is the surface closed, and free of crossings?" : "";
      throw new InputError(error.message.replaceAll(join(this.folder, "/"), "") + hint);
    }
  }

  /** Finds the first way of loading the file that gives something to mesh. */
  private load(isTerrain?: boolean): { loader: string; model: ModelInfo } {
    for (const loader of this.format.loaders) {
      const model = readModelInfo(this.run(loader + modelInfoScript(this.format), ["-parse_and_exit"]));
      if (!model.isShell || (isTerrain && !this.format.copy)) return { loader, model };
    }
    throw new InputError(
      "it has surfaces but no volume: they neither close into a solid nor lie in a plane x, y or z = constant",
    );
  }

  /** `scale` takes Gmsh's coordinates to metres. */
  mesh({ size, quads, checkCapacity, isTerrain }: CadOptions, scale: number): void {
    const commands = [OUTPUT_SETTINGS];
    const flags = ["-3", "-o", this.output];
    // A script has sizes of its own.
    if (this.format.copy || size !== undefined || quads) {
      const { loader, model } = this.load(isTerrain);
      commands.unshift(loader);
      if (quads && model.dimension !== 2)
        throw new InputError(`quads are for 2D shapes, and this one is ${model.dimension}D`);
      if (quads) commands.push("Mesh.RecombineAll = 1;");
      if (size !== undefined) {
        checkSize(model, this.format, size / scale, scale);
        if (this.format.isExact) checkCapacity?.(leastCellCounts(model, size / scale, quads));
        commands.push(`Mesh.MeshSizeMax = ${size / scale};`);
        // The flag reaches a script that meshes by itself, before these commands.
        flags.push("-clmax", String(size / scale));
      } else if (this.format.copy) {
        commands.push(this.sizeByDefault(model, scale));
      }
    }
    this.run(commands.join("\n"), flags);
    if (!existsSync(this.output)) throw new InputError("Gmsh wrote no mesh. Does the script call Exit or Abort?");
  }

  private sizeByDefault(model: ModelInfo, scale: number): string {
    const size = defaultSize(model);
    const { isExact } = this.format;
    this.notes.push(
      `chose a cell size of ${showNumber(size * scale, 3)} m${isExact ? ", less where the shape bends" : ""}; set size to change it`,
    );
    return `Mesh.MeshSizeMax = ${size}; ${isExact ? `Mesh.MeshSizeMin = ${size / 5}; Mesh.MeshSizeFromCurvature = 12;` : ""}`;
  }
}

function meshAnew(path: string, format: CadFormat, options: CadOptions, scale: number, entry?: CacheEntry): BuiltMesh {
  const folder = mkdtempSync(join(resolve(tmpdir()), "poise-"));
  try {
    const job = new Job(folder, path, format);
    job.mesh(options, scale);
    const { mesh, notes } = readMshFile(job.output, scale, options);
    return { mesh, notes: [...job.notes, ...notes, ...(entry?.store(job.output, job.notes) ?? [])] };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Meshes a CAD file or a .geo script with Gmsh, or takes the mesh from the cache. The result is in metres. */
export function meshCad(path: string, format: CadFormat, options: CadOptions, userScale: number): BuiltMesh {
  const { size, quads = false, cache = defaultCacheFolder() } = options;
  const scale = userScale * (format.unit ?? 1);
  const entry = cache === false ? undefined : CacheEntry.of(cache, path, [format, size, quads, scale]);
  const { mesh, notes } = entry?.load(scale, options.isTerrain) ?? meshAnew(path, format, options, scale, entry);
  const { min, max } = boundsOf(mesh.corners.points);
  const unitless =
    format.unit === undefined && userScale === 1 ? ". The format has no units: set scale if it is not in metres" : "";
  return { mesh, notes: [`the mesh spans ${showPoint(min)} to ${showPoint(max)} m${unitless}`, ...notes] };
}
