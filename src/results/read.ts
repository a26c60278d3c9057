import { existsSync, statSync } from "node:fs";
import { basename, dirname, extname, join, parse, resolve } from "node:path";
import { InputError } from "../base/errors.ts";
import { unknownName } from "../base/suggest.ts";
import { decodeText } from "../base/text.ts";
import { accessing, requireFile } from "../mesh/files.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { withContext } from "../mesh/wording.ts";
import { joinBlocks } from "./blocks.ts";
import { BOUNDARY_FILE, type NamedFaces, parseBoundary } from "./boundary.ts";
import { blocksOf, contentsOf, extensionOf, framesOf, MULTIBLOCK, SERIES, withOtherBlocks } from "./collection.ts";
import type { Dataset } from "./dataset.ts";
import { readBytes } from "./files.ts";
import { parseAthdf } from "./hdf5/athdf.ts";
import { readHdf5 } from "./hdf5/file.ts";
import { parseVtkHdf } from "./hdf5/vtkhdf.ts";
import { layOut } from "./layout.ts";
import { parseNpy, type Span } from "./npy.ts";
import type { Result } from "./result.ts";
import { parseTable } from "./table.ts";
import { parseTecplot } from "./tecplot/tecplot.ts";
import { isTecplot } from "./tecplot/zones.ts";
import { parseLegacyDataset } from "./vtk/legacy.ts";
import { parsePvtu } from "./vtk/parallel.ts";
import { parseXmlDataset, timeIn } from "./vtk/xml-dataset.ts";
import { parseXml } from "./xml.ts";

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

type Parser = (path: string, options: ResultOptions) => Dataset[];

function parseText(path: string, { decimal }: ResultOptions): Dataset[] {
  const bytes = readBytes(path);
  if (/^#!(TDV|SZPLT)/.test(bytes.toString("latin1", 0, 8))) {
    throw new InputError("it is in Tecplot's binary format. Save it as ASCII");
  }
  const text = decodeText(bytes);
  return isTecplot(text) ? parseTecplot(text) : parseTable(text, decimal);
}

function parseHdf5(path: string): Dataset[] {
  const file = readHdf5(path);
  const vtk = file.groups.get("VTKHDF");
  if (vtk) return parseVtkHdf(vtk);
  if (file.attributes.has("NumMeshBlocks")) return [parseAthdf(file)];
  throw new InputError("it is HDF5, but neither VTKHDF nor from Athena++. Save it from ParaView as .vtkhdf or .vtu");
}

function parseMultiblock(path: string, options: ResultOptions): Dataset[] {
  const root = parseXml(readBytes(path), "AppendedData");
  const files = blocksOf(path, root);
  const blocks = files.map((file) => withContext(file, () => readDatasets(file, options, extensionOf(path))[0]));
  const joined = joinBlocks(blocks);
  return [{ ...joined, time: timeIn(root) ?? joined.time }];
}

const FORMATS: readonly (readonly [extensions: readonly string[], parser: Parser])[] = [
  [[".vtu", ".vti", ".vtr", ".vts"], (path) => [parseXmlDataset(readBytes(path))]],
  [[".pvtu"], (path) => [parsePvtu(readBytes(path), path)]],
  [MULTIBLOCK, parseMultiblock],
  [[".vtk"], (path) => [parseLegacyDataset(readBytes(path))]],
  [[".vtkhdf", ".hdf", ".hdf5", ".h5", ".athdf"], parseHdf5],
  [[".csv", ".tsv", ".txt", ".dat", ".tab", ".tec", ".tp", ".plt"], parseText],
  [[".npy"], (path, { bounds }) => [parseNpy(readBytes(path), parse(path).name, bounds)]],
];

/** `within` is the extension of the multiblock file that lists this one. */
function readDatasets(path: string, options: ResultOptions, within?: string): Dataset[] {
  const extension = extensionOf(path);
  const [, parser] = FORMATS.find(([extensions]) => extensions.includes(extension)) ?? [];
  if (!parser) {
    throw new InputError(unknownName("kind of result", extname(path), [...SERIES, ...FORMATS.flatMap(([all]) => all)]));
  }
  if (within && MULTIBLOCK.includes(extension) && (within !== ".vtm" || extension === ".vtm")) {
    throw new InputError("it is a list of files within another. Name it by itself");
  }
  requireFile(path);
  if (statSync(path).size === 0) throw new InputError("the file is empty");
  const datasets = parser(path, options);
  if (datasets.length === 0) throw new InputError("there are no cells");
  return datasets;
}

interface StoredFrame {
  readonly file: string;
  readonly time?: number;
  load(): Dataset;
}

/** The frames of a file, or the one frame whose blocks are in several. */
function readFiles(files: readonly string[], options: ResultOptions): Dataset[] {
  const [first] = files;
  const parts = files.map((file) => withContext(file, () => readDatasets(file, options)));
  if (parts.length === 1) return parts[0];
  const joined = withContext(first, () => joinBlocks(parts.map(([dataset]) => dataset)));
  return [{ ...joined, notes: [`joined ${parts.length} blocks, each from its own file`, ...(joined.notes ?? [])] }];
}

function seriesFrames(path: string, options: ResultOptions): StoredFrame[] {
  const parts = new Map<number, string[]>();
  for (const { time, file } of framesOf(path)) parts.set(time, [...(parts.get(time) ?? []), file]);
  if (parts.size === 0) throw new InputError(`${path}: it lists no frames`);
  return Array.from(parts, ([time, files]) => ({ file: files[0], time, load: () => readFiles(files, options)[0] }));
}

function folderFrames(folder: string, options: ResultOptions): StoredFrame[] {
  const refuse = (problem: string): never => {
    throw new InputError(`${folder}: ${problem}`);
  };
  const { series, outputs } = withContext(folder, () => contentsOf(folder));
  if (series.length === 1) return seriesFrames(series[0], options);
  if (series.length > 1) refuse(`name one of its series: ${series.map((path) => basename(path)).join(", ")}`);
  if (outputs.length === 0) refuse("it holds no .pvd series and no numbered results. Name a result's folder or file");
  if (outputs.length > 1) {
    refuse(
      `it holds several outputs. Name one file, such as ${outputs
        .slice(0, 3)
        .map(([[file]]) => basename(file))
        .join(" or ")}`,
    );
  }
  const frames = outputs[0].map((files) => {
    const [{ time }] = readFiles(files.slice(0, 1), options);
    if (time === undefined) refuse(`${basename(files[0])} states no time. Name the one file to use`);
    return { file: files[0], time, load: () => readFiles(files, options)[0] };
  });
  return frames.sort((a, b) => Number(a.time) - Number(b.time));
}

function listFrames(path: string, options: ResultOptions): StoredFrame[] {
  if (withContext(path, () => accessing(() => statSync(path))).isDirectory()) return folderFrames(path, options);
  if (SERIES.includes(extensionOf(path))) return seriesFrames(path, options);
  const datasets = readFiles(withOtherBlocks(path), options);
  return datasets.map((dataset) => ({ file: path, time: dataset.time, load: () => dataset }));
}

function facesBeside(file: string, points: Float64Array): NamedFaces | undefined {
  const path = join(dirname(file), BOUNDARY_FILE);
  return existsSync(path) ? withContext(BOUNDARY_FILE, () => parseBoundary(readBytes(path), points)) : undefined;
}

/**
 * Opens a result folder, a series, or one file of another code. A run in progress gives the frames written so far.
 * Whatever is wrong with a file is an `InputError` that names it.
 */
export function readResult(path: string, options: ResultOptions = {}): Result {
  const frames = listFrames(path, options);
  const [{ file, time, load }] = frames;
  const first = load();
  const namedFaces = first.native ? (points: Float64Array) => facesBeside(file, points) : undefined;
  const { mesh, frameOf } = withContext(file, () => layOut(first, { namedFaces, mesh: options.mesh }));
  return {
    name: options.name ?? basename(resolve(path)),
    mesh,
    times: frames.map((frame) => frame.time ?? 0),
    timeless: time === undefined,
    radial: first.radial,
    foreign: !first.native,
    notes: first.notes,
    frame(index) {
      const dataset = index === 0 ? first : frames[index].load();
      return withContext(frames[index].file, () => frameOf(dataset));
    },
  };
}
