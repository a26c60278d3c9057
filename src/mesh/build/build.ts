import { InputError } from "../../base/errors.ts";
import { cornersOfBoundary, facesOfCells } from "../addressing.ts";
import { bucketByKey } from "../buckets.ts";
import { heightAbove, measure } from "../geometry.ts";
import { overLimit } from "../limits.ts";
import type { Axis, Corners, Mesh, Patch } from "../mesh.ts";
import { layOutPatches } from "../patches.ts";
import { type CellCorners, SHAPE_OF_TYPE } from "../shapes.ts";
import { boundsOf, pointAt } from "../vector.ts";
import { counted, showPoint } from "../wording.ts";
import { type Connections, cellOf, connect, indexOf } from "./connect.ts";
import type { Draft } from "./draft.ts";
import { type Labelling, labelBoundary } from "./label.ts";
import { orderCells } from "./order.ts";
import { findAxes, orientCells } from "./orient.ts";

export interface BuiltMesh {
  readonly mesh: Mesh;
  /** What was changed, ignored or found doubtful on the way, as sentences for the user. */
  readonly notes: string[];
}

interface FaceList {
  readonly owner: Int32Array;
  readonly neighbour: Int32Array;
  readonly faceSide: Uint8Array;
  readonly patches: Patch[];
}

function checkedDimension({ points, cells }: Draft): Mesh["dimension"] {
  const problem = cells.count === 0 ? "there are no cells" : overLimit(cells.count, "cell");
  if (problem) throw new InputError(problem);
  const { dimension } = SHAPE_OF_TYPE[cells.cellType[0]];
  const types = cells.cellType.subarray(0, cells.count);
  if (dimension === 0 || types.some((type) => SHAPE_OF_TYPE[type].dimension !== dimension)) {
    throw new InputError("the cells must all have the same dimension: 1, 2 or 3");
  }
  const corners = cells.allCorners;
  for (let k = 0; k < corners.length; k++) {
    if (corners[k] >= 0 && 3 * corners[k] < points.length) continue;
    throw new InputError(
      `a cell has point ${corners[k]} as a corner, but there are ${counted(points.length / 3, "point")}`,
    );
  }
  return dimension;
}

/** Copies the cells in their new order, numbers the points as they are first used, and makes a flat mesh exactly flat. */
function reorderCorners(draft: Draft, order: Int32Array, axes: readonly Axis[]): CellCorners & Pick<Corners, "points"> {
  const old = draft.cells;
  const cellType = new Uint8Array(order.length);
  const cellStart = new Int32Array(order.length + 1);
  const cellPoints = new Int32Array(old.allCorners.length);
  const newPoint = new Int32Array(draft.points.length / 3).fill(-1);
  let pointCount = 0;
  for (let cell = 0, filled = 0; cell < order.length; cell++) {
    const source = order[cell];
    for (let k = old.cellStart[source]; k < old.cellStart[source + 1]; k++) {
      const point = old.cellPoints[k];
      if (newPoint[point] < 0) newPoint[point] = pointCount++;
      cellPoints[filled++] = newPoint[point];
    }
    cellType[cell] = old.cellType[source];
    cellStart[cell + 1] = filled;
  }
  const points = new Float64Array(3 * pointCount);
  for (const axis of [0, 1, 2] as const) {
    const isFlat = !axes.includes(axis);
    for (let point = 0; point < newPoint.length; point++) {
      if (newPoint[point] < 0) continue;
      points[3 * newPoint[point] + axis] = draft.points[3 * (isFlat ? old.cellPoints[0] : point) + axis];
    }
  }
  return { points, cellType, cellStart, cellPoints };
}

/** Interior faces by owner and then neighbour; boundary faces by patch and then owner. */
function listFaces({ pairs, free }: Connections, { labels, labelOf }: Labelling, order: Int32Array): FaceList {
  const newCell = new Int32Array(order.length);
  for (let cell = 0; cell < order.length; cell++) newCell[order[cell]] = cell;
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

/** Schemes divide by the distance from a cell's centroid to its faces, which a badly bent cell makes negative. */
function noteDistortion({ cells, faces }: Mesh): string[] {
  const distorted = new Set<number>();
  for (let face = 0; face < faces.count; face++) {
    const owner = faces.owner[face];
    if (heightAbove(faces, face, cells.centroid, 3 * owner) >= 0) distorted.add(owner);
    if (face >= faces.interiorCount) continue;
    const neighbour = faces.neighbour[face];
    if (heightAbove(faces, face, cells.centroid, 3 * neighbour) <= 0) distorted.add(neighbour);
  }
  if (distorted.size === 0) return [];
  const [first] = distorted;
  const place = showPoint(pointAt(cells.centroid, first));
  return [
    `found ${counted(distorted.size, "cell")} so distorted that the centroid lies beyond a face, the first at ${place}`,
  ];
}

/** Matches faces, orders cells and faces, and measures them. The draft's inverted cells are reoriented in place. */
export function buildMesh(draft: Draft): BuiltMesh {
  const dimension = checkedDimension(draft);
  const bounds = boundsOf(draft.points, draft.cells.allCorners);
  const axes = findAxes(bounds, dimension);
  const turned = orientCells(draft, axes, bounds);
  const connections = connect(draft);
  const labelling = labelBoundary(draft, connections.free);
  const order = orderCells(draft.cells.count, connections);

  const { faceSide, patches, ...addressing } = listFaces(connections, labelling, order);
  const cells = reorderCorners(draft, order, axes);
  const corners = { ...cells, faceSide, ...cornersOfBoundary(cells, faceSide, addressing) };
  const geometry = measure(corners, addressing, axes);
  const mesh: Mesh = {
    dimension,
    axes,
    cells: { count: order.length, ...geometry.cells, ...facesOfCells(order.length, addressing) },
    faces: { count: faceSide.length, interiorCount: addressing.neighbour.length, ...addressing, ...geometry.faces },
    patches,
    corners,
  };

  const notes = [...labelling.notes, ...noteDistortion(mesh)];
  if (turned > 0)
    notes.push(`reoriented ${counted(turned, `${["reversed", "clockwise", "inverted"][dimension - 1]} cell`)}`);
  if (connections.splitCount > 0) {
    notes.push(`split ${counted(connections.splitCount, "quadrilateral face")} in two, to meet triangles`);
  }
  return { mesh, notes };
}
