// One case on ever finer meshes.

import { extname } from "node:path";
import { InputError } from "../base/errors.ts";
import type { LoadedCase, MeshFile, ResolvedCase } from "../case/case.ts";
import { pathFrom } from "../case/files.ts";
import { CAD_FORMATS } from "../mesh/cad/formats.ts";
import { findInputs } from "../mesh/cad/inputs.ts";
import { simplexSize } from "../mesh/cad/sizing.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { readMesh } from "../mesh/read.ts";
import { refineMesh } from "../mesh/refine.ts";
import { withContext } from "../mesh/wording.ts";
import { cellSize } from "./staircase.ts";

/** The size to ask for to get a mesh like this one. A case's own may be a cap that its mesh never reaches. */
function sizeInEffect(mesh: Mesh, { size, quads }: MeshFile): number {
  const estimate = quads ? cellSize(mesh) : simplexSize(cellSize(mesh), mesh.dimension);
  return size !== undefined && size < 1.5 * estimate ? size : estimate;
}

function finerMesh({ case: { mesh: given }, folder }: LoadedCase, present: Mesh): ResolvedCase["mesh"] {
  if ("box" in given) return { box: { ...given.box, cells: given.box.cells.map((count) => 2 * count) } };
  if (!("file" in given)) return refineMesh(given);
  if (CAD_FORMATS.has(extname(given.file).toLowerCase())) return { ...given, size: sizeInEffect(present, given) / 2 };
  // Read afresh, since the present mesh has had its faces picked and paired.
  const { mesh } = readMesh(pathFrom(folder, given.file), { ...given, isTerrain: Boolean(present.relief) });
  return withContext(given.file, () => refineMesh(mesh));
}

/** No size makes all the cells of such a script smaller, so Gmsh splits them. */
function splitScript({ case: { mesh }, folder }: LoadedCase, present: Mesh, refinements: number): Mesh | undefined {
  if (!("file" in mesh) || extname(mesh.file).toLowerCase() !== ".geo") return undefined;
  const path = pathFrom(folder, mesh.file);
  if (!findInputs(path).fixCells) return undefined;
  return readMesh(path, { ...mesh, refinements, isTerrain: Boolean(present.relief) }).mesh;
}

/**
 * The case at `level`, with cells and steps half the size of those of `loaded`, which has the `present` mesh. Boxes and
 * CAD are meshed again, and plain meshes are split. `first` is level 0.
 */
export function nextLevel(first: LoadedCase, loaded: LoadedCase, present: Mesh, level: number): LoadedCase {
  const { time } = loaded.case;
  const mesh = splitScript(first, present, level) ?? finerMesh(loaded, present);
  return { ...loaded, case: { ...loaded.case, mesh, time: { ...time, maxStep: time.maxStep && time.maxStep / 2 } } };
}

/** A number of steps would end every level at another time. */
export function requireCommonEnd({ case: { time }, placeOf }: LoadedCase): void {
  if (time.steps === undefined) return;
  const place = placeOf(["time", "steps"]);
  throw new InputError(`${place && `${place}: `}time.steps would end each level at another time. Give only time.end`);
}
