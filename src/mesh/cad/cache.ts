import { createHash, type Hash, randomUUID } from "node:crypto";
import { copyFileSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, extname, join, resolve } from "node:path";
import { decodeText } from "../../base/text.ts";
import type { BuiltMesh } from "../build/build.ts";
import { requireFile } from "../files.ts";
import { readMshFile } from "../msh/file.ts";

/** Raise this when the same input would be meshed differently. */
const MESHER_VERSION = 1;

/** The commands with which a .geo script reads a file, and the name if it is written out. */
const READS_FILE = /\b(?:Include|Merge\w*|ShapeFromFile|ListFromFile|FileName)\b[\s(=]*(?:"([^"]*)")?/g;
const READS_ELSEWHERE = /\b(?:GetEnv|System\w*|FileExists|Rand)\b/;

export const defaultCacheFolder = (): string => join(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "poise");

/** The files that a .geo script reads: their names, or undefined for one that is computed. */
function filesRead(script: string): (string | undefined)[] {
  const code = script.replace(/("[^"\n]*")|\/\/.*/g, "$1");
  return READS_ELSEWHERE.test(code) ? [undefined] : Array.from(code.matchAll(READS_FILE), ([, name]) => name);
}

export const readsFiles = (script: string): boolean => filesRead(script).length > 0;

/** Hashes a file and those it reads. Returns false if there is no telling which they are. */
function hashInputs(hash: Hash, path: string, seen: Set<string>): boolean {
  if (seen.has(path)) return true;
  seen.add(path);
  requireFile(path);
  const bytes = readFileSync(path);
  hash.update(`${bytes.length} `).update(bytes);
  if (extname(path).toLowerCase() !== ".geo") return true;
  return filesRead(decodeText(bytes)).every(
    (name) => name !== undefined && hashInputs(hash, resolve(dirname(path), name), seen),
  );
}

/** The place in the cache for one input with one set of options. A cache only saves time, so it never fails a run. */
export class CacheEntry {
  private readonly stem: string;

  private constructor(stem: string) {
    this.stem = stem;
  }

  /** Undefined if the mesh may depend on more than can be hashed. */
  static of(folder: string, path: string, options: unknown): CacheEntry | undefined {
    const hash = createHash("sha256").update(JSON.stringify([MESHER_VERSION, options]));
    try {
      return hashInputs(hash, resolve(path), new Set()) ? new CacheEntry(join(folder, hash.digest("hex"))) : undefined;
    } catch {
      return undefined;
    }
  }

  load(scale: number, isTerrain?: boolean): BuiltMesh | undefined {
    try {
      const meshingNotes: string[] = JSON.parse(readFileSync(`${this.stem}.json`, "utf8"));
      const { mesh, notes } = readMshFile(`${this.stem}.msh`, scale, { isTerrain });
      return { mesh, notes: [...meshingNotes, ...notes] };
    } catch {
      return undefined;
    }
  }

  /** Returns a note if the mesh could not be kept. */
  store(mshPath: string, meshingNotes: readonly string[]): string[] {
    const partial = `${this.stem}.${randomUUID()}`;
    try {
      mkdirSync(dirname(this.stem), { recursive: true });
      try {
        copyFileSync(mshPath, partial);
        renameSync(partial, `${this.stem}.msh`);
      } finally {
        rmSync(partial, { force: true });
      }
      writeFileSync(`${this.stem}.json`, JSON.stringify(meshingNotes));
      return [];
    } catch (error) {
      return [`the mesh could not be kept for next time: ${(error as Error).message}`];
    }
  }
}
