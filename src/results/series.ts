import { existsSync, mkdirSync, readdirSync } from "node:fs";
import { basename, join } from "node:path";
import { InputError } from "../base/errors.ts";
import { ALONE, type Ranks } from "../kernel/ranks.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { ownCells } from "../mesh/parts/part.ts";
import { counted, withContext } from "../mesh/wording.ts";
import { BOUNDARY_FILE, gatherSurface, writeBoundary } from "./boundary.ts";
import { overwrite, readBytes, writeAtomically } from "./files.ts";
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
  /** Is told what is missing of a series that is continued. */
  readonly onNote?: (note: string) => void;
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

const PVD_HEAD =
  '<?xml version="1.0"?>\n<VTKFile type="Collection" version="0.1" byte_order="LittleEndian">\n<Collection>\n';
const PVD_TAIL = "</Collection>\n</VTKFile>\n";
/** A longer list is extended in place, since writing it whole for each frame would take quadratic time. */
const MOST_REWRITTEN = 200;

const formatEntry = ({ time, file }: SeriesEntry): string =>
  `  <DataSet timestep="${time}" part="0" file="${escapeXml(file)}"/>\n`;

const numberOf = (file: string): number => Number(/_(\d+)\.p?vtu$/.exec(file)?.[1] ?? -1);

/** Our frames in a folder, by the times that they state themselves. */
function findFrames(folder: string, name: string): SeriesEntry[] {
  const files = readdirSync(folder).filter((file) => file.replace(/_\d{4,}\.p?vtu$/, "") === name);
  const entries = files.flatMap((file) => {
    const path = join(folder, file.replace(/\.pvtu$/, "_0.vtu"));
    const [, time] =
      (existsSync(path) && /"TimeValue"[^>]*>([^<]+)</.exec(readBytes(path).toString("latin1", 0, 1000))) || [];
    return time ? [{ time: Number(time), file }] : [];
  });
  return entries.sort((a, b) => a.time - b.time);
}

/** Writes frames to a folder. The .pvd file lists only whole ones, so it can be opened at any moment. */
export class SeriesWriter {
  /** The .pvd file, relative to the folder. */
  readonly file: string;
  readonly #folder: string;
  readonly #mesh: Mesh;
  readonly #name: string;
  readonly #ranks: Ranks;
  /** With those whose files are lost, so that their numbers are not used again. */
  readonly #entries: SeriesEntry[];
  readonly #lost: Set<string>;
  /** Where the next entry of the .pvd file goes, once this writer has written it. */
  #end: number | undefined;

  constructor(folder: string, mesh: Mesh, { name = "flow", resumeAt, ranks = ALONE, onNote }: SeriesOptions = {}) {
    this.file = `${name}.pvd`;
    this.#folder = folder;
    this.#mesh = mesh;
    this.#name = name;
    this.#ranks = ranks;
    const surface = gatherSurface(mesh, ranks);
    if (surface) {
      mkdirSync(folder, { recursive: true });
      writeBoundary(join(folder, BOUNDARY_FILE), surface);
    }
    const earlier = surface && resumeAt !== undefined ? this.#findEarlier(resumeAt, onNote) : { entries: [], lost: [] };
    const [{ entries, lost }] = ranks.allGatherValues(earlier);
    this.#entries = entries;
    this.#lost = new Set(lost);
  }

  #findEarlier(until: number, onNote?: (note: string) => void): { entries: SeriesEntry[]; lost: string[] } {
    const path = join(this.#folder, this.file);
    const isEarlier = ({ time }: SeriesEntry): boolean => time <= until;
    let entries: SeriesEntry[];
    try {
      entries = readSeries(path).filter(isEarlier);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      entries = findFrames(this.#folder, this.#name).filter(isEarlier);
      onNote?.(
        `${path} is missing or damaged, and is rebuilt from the ${counted(entries.length, "earlier frame")} found`,
      );
    }
    const isWhole = ({ file }: SeriesEntry): boolean =>
      this.#filesOf(file).every((each) => existsSync(join(this.#folder, each)));
    const lost = entries.filter((entry) => !isWhole(entry));
    if (lost.length > 0) {
      const [{ file, time }] = lost;
      onNote?.(
        `${this.#folder} is missing ${counted(lost.length, "earlier frame")}, first ${file} at t = ${time}. The series goes on without`,
      );
    } else if (entries.length > 0 && entries[entries.length - 1].time < until) {
      onNote?.(`${path} ends at t = ${entries[entries.length - 1].time}, so its frames up to t = ${until} are missing`);
    }
    return { entries, lost: lost.map(({ file }) => file) };
  }

  get entries(): readonly SeriesEntry[] {
    return this.#entries.filter(({ file }) => !this.#lost.has(file));
  }

  #filesOf(file: string): string[] {
    const path = join(this.#folder, file);
    return [
      file,
      ...(file.endsWith(".pvtu") && existsSync(path) ? piecesOf(path).map((piece) => basename(piece)) : []),
    ];
  }

  /** The files of all frames, pieces included. */
  files(): string[] {
    return this.#entries.flatMap(({ file }) => this.#filesOf(file));
  }

  /** Writes a frame in place of any at or after its time, and returns the name of its file. */
  add(time: number, fields: Frame | FrameSource): string {
    const entries = this.#entries;
    const count = entries.findLastIndex((entry) => entry.time < time) + 1;
    const number = Math.max(count, count > 0 ? numberOf(entries[count - 1].file) + 1 : 0);
    const stem = `${this.#name}_${String(number).padStart(4, "0")}`;
    const file = `${stem}.${this.#mesh.part ? "pvtu" : "vtu"}`;
    if (this.#mesh.part) this.#addPieces(stem, time, fields as FrameSource);
    else writeVtu(join(this.#folder, file), this.#mesh, fields, time);
    if (entries.splice(count, Infinity, { time, file }).length > 0) this.#end = undefined;
    this.#lost.delete(file);
    if (this.#ranks.rank === 0) this.#list({ time, file });
    return file;
  }

  #list(latest: SeriesEntry): void {
    const path = join(this.#folder, this.file);
    if (this.#end !== undefined && this.#entries.length > MOST_REWRITTEN && existsSync(path)) {
      overwrite(path, this.#end, formatEntry(latest) + PVD_TAIL);
      this.#end += Buffer.byteLength(formatEntry(latest));
      return;
    }
    const text = PVD_HEAD + this.entries.map(formatEntry).join("");
    writeAtomically(path, [text + PVD_TAIL]);
    this.#end = Buffer.byteLength(text);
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
