// Keeps up with a folder that a run is writing to.
import { createHash } from "node:crypto";
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import type { Source } from "../source.ts";
import { readCharts } from "./charts.ts";
import { isFolder, type OpenOptions, openSource, PARTS } from "./open.ts";

export interface Snapshot {
  readonly source: Source;
  /** Changes with the frames. */
  readonly edition: string;
  /** Changes with the frames or the charts. */
  readonly version: string;
}

/** Of the names, sizes and dates of the matching files. */
function stampOf(folder: string, names: RegExp): string {
  const hash = createHash("sha1");
  for (const part of PARTS.map((name) => join(folder, name)).filter(isFolder)) {
    for (const name of readdirSync(part).filter((file) => names.test(file))) {
      const status = statSync(join(part, name), { throwIfNoEntry: false });
      hash.update(`${name} ${status?.size} ${status?.mtimeMs}`);
    }
  }
  return hash.digest("hex");
}

/** For a source that never changes. */
export function staticSource(source: Source): () => Snapshot {
  const edition = `${Date.now()}`;
  const snapshot = { source, edition, version: edition };
  return () => snapshot;
}

/** Makes a function that gives the same snapshot until the folder changes. */
export function follow(path: string, options: OpenOptions): () => Snapshot {
  if (!isFolder(path)) return staticSource(openSource(path, options));
  const look = (before?: Snapshot): Snapshot => {
    const edition = stampOf(path, /\.(pvd|json)$/i);
    const version = edition + stampOf(path, /\.csv$/i);
    if (before?.version === version) return before;
    if (before?.edition !== edition) return { source: openSource(path, options), edition, version };
    const catalogue = { ...before.source.catalogue, charts: readCharts(path) };
    return { source: { ...before.source, catalogue }, edition, version };
  };
  let snapshot = look();
  return () => {
    try {
      snapshot = look(snapshot);
    } catch {
      // A run that starts afresh empties its folder for a moment. The next look will find it whole.
    }
    return snapshot;
  };
}
