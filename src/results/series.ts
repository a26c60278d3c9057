import { existsSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../base/errors.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { blaming } from "../mesh/wording.ts";
import { BOUNDARY_FILE, writeBoundary } from "./boundary.ts";
import { readBytes, writeAtomically } from "./files.ts";
import type { Frame } from "./result.ts";
import { type FrameSource, writeVtu } from "./vtk/write.ts";
import { childrenOf, escapeXml, numbersIn, parseXml, requireChild } from "./xml.ts";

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
}

/** The frames that a .pvd file lists, by ascending time. */
export function readSeries(path: string): SeriesEntry[] {
  return blaming(path, () => {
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
  #entries: readonly SeriesEntry[];

  constructor(folder: string, mesh: Mesh, { name = "flow", resumeAt }: SeriesOptions = {}) {
    this.file = `${name}.pvd`;
    this.#folder = folder;
    this.#mesh = mesh;
    this.#name = name;
    const path = join(folder, this.file);
    const resumes = resumeAt !== undefined && existsSync(path);
    this.#entries = resumes ? readSeries(path).filter(({ time }) => time <= resumeAt) : [];
    mkdirSync(folder, { recursive: true });
    writeBoundary(join(folder, BOUNDARY_FILE), mesh);
  }

  get entries(): readonly SeriesEntry[] {
    return this.#entries;
  }

  /** Writes a frame in place of any at or after its time, and returns the name of its file. */
  add(time: number, fields: Frame | FrameSource): string {
    const earlier = this.#entries.filter((entry) => entry.time < time);
    const file = `${this.#name}_${String(earlier.length).padStart(4, "0")}.vtu`;
    const entries = [...earlier, { time, file }];
    writeVtu(join(this.#folder, file), this.#mesh, fields, time);
    writeAtomically(join(this.#folder, this.file), formatPvd(entries));
    this.#entries = entries;
    return file;
  }
}
