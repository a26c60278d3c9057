// All that a CAD file's mesh depends on.
import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { dirname, extname, resolve } from "node:path";
import { decodeText } from "../../base/text.ts";
import { requireFile } from "../files.ts";

/** The commands with which a .geo script reads a file, and the name if it is written out. */
const READS_FILE = /\b(?:Include|Merge\w*|ShapeFromFile|ListFromFile|FileName)\b[\s(=]*(?:"([^"]*)")?/g;
const READS_ELSEWHERE = /\b(?:GetEnv|System\w*|FileExists|Rand)\b/;
/** Structured meshes, and commands that mesh or refine. */
const FIXES_CELLS = /\b(?:Transfinite|Layers|RefineMesh|Mesh\s+[123])\b/;

const codeOf = (script: string): string => script.replace(/("[^"\n]*")|\/\/.*/g, "$1");

/** The files that a .geo script reads: their names, or undefined for one that is computed. */
function filesRead(script: string): (string | undefined)[] {
  const code = codeOf(script);
  return READS_ELSEWHERE.test(code) ? [undefined] : Array.from(code.matchAll(READS_FILE), ([, name]) => name);
}

export const readsFiles = (script: string): boolean => filesRead(script).length > 0;

export interface Inputs {
  /** The contents of the file and of those that it reads. */
  readonly files: readonly Buffer[];
  /** Gmsh reads FILE.opt after any FILE. */
  readonly options: readonly Buffer[];
  /** Whether there is no more that the mesh could depend on. */
  readonly areKnown: boolean;
  /** Whether a script fixes numbers of cells, which no size then changes. */
  readonly fixCells: boolean;
}

export function findInputs(main: string): Inputs {
  const inputs = { files: [] as Buffer[], options: [] as Buffer[], areKnown: true, fixCells: false };
  const seen = new Set<string>();
  const visit = (path: string): void => {
    if (seen.has(path)) return;
    seen.add(path);
    requireFile(path);
    const bytes = readFileSync(path);
    inputs.files.push(bytes);
    if (existsSync(`${path}.opt`)) {
      requireFile(`${path}.opt`);
      inputs.options.push(readFileSync(`${path}.opt`));
    }
    if (extname(path).toLowerCase() !== ".geo") return;
    const script = decodeText(bytes);
    inputs.fixCells ||= FIXES_CELLS.test(codeOf(script));
    for (const name of filesRead(script)) {
      if (name === undefined) inputs.areKnown = false;
      else visit(resolve(dirname(path), name));
    }
  };
  try {
    visit(resolve(main));
  } catch {
    // Gmsh will say what it cannot read, if it needs it.
    inputs.areKnown = false;
  }
  return inputs;
}

export function digestInputs(settings: unknown, files: readonly Buffer[]): string {
  const hash = createHash("sha256").update(JSON.stringify(settings));
  for (const bytes of files) hash.update(`${bytes.length} `).update(bytes);
  return hash.digest("hex");
}
