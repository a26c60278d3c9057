// Files and folders that hold no fields, but say which files do.
import { readdirSync } from "node:fs";
import { basename, dirname, extname, join, resolve } from "node:path";
import { InputError } from "../base/errors.ts";
import { decodeText } from "../base/text.ts";
import { accessing } from "../mesh/files.ts";
import { withContext } from "../mesh/wording.ts";
import { readBytes } from "./files.ts";
import { readSeries, type SeriesEntry } from "./series.ts";
import { piecesOf } from "./vtk/parallel.ts";
import { parseXml, type XmlElement } from "./xml.ts";

export const extensionOf = (path: string): string => extname(path).toLowerCase();

export const SERIES = [".pvd", ".series"];
export const MULTIBLOCK = [".vtm", ".pvti", ".pvtr", ".pvts"];

/** ParaView's list of files in JSON, which OpenFOAM writes. */
function readJsonSeries(path: string): SeriesEntry[] {
  const text = decodeText(readBytes(path));
  try {
    const files: { name: unknown; time: number }[] = JSON.parse(text).files;
    if (files.every(({ name, time }) => typeof name === "string" && Number.isFinite(time))) {
      return files.map(({ name, time }) => ({ file: String(name), time })).sort((a, b) => a.time - b.time);
    }
  } catch {
    // Reported below, like any other content that is not a series.
  }
  throw new InputError('expected JSON such as {"files": [{"name": "flow_0.vtu", "time": 0}]}');
}

/** The files that a series lists, by ascending time and with their whole paths. */
export function framesOf(path: string): SeriesEntry[] {
  const entries = extensionOf(path) === ".pvd" ? readSeries(path) : withContext(path, () => readJsonSeries(path));
  return entries.map(({ file, time }) => ({ file: resolve(dirname(path), file), time }));
}

/** The files of a multiblock or parallel structured dataset, apart from polygonal data, which are surfaces. */
export function blocksOf(path: string, root: XmlElement = parseXml(readBytes(path))): string[] {
  const elements = [root];
  for (const { children } of elements) for (const child of children) elements.push(child);
  const files = elements.flatMap(({ attributes }) => attributes.get("file") || attributes.get("Source") || []);
  return files.filter((file) => !/\.p?vtp$/i.test(file)).map((file) => resolve(dirname(path), file));
}

/** Athena++ writes NAME.block3.out1.00002.vtk. */
const BLOCK_NUMBER = /\.block(\d+)(?=\.[^.]+\.\d+\.(?:vtk|tab)$)/i;
/** The other codes number their frames at the end of the name too. */
const FRAME_NUMBER = /\d+(?=\.(vt[kuirsm]|pvt[uirs]|tab|athdf|vtkhdf)$)/i;

const namesIn = (folder: string): string[] =>
  accessing(() => readdirSync(folder)).sort(new Intl.Collator("en", { numeric: true }).compare);

/** A file, and those beside it that hold the other blocks of the same output. */
export function withOtherBlocks(path: string): string[] {
  const own = basename(path);
  if (!BLOCK_NUMBER.test(own)) return [path];
  const isSibling = (name: string): boolean =>
    BLOCK_NUMBER.test(name) && name.replace(BLOCK_NUMBER, "") === own.replace(BLOCK_NUMBER, "");
  return namesIn(dirname(path)).flatMap((name) => (isSibling(name) ? join(dirname(path), name) : []));
}

/** A folder's series files if it has any, and otherwise its numbered files: for each output, those of each frame. */
export function contentsOf(folder: string): { series: string[]; outputs: string[][][] } {
  const names = namesIn(folder);
  const [series = []] = SERIES.map((extension) => names.filter((name) => extensionOf(name) === extension)).filter(
    (found) => found.length > 0,
  );
  const outputs = new Map<string, Map<string, string[]>>();
  for (const name of series.length > 0 ? [] : names.filter((each) => FRAME_NUMBER.test(each))) {
    const frame = name.replace(BLOCK_NUMBER, "");
    const output = frame.replace(FRAME_NUMBER, "");
    const frames = outputs.get(output) ?? new Map<string, string[]>();
    outputs.set(output, frames.set(frame, [...(frames.get(frame) ?? []), join(folder, name)]));
  }
  return {
    series: series.map((name) => join(folder, name)),
    outputs: Array.from(outputs.values(), (frames) => [...frames.values()]),
  };
}

/** The files that reading this one leads to. */
export function filesListedBy(path: string): string[] {
  const extension = extensionOf(path);
  if (SERIES.includes(extension)) return framesOf(path).map(({ file }) => file);
  if (MULTIBLOCK.includes(extension)) return withContext(path, () => blocksOf(path));
  return extension === ".pvtu" ? withContext(path, () => piecesOf(path)) : [];
}
