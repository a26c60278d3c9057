// Gives each rank its part of a case's mesh: from rank 0, which reads the whole, or from files made beforehand.

import { createHash } from "node:crypto";
import { createReadStream, existsSync, mkdirSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../base/errors.ts";
import { atKey, inCase } from "../case/blame.ts";
import { requireCapacity } from "../case/capacity.ts";
import type { LoadedCase } from "../case/case.ts";
import { pathFrom } from "../case/files.ts";
import { caseDomain } from "../case/inputs.ts";
import { haloDepth } from "../case/ranks.ts";
import type { Ranks } from "../kernel/ranks.ts";
import type { BuiltMesh } from "../mesh/build/build.ts";
import { accessing, requireFile } from "../mesh/files.ts";
import { ownCells } from "../mesh/parts/part.ts";
import { Splitter } from "../mesh/parts/split.ts";
import { counted, withContext } from "../mesh/wording.ts";
import { readCheckpoint, writeCheckpoint } from "./checkpoint.ts";

const PART_FILE = /^part_\d+\.poise$/;
const partFile = (folder: string, rank: number): string => join(folder, `part_${rank}.poise`);

interface StoredPart extends BuiltMesh {
  readonly count: number;
  readonly depth: number;
  /** A digest of all that shaped the mesh. */
  readonly origin: string;
}

export interface SplitReport {
  readonly ranks: number;
  readonly cells: number;
  /** Of the largest part, and of the largest halo. */
  readonly ownCells: number;
  readonly haloCells: number;
}

function* partsOf(loaded: LoadedCase, count: number): Generator<BuiltMesh> {
  const depth = inCase(loaded, () => haloDepth(loaded.case));
  const { mesh, notes } = caseDomain(loaded, (cellCounts) => requireCapacity(cellCounts, loaded.case.scheme, count));
  if (mesh.cells.count < count) {
    throw new InputError(`${counted(mesh.cells.count, "cell")} cannot be shared among ${count} ranks; use fewer`);
  }
  const splitter = new Splitter(mesh, count, depth);
  for (let rank = 0; rank < count; rank++) yield { mesh: splitter.part(rank), notes };
}

/** The mesh's keys and file, and the boundaries that pick faces or are periodic. */
async function originOf(loaded: LoadedCase): Promise<string> {
  const { mesh, boundaries, define } = loaded.case;
  const shaping = Object.entries(boundaries).flatMap(([name, { type, where, with: partner }]) =>
    type === "periodic" || where !== undefined ? [{ name, periodic: type === "periodic", where, partner }] : [],
  );
  const picks = shaping.some(({ where }) => where !== undefined);
  const hash = createHash("sha256").update(JSON.stringify([{ ...mesh, file: undefined }, shaping, picks && define]));
  if ("file" in mesh) {
    const path = pathFrom(loaded.folder, mesh.file);
    const check = (): void => withContext(path, () => requireFile(path));
    inCase(loaded, () => atKey(["mesh", "file"], check));
    for await (const block of createReadStream(path)) hash.update(block);
  }
  return hash.digest("base64url");
}

/** Writes a file for each of `count` ranks, in place of any that the folder has. */
export async function splitCase(loaded: LoadedCase, count: number, folder: string): Promise<SplitReport> {
  const [origin, depth] = [await originOf(loaded), inCase(loaded, () => haloDepth(loaded.case))];
  const report = { ranks: count, cells: 0, ownCells: 0, haloCells: 0 };
  const writing = (work: () => void): void => withContext(folder, () => accessing(work));
  let rank = 0;
  for (const built of partsOf(loaded, count)) {
    writing(() => {
      mkdirSync(folder, { recursive: true });
      for (const name of rank === 0 ? readdirSync(folder) : []) if (PART_FILE.test(name)) rmSync(join(folder, name));
      writeCheckpoint(partFile(folder, rank++), { ...built, count, depth, origin } satisfies StoredPart, false);
    });
    const own = ownCells(built.mesh);
    report.cells += own;
    report.ownCells = Math.max(report.ownCells, own);
    report.haloCells = Math.max(report.haloCells, built.mesh.cells.count - own);
  }
  return report;
}

async function readPart(loaded: LoadedCase, ranks: Ranks, folder: string): Promise<BuiltMesh> {
  const refuse = (problem: string): never => {
    throw new InputError(`${folder} ${problem}. Make the parts with: poise split CASE --ranks ${ranks.size}`);
  };
  const read = (): StoredPart => {
    const path = partFile(folder, ranks.rank);
    return existsSync(path) ? (readCheckpoint(path) as StoredPart) : refuse(`has no part for rank ${ranks.rank}`);
  };
  // Rank 0 looks first, so that what is wrong with all parts is said of all.
  const first = ranks.rank === 0 ? read() : undefined;
  if (first && first.count !== ranks.size) refuse(`is for ${first.count} ranks, and this run has ${ranks.size}`);
  const [origin] = ranks.allGatherValues(first && (await originOf(loaded)));
  const part = first ?? read();
  if (part.origin !== origin || part.count !== ranks.size)
    refuse("is from another mesh, or other periodic sides or wheres");
  if (part.depth < inCase(loaded, () => haloDepth(loaded.case))) refuse("has too thin a halo for this scheme");
  return part;
}

/** All ranks call this together. */
export async function receivePart(loaded: LoadedCase, ranks: Ranks, folder?: string): Promise<BuiltMesh> {
  if (folder !== undefined) return readPart(loaded, ranks, folder);
  const parts = ranks.rank === 0 ? partsOf(loaded, ranks.size) : undefined;
  let mine: BuiltMesh | undefined = parts?.next().value;
  for (let rank = 1; rank < ranks.size; rank++) {
    const messages = ranks.allToAllValues<BuiltMesh>(new Map(parts ? [[rank, parts.next().value]] : []));
    mine ??= messages.get(0);
  }
  return mine as BuiltMesh;
}
