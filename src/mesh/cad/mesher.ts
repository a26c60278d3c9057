import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { InputError } from "../../base/errors.ts";
import type { BuiltMesh } from "../build/build.ts";
import { countCells } from "../cell-counts.ts";
import { overLimit } from "../limits.ts";
import { sourceOf } from "../msh/bytes.ts";
import { readMshFile } from "../msh/file.ts";
import { parseMsh } from "../msh/parse.ts";
import { boundsOf } from "../vector.ts";
import { showBounds } from "../wording.ts";
import { CacheEntry, defaultCacheFolder } from "./cache.ts";
import type { CadFormat } from "./formats.ts";
import { digestInputs, findInputs } from "./inputs.ts";
import { Job, type JobOptions } from "./job.ts";
import { halvingsFor, noteLargeCells } from "./sizing.ts";

/**
 * Raise this when the same input would be meshed differently, and keep the old way for the old number: a checkpoint
 * that has no mesh beside it must get the one that it was made on.
 */
export const MESHER_VERSION = 2;

/** A mesh as Gmsh wrote it. */
export interface KeptMesh {
  /** A digest of the files and options that it was made from. */
  readonly origin: string;
  readonly notes: readonly string[];
  readonly msh: Uint8Array;
}

/** How a run gets the same mesh at every restart. */
export interface Meshing {
  readonly version: number;
  /** Is used if it has the right origin. */
  readonly kept?: KeptMesh;
  /** Is told of the mesh that is used. The path is of a file that may soon go, or undefined for the kept mesh. */
  onMesh(mshPath: string | undefined, origin: string, notes: readonly string[]): void;
}

export interface CadOptions extends JobOptions {
  /** The folder in which meshes are kept for reuse, or false to keep none. By default `poise` in the user's cache. */
  readonly cache?: string | false;
  /** How often Gmsh is to halve every edge of a script's mesh. */
  readonly refinements?: number;
  readonly meshing?: Meshing;
}

/** A script that fixes its numbers of cells is refined until they have the size. Returns the mesh that `job` ends with. */
function meshToSize(job: Job, options: CadOptions, scale: number, fixesCells: boolean): BuiltMesh {
  const { size, refinements = 0, checkCapacity } = options;
  job.mesh(options, scale);
  let built = readMshFile(job.output, scale, options);
  const halvings = fixesCells && size !== undefined ? halvingsFor(built.mesh, size) : 0;
  if (halvings + refinements > 0) {
    const { cells, corners, dimension } = built.mesh;
    const growth = 2 ** (dimension * (halvings + refinements));
    const problem = overLimit(growth * cells.count, "cell");
    if (problem) throw new InputError(problem);
    checkCapacity?.(new Map(Array.from(countCells(corners.cellType), ([shape, count]) => [shape, growth * count])));
    job.mesh(options, scale, halvings + refinements);
    built = readMshFile(job.output, scale, options);
  }
  if (halvings > 0) {
    job.notes.push(`the script fixes its cells, so each edge was split in ${2 ** halvings} to reach size ${size}`);
  }
  if (fixesCells && size !== undefined) job.notes.push(...noteLargeCells(built.mesh, size));
  return built;
}

function findMesh(path: string, format: CadFormat, options: CadOptions, scale: number): BuiltMesh {
  const { size, quads = false, refinements, cache = defaultCacheFolder(), meshing } = options;
  const { files, options: saved, areKnown, fixCells } = findInputs(path);
  const inputs = format.copy ? files : [...files, ...saved];
  const origin = digestInputs([size, quads, scale], inputs);
  const withNotes = ({ mesh, notes }: BuiltMesh, first: readonly string[]): BuiltMesh => ({
    mesh,
    notes: [...first, ...notes],
  });
  if (meshing?.kept?.origin === origin) {
    const { msh, notes } = meshing.kept;
    meshing.onMesh(undefined, origin, notes);
    return withNotes(parseMsh(sourceOf(msh), scale, options), notes);
  }

  // The second version changed only how scripts are meshed.
  const version = Math.min(meshing?.version ?? MESHER_VERSION, format.copy ? 1 : Infinity);
  const settings = [format, size, quads, scale, ...(refinements ? [refinements] : [])];
  const key = digestInputs([version, settings], version === 1 ? files : inputs);
  const entry = cache !== false && areKnown ? new CacheEntry(cache, key) : undefined;
  const cached = entry?.load((mshPath, notes) => {
    const built = readMshFile(mshPath, scale, { isTerrain: options.isTerrain });
    meshing?.onMesh(mshPath, origin, notes);
    return withNotes(built, notes);
  });
  if (cached) return cached;

  const folder = mkdtempSync(join(resolve(tmpdir()), "poise-"));
  try {
    const job = new Job(folder, path, format, version);
    const { mesh, notes } = meshToSize(job, options, scale, fixCells && version > 1);
    meshing?.onMesh(job.output, origin, job.notes);
    return { mesh, notes: [...job.notes, ...notes, ...(entry?.store(job.output, job.notes) ?? [])] };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Meshes a CAD file or a .geo script with Gmsh, unless its mesh has been kept. The result is in metres. */
export function meshCad(path: string, format: CadFormat, options: CadOptions, userScale: number): BuiltMesh {
  const { mesh, notes } = findMesh(path, format, options, userScale * (format.unit ?? 1));
  const unitless =
    format.unit === undefined && userScale === 1 ? ". The format has no units: set scale if it is not in metres" : "";
  return { mesh, notes: [`the mesh spans ${showBounds(boundsOf(mesh.corners.points))} m${unitless}`, ...notes] };
}
