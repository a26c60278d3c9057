import { existsSync, readdirSync, statSync } from "node:fs";
import { basename, dirname, extname, join, resolve } from "node:path";
import { InputError } from "../base/errors.ts";
import { accessing } from "../mesh/files.ts";
import { blaming } from "../mesh/wording.ts";
import { BOUNDARY_FILE, parseBoundary } from "./boundary.ts";
import { buildTraced } from "./build.ts";
import type { Unstructured } from "./dataset.ts";
import { readBytes } from "./files.ts";
import { gather, type Result } from "./result.ts";
import { readSeries } from "./series.ts";
import { parseXmlDataset } from "./vtk/xml-dataset.ts";

export interface ResultOptions {
  /** For labels and messages; by default the name of the file or folder. */
  readonly name?: string;
}

function seriesIn(folder: string): string {
  const found = accessing(() => readdirSync(folder)).filter((file) => extname(file).toLowerCase() === ".pvd");
  if (found.length === 1) return join(folder, found[0]);
  throw new InputError(found.length ? `name one of its series: ${found.join(", ")}` : "it holds no .pvd series");
}

/** Opens a result folder, a .pvd series or a .vtu file. A run in progress gives the frames written so far. */
export function readResult(path: string, { name = basename(resolve(path)) }: ResultOptions = {}): Result {
  const main = blaming(path, () => (accessing(() => statSync(path)).isDirectory() ? seriesIn(path) : path));
  const entries = extname(main).toLowerCase() === ".pvd" ? readSeries(main) : undefined;
  if (entries?.length === 0) throw new InputError(`${main}: it lists no frames`);
  const files = entries?.map(({ file }) => resolve(dirname(main), file)) ?? [main];
  const first = blaming(files[0], () => parseXmlDataset(readBytes(files[0])));
  const boundary = join(dirname(files[0]), BOUNDARY_FILE);
  const { mesh, source } = blaming(files[0], () => {
    const grid = first.geometry() as Unstructured;
    return buildTraced(grid, existsSync(boundary) ? parseBoundary(readBytes(boundary), grid.points) : undefined);
  });
  return {
    name,
    mesh,
    times: entries?.map(({ time }) => time) ?? [first.time ?? 0],
    frame: (index) => {
      const { cellData } = index === 0 ? first : blaming(files[index], () => parseXmlDataset(readBytes(files[index])));
      return new Map(Array.from(cellData, ([key, field]) => [key, gather(field, source)]));
    },
  };
}
