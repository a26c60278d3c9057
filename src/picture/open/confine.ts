// A result folder may come from someone else. Nothing that it points to outside itself is read.
import { existsSync, readdirSync, realpathSync, statSync } from "node:fs";
import { dirname, extname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { InputError } from "../../base/errors.ts";
import { withContext } from "../../mesh/wording.ts";
import { BOUNDARY_FILE } from "../../results/boundary.ts";
import { readSeries } from "../../results/series.ts";
import { piecesOf } from "../../results/vtk/parallel.ts";

/** Whether a file exists, and is elsewhere once symbolic links are followed. */
function escapes(root: string, path: string): boolean {
  if (!existsSync(path)) return false;
  const way = relative(realpathSync(root), realpathSync(path));
  return way.split(sep)[0] === ".." || isAbsolute(way);
}

export function isOwnFile(root: string, path: string): boolean {
  return existsSync(path) && !escapes(root, path) && statSync(path).isFile();
}

/** Throws unless a result, its series and every frame and piece of them lie within `root`. */
export function requireConfined(root: string, path: string): void {
  if (escapes(root, path)) {
    throw new InputError(`${path} leads outside ${root}, where the viewer does not read. Copy it into that folder`);
  }
  if (!existsSync(path)) return;
  const isSeries = (name: string): boolean => extname(name).toLowerCase() === ".pvd";
  const isTie = (name: string): boolean => extname(name).toLowerCase() === ".pvtu";
  if (statSync(path).isDirectory()) {
    for (const name of readdirSync(path).filter(isSeries)) requireConfined(root, join(path, name));
  } else if (isSeries(path)) {
    const frames = readSeries(path).map(({ file }) => resolve(dirname(path), file));
    const boundaries = frames.slice(0, 1).map((frame) => join(dirname(frame), BOUNDARY_FILE));
    const stray = [...frames, ...boundaries].find((file) => escapes(root, file));
    for (const file of stray ? [stray] : frames.filter(isTie)) requireConfined(root, file);
  } else if (isTie(path)) {
    const stray = withContext(path, () => piecesOf(path)).find((piece) => escapes(root, piece));
    if (stray) requireConfined(root, stray);
  }
}
