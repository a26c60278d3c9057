import type { Scalar, Vector } from "../formula/scalar.ts";
import type { Heap } from "../kernel/heap.ts";
import type { Index, Range } from "../kernel/place.ts";
import { type Source, tabulate, tabulateIndices } from "../kernel/storage.ts";
import type { Rest } from "../physics/model.ts";
import type { Boundary } from "./boundaries/boundary.ts";
import type { Layout } from "./layout.ts";
import type { RestState } from "./rest-state.ts";

/** One of a face's two cells. */
export interface Flank {
  /** Into fields of cells. */
  readonly cell: Index;
  /** Into fields of sides. */
  readonly side: Index;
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
}

/** A face with a ghost on its right that a boundary condition fills. */
export interface BoundaryFace extends Face {
  readonly boundary: Boundary;
  /** x, y and z. */
  readonly position: Vector;
  /** Of the cell inside. */
  readonly cellRest: Rest;
  readonly narrowness: Scalar;
}

export function describeFaces(heap: Heap, layout: Layout, rest: RestState, range: Range): Face {
  const { faces, axes } = layout.mesh;
  const [leftCell, rightCell, leftSide, rightSide] = tabulateIndices(heap, range, [
    (face) => faces.owner[face],
    (face) => layout.beyond(face),
    (face) => layout.faceSides[2 * face],
    (face) => layout.faceSides[2 * face + 1],
  ]);
  const [area, rho, p, potential, ...normal] = tabulate(heap, range, [
    (face) => faces.area[face],
    rest.faces.rho,
    rest.faces.p,
    rest.faces.potential,
    ...axes.map(
      (axis): Source =>
        (face) =>
          faces.normal[3 * face + axis],
    ),
  ]);
  const [left, right] = [
    { cell: leftCell, side: leftSide },
    { cell: rightCell, side: rightSide },
  ];
  return { kind: "own", range, left, right, normal, area, rest: { rho, p, potential } };
}

export function describeBoundaryFaces(
  heap: Heap,
  layout: Layout,
  rest: RestState,
  { boundary, ...range }: Range & { readonly boundary: Boundary },
): BoundaryFace {
  const { cells, faces } = layout.mesh;
  const narrownessOf = (cell: number): number =>
    cells.faces.subarray(cells.faceStart[cell], cells.faceStart[cell + 1]).reduce((sum, f) => sum + faces.area[f], 0) /
    (2 * cells.volume[cell]);
  const [rho, p, potential, narrowness, ...position] = tabulate(heap, range, [
    ...[rest.cells.rho, rest.cells.p, rest.cells.potential, narrownessOf].map(
      (ofCell): Source =>
        (face) =>
          ofCell(faces.owner[face]),
    ),
    ...[0, 1, 2].map(
      (axis): Source =>
        (face) =>
          faces.centroid[3 * face + axis],
    ),
  ]);
  return {
    ...describeFaces(heap, layout, rest, range),
    boundary,
    position,
    cellRest: { rho, p, potential },
    narrowness,
  };
}
