import { once } from "../../base/once.ts";
import type { Scalar, Vector } from "../../formula/scalar.ts";
import { zeros } from "../../formula/tree.ts";
import type { Heap } from "../../kernel/heap.ts";
import { type Index, own, type Range } from "../../kernel/place.ts";
import { type Rows, type Source, tabulate, tabulateIndices } from "../../kernel/tabulate.ts";
import { boundaryCurvature } from "../../mesh/curvature.ts";
import type { BackgroundState } from "../../physics/model.ts";
import type { Boundary } from "../boundaries/boundary.ts";
import type { BackgroundField } from "./background.ts";
import type { CellToFace } from "./cell.ts";
import type { Layout } from "./layout.ts";
import { describeStencil, type StencilNeighbour } from "./one-sided-stencil.ts";

/** One of a face's two cells. */
export interface FaceSide extends CellToFace {
  /** Into fields of cells. */
  readonly cell: Index;
}

/** The symbolic face that a kernel visits. Its normal points from left to right. */
export interface Face {
  readonly kind: "own";
  readonly range: Range;
  readonly left: FaceSide;
  readonly right: FaceSide;
  readonly normal: Vector;
  readonly area: Scalar;
  readonly background: BackgroundState;
  /** The background's velocity. */
  readonly backgroundU: Vector;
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
  readonly stencil: readonly StencilNeighbour[];
  readonly cell: { readonly background: BackgroundState; readonly volume: Scalar; readonly inverseWidth: Scalar };
}

export type BoundaryRun = Range & Pick<BoundaryFace, "boundary" | "whole">;

/** One source for each of the given components of an array that holds `stride` numbers an item. */
function components(array: Float64Array, which: readonly number[], stride = 3, first = 0): Source[] {
  return which.map((component) => (item) => array[stride * (item - first) + component]);
}

export function describeFaces(heap: Heap, layout: Layout, background: BackgroundField, range: Range): Face {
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
  const dPhis: Rows = {
    width: 2,
    fill(row, face): void {
      row[0] = background.dPhi(faces.owner[face], face);
      row[1] = background.oppositeDPhi(faces.owner[face], face);
    },
  };
  const [leftDPhi, rightDPhi] = background.hasGravity ? tabulate(heap, range, dPhis, background.precision) : zeros(2);
  const left = { cell: leftCell, side: leftSide, dPhi: leftDPhi };
  const right = { cell: rightCell, side: rightSide, dPhi: rightDPhi };
  return {
    kind: "own",
    range,
    left,
    right,
    normal,
    area,
    background: background.faces.at(own(range)),
    backgroundU: background.faces.backgroundU(own(range)),
    isCopy: part && once(() => tabulate(heap, range, [(face) => Number(faces.owner[face] >= part.ownCells)])[0]),
  };
}

export function describeBoundaryFaces(
  heap: Heap,
  layout: Layout,
  background: BackgroundField,
  { boundary, whole, ...range }: BoundaryRun,
): BoundaryFace {
  const { cells, faces, axes } = layout.mesh;
  const face = describeFaces(heap, layout, background, range);
  const [volume, inverseWidth] = tabulate(heap, range, [
    (f) => cells.volume[faces.owner[f]],
    (f) => layout.inverseWidth[faces.owner[f]],
  ]);
  const [depth, ...position] = tabulate(heap, range, [
    (f) => axes.reduce<number>((sum, a) => sum + layout.toFace(faces.owner[f], f, a) * faces.normal[3 * f + a], 0),
    ...components(faces.centroid, [0, 1, 2]),
  ]);
  const bends = boundaryCurvature(layout.mesh, range, whole);
  const curvature = axes.map((row) => tabulate(heap, range, components(bends.subarray(3 * row), axes, 9, range.start)));
  const stencil = boundary.isClosed ? [] : describeStencil(heap, layout, background, range);
  const cell = { background: background.cells.at(face.left.cell), volume, inverseWidth };
  return { ...face, boundary, whole, position, depth, curvature, stencil, cell };
}
