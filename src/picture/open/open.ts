import { existsSync, readFileSync, statSync } from "node:fs";
import { basename, dirname, extname, join, resolve } from "node:path";
import { readComparison } from "../../analysis/comparison-folder.ts";
import { buildEos } from "../../case/eos.ts";
import { CAD_FORMATS } from "../../mesh/cad/formats.ts";
import { type ReadOptions, readMesh } from "../../mesh/read.ts";
import type { EquationOfState } from "../../physics/eos/eos.ts";
import { MULTIBLOCK, SERIES } from "../../results/collection.ts";
import { readResult } from "../../results/read.ts";
import { DETAIL_FOLDER } from "../../results/series.ts";
import type { Source } from "../source.ts";
import { readCharts } from "./charts.ts";
import { isOwnFile, requireConfined } from "./confine.ts";
import { comparisonSource, meshSource, resultSource } from "./sources.ts";

/** For meshes and CAD. */
export type OpenOptions = Pick<ReadOptions, "size" | "scale">;

/** Where the results in a folder may be: the folder itself, its details, or the three parts of a comparison. */
export const PARTS = [".", DETAIL_FOLDER, "a", "b", "difference"];

export const isFolder = (path: string): boolean => existsSync(path) && statSync(path).isDirectory();

/** The gas of the run that wrote a folder, if its summary describes it. A table lies outside the folder, and is not read. */
function gasOf(root: string, folder: string): EquationOfState | undefined {
  const path = join(folder, "summary.json");
  if (!isOwnFile(root, path)) return undefined;
  try {
    return buildEos({ case: JSON.parse(readFileSync(path, "utf8")).case });
  } catch {
    return undefined;
  }
}

function openFolder(folder: string): Source {
  const title = basename(resolve(folder));
  const comparison = readComparison(folder);
  if (comparison) return comparisonSource(comparison, { title, eos: gasOf(folder, join(folder, "a")) });
  const details = join(folder, DETAIL_FOLDER, "flow.pvd");
  const result = readResult(existsSync(details) ? details : folder, { name: title });
  return resultSource(result, { title, eos: gasOf(folder, folder), charts: readCharts(folder) });
}

/** Opens a result's folder or file, a saved comparison, a mesh or a CAD file. Bad input is an `InputError`. */
export function openSource(path: string, { size, scale }: OpenOptions = {}): Source {
  const extension = extname(path).toLowerCase();
  const inFolder = isFolder(path);
  if (!inFolder && (extension === ".msh" || CAD_FORMATS.has(extension))) {
    return meshSource(readMesh(path, { size, scale }).mesh, basename(path));
  }
  const check = (): void => {
    if (inFolder) for (const part of [...PARTS, "comparison.json"]) requireConfined(path, join(path, part));
    else if ([...SERIES, ...MULTIBLOCK].includes(extension)) requireConfined(dirname(path), path);
  };
  check();
  const source = inFolder ? openFolder(path) : resultSource(readResult(path));
  // Frames are read when they are wanted, and by then a file may have become a link.
  const values: Source["values"] = async (...wanted) => {
    check();
    return source.values(...wanted);
  };
  return { ...source, values };
}
