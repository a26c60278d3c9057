import { boundaryCorners } from "./addressing.ts";
import { countCells } from "./cell-counts.ts";
import type { Mesh, Patch, Point } from "./mesh.ts";
import { measurePatch } from "./patches.ts";
import { type Quality, qualityOf } from "./quality.ts";
import type { ShapeName } from "./shapes.ts";
import { type Bounds, boundsOf } from "./vector.ts";

export interface BoundaryReport {
  readonly name: string;
  readonly groups?: readonly number[];
  readonly faces: number;
  /** Area or length; in 1D, the number of end points. */
  readonly measure: number;
  readonly centroid: Point;
  /** The mean of the outward normals: of length 1 if the boundary is flat, 0 if it is closed. */
  readonly normal: Point;
  readonly bounds: Bounds;
  readonly periodic?: Patch["periodic"];
}

/** Plain data, ready for JSON. */
export interface MeshReport {
  readonly dimension: Mesh["dimension"];
  readonly cells: number;
  readonly faces: number;
  readonly points: number;
  /** Volume, area or length. */
  readonly measure: number;
  readonly bounds: Bounds;
  readonly shapes: Partial<Record<ShapeName, number>>;
  readonly boundaries: readonly BoundaryReport[];
  readonly quality: Quality;
}

function describePatch(mesh: Mesh, patch: Patch): BoundaryReport {
  const { name, groups, start, count, periodic } = patch;
  const bounds = boundsOf(mesh.corners.points, boundaryCorners(mesh, start, count));
  return {
    name,
    ...(groups && { groups }),
    faces: count,
    ...measurePatch(mesh, patch),
    bounds,
    ...(periodic && { periodic }),
  };
}

export function describeMesh(mesh: Mesh): MeshReport {
  const { points, cellType } = mesh.corners;
  return {
    dimension: mesh.dimension,
    cells: mesh.cells.count,
    faces: mesh.faces.count,
    points: points.length / 3,
    measure: mesh.cells.volume.reduce((a, b) => a + b),
    bounds: boundsOf(points),
    shapes: Object.fromEntries(Array.from(countCells(cellType), ([{ name }, count]) => [name, count])),
    boundaries: mesh.patches.map((patch) => describePatch(mesh, patch)),
    quality: qualityOf(mesh),
  };
}
