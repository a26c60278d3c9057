import { randomUUID } from "node:crypto";
import { copyFileSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join } from "node:path";
import { replaceFile } from "../files.ts";

export const defaultCacheFolder = (): string => join(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "poise");

/** The place in the cache for one input with one set of options. A cache only saves time, so it never fails a run. */
export class CacheEntry {
  readonly #stem: string;

  constructor(folder: string, key: string) {
    this.#stem = join(folder, key);
  }

  /** `read` is given the mesh's file and the notes from its meshing. */
  load<T>(read: (mshPath: string, notes: string[]) => T): T | undefined {
    try {
      return read(`${this.#stem}.msh`, JSON.parse(readFileSync(`${this.#stem}.json`, "utf8")));
    } catch {
      return undefined;
    }
  }

  /** Returns a note if the mesh could not be kept. */
  store(mshPath: string, meshingNotes: readonly string[]): string[] {
    const partial = `${this.#stem}.${randomUUID()}`;
    try {
      mkdirSync(dirname(this.#stem), { recursive: true });
      try {
        copyFileSync(mshPath, partial);
        replaceFile(partial, `${this.#stem}.msh`);
      } finally {
        rmSync(partial, { force: true });
      }
      writeFileSync(`${this.#stem}.json`, JSON.stringify(meshingNotes));
      return [];
    } catch (error) {
      return [`the mesh could not be kept for next time: ${(error as Error).message}`];
    }
  }
}
