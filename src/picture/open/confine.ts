// A result folder may come from someone else. Nothing that it points to outside itself is read.

import { existsSync, realpathSync, statSync } from "node:fs";
import { dirname, isAbsolute, join, relative, sep } from "node:path";
import { InputError } from "../../base/errors.ts";
import { BOUNDARY_FILE } from "../../results/boundary.ts";
import { contentsOf, filesListedBy } from "../../results/collection.ts";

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
  const files = new Set([path]);
  for (const file of files) {
    if (escapes(root, file)) {
      throw new InputError(`${file} leads outside ${root}, where the viewer does not read. Copy it into that folder`);
    }
    if (!existsSync(file)) continue;
    const isFolder = statSync(file).isDirectory();
    const { series = [], outputs = [] } = isFolder ? contentsOf(file) : {};
    const listed = isFolder ? [...series, ...outputs.flat(2)] : filesListedBy(file);
    for (const next of listed) files.add(next);
    if (listed.length > 0) files.add(join(dirname(listed[0]), BOUNDARY_FILE));
  }
}
