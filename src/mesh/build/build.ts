import { InputError } from "../../base/errors.ts";
import { cornersOfBoundary, facesOfCells } from "../addressing.ts";
import { bucketByKey } from "../buckets.ts";
import { measure } from "../geometry.ts";
import { overLimit } from "../limits.ts";
import type { Mesh, Patch } from "../mesh.ts";
import { layOutPatches } from "../patches.ts";
import { SHAPE_OF_TYPE } from "../shapes.ts";
import { boundsOf } from "../vector.ts";
import { counted } from "../wording.ts";
import { type Connections, cellOf, connect, indexOf } from "./connect.ts";
import { allCorners, type Draft } from "./draft.ts";
import { type Labelling, labelBoundary } from "./label.ts";
import { orderCells } from "./order.ts";
import { findAxes, orientCells } from "./orient.ts";
import { inverseOf, localise, renumber } from "./renumber.ts";
import { noteDistortion, noteUnjoined } from "./warnings.ts";

export interface BuiltMesh {
  readonly mesh: Mesh;
  /** What was changed, ignored or found suspect on the way, as sentences for the user. */
  readonly notes: string[];
}

interface FaceList {
  readonly owner: Int32Array;
  readonly neighbour: Int32Array;
  readonly faceSide: Uint8Array;
  readonly patches: Patch[];
}

function checkedDimension({ cells }: Draft): Mesh["dimension"] {
  const problem = cells.count === 0 ? "there are no cells" : overLimit(cells.count, "cell");
  if (problem) throw new InputError(problem);
  const { dimension } = SHAPE_OF_TYPE[cells.cellType[0]];
  const types = cells.cellType.subarray(0, cells.count);
  if (dimension === 0 || types.some((type) => SHAPE_OF_TYPE[type].dimension !== dimension)) {
    throw new InputError("the cells must all have the same dimension: 1, 2 or 3");
  }
  return dimension;
}

/** The points that are a corner of some cell, each once. */
function usedPoints({ points, cells }: Draft): Int32Array {
  const corners = allCorners(cells);
  const isUsed = new Uint8Array(points.length / 3);
  const used = new Int32Array(isUsed.length);
  let count = 0;
  for (let k = 0; k < corners.length; k++) {
    const point = corners[k];
    if (point < 0 || point >= isUsed.length) {
      throw new InputError(`a cell has point ${point} as a corner, but there are ${counted(isUsed.length, "point")}`);
    }
    if (!isUsed[point]) used[count++] = point;
    isUsed[point] = 1;
  }
  return used.subarray(0, count);
}

/** Interior faces by owner and then neighbour; boundary faces by patch and then owner. */
function listFaces({ pairs, free }: Connections, { labels, labelOf }: Labelling, order: Int32Array): FaceList {
  const newCell = inverseOf(order);
  const interiorCount = pairs.length / 2;
  const owner = new Int32Array(interiorCount + free.length);
  const neighbour = new Int32Array(interiorCount);
  const faceSide = new Uint8Array(owner.length);

  const start = new Int32Array(order.length + 1);
  for (let i = 0; i < pairs.length; i += 2)
    start[Math.min(newCell[cellOf(pairs[i])], newCell[cellOf(pairs[i + 1])]) + 1]++;
  for (let cell = 0; cell < order.length; cell++) {
    start[cell + 1] += start[cell];
    for (let face = start[cell]; face < start[cell + 1]; face++) owner[face] = cell;
  }
  for (let i = 0; i < pairs.length; i += 2) {
    const a = newCell[cellOf(pairs[i])];
    const b = newCell[cellOf(pairs[i + 1])];
    const low = Math.min(a, b);
    const high = Math.max(a, b);
    let face = start[low]++;
    for (; face > 0 && owner[face - 1] === low && neighbour[face - 1] > high; face--) {
      neighbour[face] = neighbour[face - 1];
      faceSide[face] = faceSide[face - 1];
    }
    neighbour[face] = high;
    faceSide[face] = indexOf(pairs[a < b ? i : i + 1]);
  }

  const freeOwner = free.map((side) => newCell[cellOf(side)]);
  const byOwner = bucketByKey(order.length, freeOwner).items;
  const layout = layOutPatches(
    labels,
    byOwner.map((i) => labelOf[i]),
    interiorCount,
  );
  layout.order.forEach((position, b) => {
    owner[interiorCount + b] = freeOwner[byOwner[position]];
    faceSide[interiorCount + b] = indexOf(free[byOwner[position]]);
  });
  return { owner, neighbour, faceSide, patches: layout.patches };
}

/**
 * Matches faces, orders cells and faces, and measures them. It may reorient the cells it is given in place.
 * `onOrder` is told their ids in the mesh's order.
 */
export function buildMesh(given: Draft, onOrder?: (ids: Int32Array) => void): BuiltMesh {
  const dimension = checkedDimension(given);
  const bounds = boundsOf(given.points, usedPoints(given));
  const axes = findAxes(bounds, dimension);
  const draft = localise(given, bounds, axes);
  const turned = orientCells(draft, axes, bounds);
  const connections = connect(draft);
  const labelling = labelBoundary(draft, connections.free);
  const order = orderCells(draft.cells.count, connections);
  onOrder?.(order.map((cell) => draft.cells.id[cell]));

  const { faceSide, patches, ...addressing } = listFaces(connections, labelling, order);
  const { points, cells } = renumber(draft, order, axes);
  const corners = { points, ...cells, faceSide, ...cornersOfBoundary(cells, faceSide, addressing) };
  const geometry = measure(corners, addressing, axes);
  const mesh: Mesh = {
    dimension,
    axes,
    cells: { count: order.length, ...geometry.cells, ...facesOfCells(order.length, addressing) },
    faces: { count: faceSide.length, interiorCount: addressing.neighbour.length, ...addressing, ...geometry.faces },
    patches,
    corners,
  };

  const notes = [...labelling.notes, ...noteDistortion(mesh), ...noteUnjoined(mesh, bounds)];
  if (turned > 0)
    notes.push(`reoriented ${counted(turned, `${["reversed", "clockwise", "inverted"][dimension - 1]} cell`)}`);
  if (connections.splitCount > 0) {
    notes.push(`split ${counted(connections.splitCount, "quadrilateral face")} in two, to meet triangles`);
  }
  return { mesh, notes };
}
