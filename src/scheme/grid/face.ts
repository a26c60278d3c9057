import { once } from "../../base/once.ts";
import type { Scalar, Vector } from "../../formula/scalar.ts";
import { zeros } from "../../formula/tree.ts";
import type { Heap } from "../../kernel/heap.ts";
import { type Index, own, type Range } from "../../kernel/place.ts";
import { type Rows, type Source, tabulate, tabulateIndices } from "../../kernel/tabulate.ts";
import { boundaryCurvature } from "../../mesh/curvature.ts";
import type { Rest } from "../../physics/model.ts";
import type { Boundary } from "../boundaries/boundary.ts";
import type { RestState } from "./background.ts";
import type { Way } from "./cell.ts";
import type { Layout } from "./layout.ts";
import { describeInland, type Inland } from "./one-sided-stencil.ts";

/** One of a face's two cells. */
export interface Flank extends Way {
  /** Into fields of cells. */
  readonly cell: Index;
}

/** The symbolic face that a kernel visits. Its normal points from left to right. */
export interface Face {
  readonly kind: "own";
  readonly range: Range;
  readonly left: Flank;
  readonly right: Flank;
  readonly normal: Vector;
  readonly area: Scalar;
  readonly rest: Rest;
  /** The background's velocity. */
  readonly wind: Vector;
  /** Under MPI, 1 on a face that another rank owns. Both work it out, to the same bits. */
  readonly isCopy?: () => Scalar;
}

/** A face with a ghost on its right that a boundary condition fills. */
export interface BoundaryFace extends Face {
  readonly boundary: Boundary;
  /** The same run of faces in the whole mesh, of which a rank may have few or none. */
  readonly whole: Range;
  /** x, y and z. */
  readonly position: Vector;
  /** From the cell's centroid to the face, along the normal. */
  readonly depth: Scalar;
  readonly curvature: readonly Vector[];
  /** Empty on a closed boundary. */
  readonly inland: readonly Inland[];
  readonly cell: { readonly rest: Rest; readonly volume: Scalar; readonly narrowness: Scalar };
}

export type BoundaryRun = Range & Pick<BoundaryFace, "boundary" | "whole">;

/** One source for each of the given components of an array that holds `stride` numbers an item. */
function components(array: Float64Array, which: readonly number[], stride = 3, first = 0): Source[] {
  return which.map((component) => (item) => array[stride * (item - first) + component]);
}

export function describeFaces(heap: Heap, layout: Layout, rest: RestState, range: Range): Face {
  const { faces, dimension, part } = layout.mesh;
  const [leftCell, rightCell, leftSide, rightSide] = tabulateIndices(heap, range, {
    width: 4,
    fill(row, face): void {
      row[0] = faces.owner[face];
      row[1] = layout.beyond(face);
      row[2] = layout.faceSides[2 * face];
      row[3] = layout.faceSides[2 * face + 1];
    },
  });
  const [area, ...normal] = tabulate(heap, range, {
    width: 1 + dimension,
    fill(row, face): void {
      row[0] = faces.area[face];
      for (let a = 0; a < dimension; a++) row[1 + a] = faces.normal[3 * face + layout.mesh.axes[a]];
    },
  });
  const lifts: Rows = {
    width: 2,
    fill(row, face): void {
      row[0] = rest.lift(faces.owner[face], face);
      row[1] = rest.oppositeLift(faces.owner[face], face);
    },
  };
  const [leftLift, rightLift] = rest.hasGravity ? tabulate(heap, range, lifts, rest.precision) : zeros(2);
  const left = { cell: leftCell, side: leftSide, lift: leftLift };
  const right = { cell: rightCell, side: rightSide, lift: rightLift };
  return {
    kind: "own",
    range,
    left,
    right,
    normal,
    area,
    rest: rest.faces.at(own(range)),
    wind: rest.faces.wind(own(range)),
    isCopy: part && once(() => tabulate(heap, range, [(face) => Number(faces.owner[face] >= part.ownCells)])[0]),
  };
}

export function describeBoundaryFaces(
  heap: Heap,
  layout: Layout,
  rest: RestState,
  { boundary, whole, ...range }: BoundaryRun,
): BoundaryFace {
  const { cells, faces, axes } = layout.mesh;
  const face = describeFaces(heap, layout, rest, range);
  const [volume, narrowness] = tabulate(heap, range, [
    (f) => cells.volume[faces.owner[f]],
    (f) => layout.narrowness[faces.owner[f]],
  ]);
  const [depth, ...position] = tabulate(heap, range, [
    (f) => axes.reduce<number>((sum, a) => sum + layout.toFace(faces.owner[f], f, a) * faces.normal[3 * f + a], 0),
    ...components(faces.centroid, [0, 1, 2]),
  ]);
  const bends = boundaryCurvature(layout.mesh, range, whole);
  const curvature = axes.map((row) => tabulate(heap, range, components(bends.subarray(3 * row), axes, 9, range.start)));
  const inland = boundary.isClosed ? [] : describeInland(heap, layout, rest, range);
  const cell = { rest: rest.cells.at(face.left.cell), volume, narrowness };
  return { ...face, boundary, whole, position, depth, curvature, inland, cell };
}
