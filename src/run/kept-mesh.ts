// The mesh of a CAD file, kept with the results, since Gmsh or Poise may mesh it differently by the time of a restart.
import { readFileSync } from "node:fs";
import { InputError } from "../base/errors.ts";
import { type KeptMesh, MESHER_VERSION, type Meshing } from "../mesh/cad/mesher.ts";
import { readCheckpoint, writeCheckpoint } from "./checkpoint.ts";
import { CHECKPOINT_FILE, MESH_FILE, type ResultFolder } from "./folder.ts";
import { mesherOf } from "./restart.ts";

const FORMAT = { format: "poise-mesh", version: 1 } as const;

type Stored = KeptMesh & { readonly version: number; readonly mesher: number };

/** Undefined if it is damaged, since the mesh can be made again. */
function readKept(path: string): Stored | undefined {
  try {
    const stored = readCheckpoint(path) as Stored;
    return stored.version === FORMAT.version ? stored : undefined;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** Tells the mesher what a folder has, and holds what it makes until the folder may be written. */
export class MeshKeeper implements Meshing {
  readonly version: number = MESHER_VERSION;
  kept?: KeptMesh;
  #made?: KeptMesh;

  constructor(
    readonly folder: ResultFolder,
    isRestart = false,
  ) {
    if (!isRestart || !folder.earlier.includes(CHECKPOINT_FILE)) return;
    const kept = folder.earlier.includes(MESH_FILE) ? readKept(folder.file(MESH_FILE)) : undefined;
    this.kept = kept;
    this.version = kept?.mesher ?? mesherOf(folder.file(CHECKPOINT_FILE));
  }

  readonly onMesh: Meshing["onMesh"] = (path, origin, notes) => {
    this.#made = { origin, notes, msh: path === undefined ? (this.kept as KeptMesh).msh : readFileSync(path) };
  };

  /** Writes the mesh, and frees its memory. */
  save(): void {
    if (this.#made && this.folder.isRoot) {
      const { origin, notes, msh } = this.#made;
      const bytes = new Uint8Array(msh.buffer, msh.byteOffset, msh.length);
      writeCheckpoint(
        this.folder.file(MESH_FILE),
        { ...FORMAT, mesher: this.version, origin, notes, msh: bytes },
        false,
      );
    }
    this.kept = this.#made = undefined;
  }
}
