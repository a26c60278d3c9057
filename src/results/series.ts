import { existsSync, mkdirSync } from "node:fs";
import { basename, join } from "node:path";
import { InputError } from "../base/errors.ts";
import { ALONE, type Ranks } from "../kernel/ranks.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { ownCells } from "../mesh/parts/part.ts";
import { withContext } from "../mesh/wording.ts";
import { BOUNDARY_FILE, gatherSurface, writeBoundary } from "./boundary.ts";
import { readBytes, writeAtomically } from "./files.ts";
import type { Frame } from "./result.ts";
import { piecesOf, writePiece, writePvtu } from "./vtk/parallel.ts";
import { type FrameSource, writeVtu } from "./vtk/write.ts";
import { childrenOf, escapeXml, numbersIn, parseXml, requireChild } from "./xml.ts";

/** Within a result's folder: the series on a finer mesh, of a method that knows the fields inside cells. */
export const DETAIL_FOLDER = "detail";

export interface SeriesEntry {
  readonly time: number;
  /** Relative to the .pvd file. */
  readonly file: string;
}

export interface SeriesOptions {
  /** The files are NAME.pvd, NAME_0000.vtu and so on. By default "flow". */
  readonly name?: string;
  /** Continues the series in the folder, from its last frame at or before this time. Later frames get replaced. */
  readonly resumeAt?: number;
  /** If the mesh is a part: all of them then write together, NAME_0000_RANK.vtu and NAME_0000.pvtu. */
  readonly ranks?: Ranks;
}

/** The frames that a .pvd file lists, by ascending time. */
export function readSeries(path: string): SeriesEntry[] {
  return withContext(path, () => {
    const collection = requireChild(parseXml(readBytes(path)), "Collection");
    const entries = childrenOf(collection, "DataSet").map((element) => {
      const file = element.attributes.get("file");
      if (!file) throw new InputError("a <DataSet> names no file");
      return { time: numbersIn(element, "timestep", 1, "0")[0], file };
    });
    return entries.sort((a, b) => a.time - b.time);
  });
}

function formatPvd(entries: readonly SeriesEntry[]): string[] {
  return [
    '<?xml version="1.0"?>\n<VTKFile type="Collection" version="0.1" byte_order="LittleEndian">\n<Collection>\n',
    entries.map(({ time, file }) => `  <DataSet timestep="${time}" part="0" file="${escapeXml(file)}"/>\n`).join(""),
    "</Collection>\n</VTKFile>\n",
  ];
}

/** Writes frames to a folder. The .pvd file lists only whole ones, so it can be opened at any moment. */
export class SeriesWriter {
  /** The .pvd file, relative to the folder. */
  readonly file: string;
  readonly #folder: string;
  readonly #mesh: Mesh;
  readonly #name: string;
  readonly #ranks: Ranks;
  #entries: readonly SeriesEntry[];

  constructor(folder: string, mesh: Mesh, { name = "flow", resumeAt, ranks = ALONE }: SeriesOptions = {}) {
    this.file = `${name}.pvd`;
    this.#folder = folder;
    this.#mesh = mesh;
    this.#name = name;
    this.#ranks = ranks;
    const [path, surface] = [join(folder, this.file), gatherSurface(mesh, ranks)];
    if (surface) {
      mkdirSync(folder, { recursive: true });
      writeBoundary(join(folder, BOUNDARY_FILE), surface);
    }
    const resumes = surface && resumeAt !== undefined && existsSync(path);
    [this.#entries] = ranks.allGatherValues(resumes ? readSeries(path).filter(({ time }) => time <= resumeAt) : []);
  }

  get entries(): readonly SeriesEntry[] {
    return this.#entries;
  }

  /** The files of all frames, pieces included. */
  files(): string[] {
    return this.#entries.flatMap(({ file }) => {
      const path = join(this.#folder, file);
      return [
        file,
        ...(file.endsWith(".pvtu") && existsSync(path) ? piecesOf(path).map((piece) => basename(piece)) : []),
      ];
    });
  }

  /** Writes a frame in place of any at or after its time, and returns the name of its file. */
  add(time: number, fields: Frame | FrameSource): string {
    const earlier = this.#entries.filter((entry) => entry.time < time);
    const stem = `${this.#name}_${String(earlier.length).padStart(4, "0")}`;
    const file = `${stem}.${this.#mesh.part ? "pvtu" : "vtu"}`;
    const entries = [...earlier, { time, file }];
    if (this.#mesh.part) this.#addPieces(stem, time, fields as FrameSource);
    else writeVtu(join(this.#folder, file), this.#mesh, fields, time);
    if (this.#ranks.rank === 0) writeAtomically(join(this.#folder, this.file), formatPvd(entries));
    this.#entries = entries;
    return file;
  }

  #addPieces(stem: string, time: number, source: FrameSource): void {
    // In one call, since a solver may need all ranks to work its fields out.
    const fields = source(Int32Array.from({ length: ownCells(this.#mesh) }, (_, cell) => cell));
    const piece = `${stem}_${this.#ranks.rank}.vtu`;
    writePiece(join(this.#folder, piece), this.#mesh, fields, time);
    // Once rank 0 has all the names, every piece is whole.
    const pieces = this.#ranks.allGatherValues(piece);
    if (this.#ranks.rank === 0) writePvtu(join(this.#folder, `${stem}.pvtu`), pieces, fields);
  }
}
