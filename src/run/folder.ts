import {
  accessSync,
  closeSync,
  constants,
  existsSync,
  mkdirSync,
  openSync,
  readdirSync,
  readSync,
  rmSync,
  statSync,
} from "node:fs";
import { basename, join } from "node:path";
import { InputError } from "../base/errors.ts";
import { accessing } from "../mesh/files.ts";
import { withContext } from "../mesh/wording.ts";
import { DETAIL_FOLDER } from "../results/series.ts";
import { CHECKPOINT_SIGNATURE } from "./checkpoint.ts";
import { lock, requireIdle } from "./lock.ts";

export const CHECKPOINT_FILE = "checkpoint.poise";
export const MESH_FILE = "mesh.poise";
export const SUMMARY_FILE = "summary.json";

const FRAME = /^flow_\d{4,}(\.pvtu|(_\d+)?\.vtu)$/;
const TEMPORARY_SUFFIX = /(\.new)?(\.part)?$/;
const LOG = /^(history|probes|forces|lines)\.csv$/;

/** How each file that a run writes begins. */
function signatureOf(name: string): string | undefined {
  if (name === CHECKPOINT_FILE || name === MESH_FILE) return CHECKPOINT_SIGNATURE;
  if (name === SUMMARY_FILE) return '{\n  "format": "poise-summary"';
  if (LOG.test(name)) return "step,time,";
  const last = basename(name);
  return FRAME.test(last) || ["flow.pvd", "boundary.vtu"].includes(last) ? "<?xml" : undefined;
}

/** With those in the folder of details. */
function namesIn(path: string): string[] {
  return readdirSync(path, { withFileTypes: true }).flatMap((entry) =>
    entry.name === DETAIL_FOLDER && entry.isDirectory()
      ? readdirSync(join(path, entry.name)).map((name) => `${entry.name}/${name}`)
      : entry.name,
  );
}

/** A file that was cut short may have only part of its signature. */
function beginsWith(path: string, signature: string): boolean {
  if (!statSync(path).isFile()) return false;
  const [head, descriptor] = [Buffer.alloc(signature.length), openSync(path, "r")];
  try {
    return signature.startsWith(head.toString("latin1", 0, readSync(descriptor, head)));
  } finally {
    closeSync(descriptor);
  }
}

/**
 * Where a run writes. It knows the files of earlier runs from anyone else's, and looks before it touches anything.
 * Rank 0 alone keeps it: to any other it seems empty.
 */
export class ResultFolder {
  readonly path: string;
  /** The files that an earlier run wrote. */
  readonly earlier: readonly string[];
  readonly #foreign: readonly string[];
  #unlock: (() => void) | undefined;

  constructor(
    path: string,
    readonly isRoot = true,
  ) {
    this.path = path;
    const names = this.#accessing(() => {
      if (!isRoot || !existsSync(path)) return [];
      if (!statSync(path).isDirectory()) throw new InputError("it is a file, not a folder");
      requireIdle(path);
      return namesIn(path).filter((name) => signatureOf(name));
    });
    const alike = this.#accessing(() => names.filter((name) => beginsWith(this.file(name), signatureOf(name) ?? "")));
    const isOurs = alike.includes(CHECKPOINT_FILE) || alike.includes(SUMMARY_FILE);
    // No one else uses the checkpoint's name, so it is ours even if damaged.
    this.earlier = names.filter((name) => name === CHECKPOINT_FILE || (isOurs && alike.includes(name)));
    this.#foreign = names.filter((name) => !this.earlier.includes(name));
  }

  file(name: string): string {
    return join(this.path, name);
  }

  /** Refuses a folder in which a run with these logs would replace a file that no run wrote. */
  checkConflicts(logs: readonly string[]): void {
    const conflict = this.#foreign.find((name) => logs.includes(name) || !(LOG.test(name) || name === MESH_FILE));
    if (!conflict) return;
    throw new InputError(
      `${this.file(conflict)} is not from a Poise run and is in the way; move it, or choose another --out`,
    );
  }

  /** Makes the folder if need be, and keeps other runs out of it until `release`. */
  claim(): void {
    if (!this.isRoot) return;
    this.#accessing(() => {
      mkdirSync(this.path, { recursive: true });
      accessSync(this.path, constants.W_OK);
    });
    this.#unlock = withContext(this.path, () => lock(this.path));
  }

  release(): void {
    this.#unlock?.();
  }

  /** Removes an earlier run's results. The checkpoint marks them as ours, so it must have been replaced first. */
  clear(): void {
    for (const name of this.earlier) if (name !== CHECKPOINT_FILE) rmSync(this.file(name));
  }

  /** Removes what a killed run left behind: half-written files, and frames that the series does not list. */
  tidy(frames: readonly string[]): void {
    const listed = new Set(frames);
    for (const name of namesIn(this.path)) {
      const whole = name.replace(TEMPORARY_SUFFIX, "");
      const isStale =
        whole === name ? FRAME.test(basename(name)) && !listed.has(name) : signatureOf(whole) && !LOG.test(whole);
      if (isStale) rmSync(this.file(name), { force: true });
    }
  }

  #accessing<T>(work: () => T): T {
    return withContext(this.path, () => accessing(work));
  }
}
