import { InputError } from "../base/errors.ts";
import { unknownName } from "../base/suggest.ts";
import { cornersOfBoundary, facesOfCells } from "./addressing.ts";
import { bucketByKey } from "./buckets.ts";
import type { Mesh, Patch, Point } from "./mesh.ts";
import { minus, ORIGIN, plus, pointAt, times } from "./vector.ts";

/** A case may have thousands of boundaries, and looks each up. */
const indices = new WeakMap<readonly Patch[], Map<string, Patch>>();

function indexOf(patches: readonly Patch[]): Map<string, Patch> {
  const backwards = patches.toReversed();
  const numbers = backwards.flatMap((patch) => (patch.groups ?? []).map((group) => [String(group), patch] as const));
  return new Map([...numbers, ...backwards.map((patch) => [patch.name.normalize(), patch] as const)]);
}

/** The patch with this name, or else with this number of a physical group. */
export function findPatch({ patches }: Mesh, name: string): Patch | undefined {
  if (!indices.has(patches)) indices.set(patches, indexOf(patches));
  return indices.get(patches)?.get(name.normalize());
}

/** As `findPatch`, with a complaint that lists the valid names. */
export function requirePatch(mesh: Mesh, name: string): Patch {
  const patch = findPatch(mesh, name);
  if (patch) return patch;
  throw new InputError(
    unknownName(
      "boundary",
      name,
      mesh.patches.map((patch) => patch.name),
    ),
  );
}

/** The area of a patch, and the means over it of position and of the outward normal. */
export function measurePatch({ faces }: Mesh, patch: Patch): { measure: number; centroid: Point; normal: Point } {
  const origin = pointAt(faces.centroid, patch.start);
  let [measure, moment, flux] = [0, ORIGIN, ORIGIN];
  for (let face = patch.start; face < patch.start + patch.count; face++) {
    measure += faces.area[face];
    moment = plus(moment, times(faces.area[face], minus(pointAt(faces.centroid, face), origin)));
    flux = plus(flux, times(faces.area[face], pointAt(faces.normal, face)));
  }
  return { measure, centroid: plus(origin, times(1 / measure, moment)), normal: times(1 / measure, flux) };
}

/** Puts boundary faces in runs by label, from face `first` on. `order` lists them, as indices into `labelOf`. */
export function layOutPatches(
  labels: readonly Omit<Patch, "start" | "count">[],
  labelOf: Int32Array,
  first: number,
): { patches: Patch[]; order: Int32Array } {
  const { start, items } = bucketByKey(labels.length, labelOf);
  const patches = labels.map((label, i) => ({ ...label, start: first + start[i], count: start[i + 1] - start[i] }));
  return { patches: patches.filter(({ count }) => count > 0), order: items };
}

/** The mesh with its face `first + order[i]` in place `first + i`. Only boundary faces may move. */
export function reorderFaces(mesh: Mesh, first: number, order: Int32Array): Mesh {
  if (order.every((from, to) => from === to)) return mesh;
  const moved = <T extends Uint8Array | Int32Array | Float64Array>(array: T, width: number): T => {
    const copy = array.slice() as T;
    order.forEach((from, to) => {
      for (let k = 0; k < width; k++) copy[width * (first + to) + k] = array[width * (first + from) + k];
    });
    return copy;
  };
  const { owner, area, normal, centroid } = mesh.faces;
  const faces = {
    ...mesh.faces,
    owner: moved(owner, 1),
    area: moved(area, 1),
    normal: moved(normal, 3),
    centroid: moved(centroid, 3),
  };
  const faceSide = moved(mesh.corners.faceSide, 1);
  return {
    ...mesh,
    faces,
    cells: { ...mesh.cells, ...facesOfCells(mesh.cells.count, faces) },
    corners: { ...mesh.corners, faceSide, ...cornersOfBoundary(mesh.corners, faceSide, faces) },
  };
}
