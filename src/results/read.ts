import { existsSync, readdirSync, statSync } from "node:fs";
import { basename, dirname, extname, join, parse, resolve } from "node:path";
import { InputError } from "../base/errors.ts";
import { unknownName } from "../base/suggest.ts";
import { accessing } from "../mesh/files.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { withContext } from "../mesh/wording.ts";
import { BOUNDARY_FILE, type NamedFaces, parseBoundary } from "./boundary.ts";
import type { Dataset } from "./dataset.ts";
import { readBytes } from "./files.ts";
import { layOut } from "./layout.ts";
import { parseNpy, type Span } from "./npy.ts";
import type { Result } from "./result.ts";
import { readSeries } from "./series.ts";
import { parseTable } from "./table.ts";
import { parseLegacyDataset } from "./vtk/legacy.ts";
import { parsePvtu } from "./vtk/parallel.ts";
import { parseXmlDataset } from "./vtk/xml-dataset.ts";

export interface ResultOptions {
  /** For labels and messages; by default the name of the file or folder. */
  readonly name?: string;
  /** Where the cells of a .npy array lie: one span for each of its indices. */
  readonly bounds?: readonly Span[];
  /** The decimal mark of a table in which it could be either. */
  readonly decimal?: "point" | "comma";
  /** The mesh that the result is on, if it is at hand. The fields then follow its order of cells. */
  readonly mesh?: Mesh;
}

type Parser = (bytes: Buffer, path: string, options: ResultOptions) => Dataset[];

const SERIES = ".pvd";
const FORMATS: readonly (readonly [extensions: readonly string[], parser: Parser])[] = [
  [[".vtu", ".vti", ".vtr", ".vts"], (bytes) => [parseXmlDataset(bytes)]],
  [[".pvtu"], (bytes, path) => [parsePvtu(bytes, path)]],
  [[".vtk"], (bytes) => [parseLegacyDataset(bytes)]],
  [[".csv", ".tsv", ".txt", ".dat"], (bytes, _, { decimal }) => parseTable(bytes, decimal)],
  [[".npy"], (bytes, path, { bounds }) => [parseNpy(bytes, parse(path).name, bounds)]],
];

const extensionOf = (path: string): string => extname(path).toLowerCase();

function readDatasets(path: string, options: ResultOptions): Dataset[] {
  const [, parser] = FORMATS.find(([extensions]) => extensions.includes(extensionOf(path))) ?? [];
  if (!parser) {
    throw new InputError(unknownName("kind of result", extname(path), [SERIES, ...FORMATS.flatMap(([all]) => all)]));
  }
  const bytes = readBytes(path);
  if (bytes.length === 0) throw new InputError("the file is empty");
  return parser(bytes, path, options);
}

function seriesIn(folder: string): string {
  const found = accessing(() => readdirSync(folder)).filter((file) => extensionOf(file) === SERIES);
  if (found.length === 1) return join(folder, found[0]);
  throw new InputError(
    found.length > 1
      ? `name one of its series: ${found.join(", ")}`
      : "it holds no .pvd series. Name a result's folder or file",
  );
}

interface StoredFrame {
  readonly file: string;
  readonly time?: number;
  load(): Dataset;
}

function listFrames(path: string, options: ResultOptions): StoredFrame[] {
  if (extensionOf(path) !== SERIES) {
    const datasets = withContext(path, () => readDatasets(path, options));
    return datasets.map((dataset) => ({ file: path, time: dataset.time, load: () => dataset }));
  }
  const entries = readSeries(path);
  if (entries.length === 0) throw new InputError(`${path}: it lists no frames`);
  const twice = entries.find(({ time }, i) => i > 0 && time === entries[i - 1].time);
  if (twice) throw new InputError(`${path}: it has several parts at t = ${twice.time}. Merge them into one file`);
  return entries.map((entry) => {
    const file = resolve(dirname(path), entry.file);
    return { file, time: entry.time, load: () => readDatasets(file, options)[0] };
  });
}

function facesBeside(file: string, points: Float64Array): NamedFaces | undefined {
  const path = join(dirname(file), BOUNDARY_FILE);
  return existsSync(path) ? withContext(BOUNDARY_FILE, () => parseBoundary(readBytes(path), points)) : undefined;
}

/**
 * Opens a result folder, a .pvd series, or one file in a VTK format, CSV or NPY. A run in progress gives the frames
 * written so far. Whatever is wrong with a file is an `InputError` that names it.
 */
export function readResult(path: string, options: ResultOptions = {}): Result {
  const main = withContext(path, () => (accessing(() => statSync(path)).isDirectory() ? seriesIn(path) : path));
  const frames = listFrames(main, options);
  const [{ file, time, load }] = frames;
  const first = withContext(file, load);
  const namedFaces = first.native ? (points: Float64Array) => facesBeside(file, points) : undefined;
  const { mesh, frameOf } = withContext(file, () => layOut(first, { namedFaces, mesh: options.mesh }));
  return {
    name: options.name ?? basename(resolve(path)),
    mesh,
    times: frames.map((frame) => frame.time ?? 0),
    timeless: time === undefined,
    radial: first.radial,
    frame: (index) => withContext(frames[index].file, () => frameOf(index === 0 ? first : frames[index].load())),
  };
}
