// Things in a mesh that can be computed with, but are seldom meant.
import { CornerTable } from "../corner-table.ts";
import { heightAbove } from "../geometry.ts";
import type { Mesh } from "../mesh.ts";
import { type Bounds, distance, dot, pointAt } from "../vector.ts";
import { counted, showPoint } from "../wording.ts";

/** Schemes divide by the distance from a cell's centroid to its faces, which a badly bent cell makes negative. */
export function noteDistortion({ cells, faces }: Mesh): string[] {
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

/** Blocks that touch without sharing their nodes have a wall between them, which no picture shows. */
export function noteUnjoined({ faces }: Mesh, { min, max }: Bounds): string[] {
  const step = distance(min, max) / 2 ** 27;
  const table = new CornerTable(faces.count - faces.interiorCount, 3);
  const key = new Int32Array(3);
  const doubled: number[] = [];
  for (let face = faces.interiorCount; face < faces.count; face++) {
    // The table ignores order, so each rounded coordinate carries its axis.
    for (let axis = 0; axis < 3; axis++)
      key[axis] = 3 * Math.round((faces.centroid[3 * face + axis] - min[axis]) / step) + axis;
    if (table.add(face, key)) continue;
    const twin = table.get(key);
    const backToBack = dot(pointAt(faces.normal, face), pointAt(faces.normal, twin)) < -0.99;
    if (backToBack && faces.owner[face] !== faces.owner[twin]) doubled.push(face);
  }
  if (doubled.length === 0) return [];
  const place = showPoint(pointAt(faces.centroid, doubled[0]));
  return [
    `found ${counted(doubled.length, "pair")} of boundary faces back to back, the first at ${place}. ` +
      "Unless they are meant as a thin wall, join the parts: in Gmsh, with Coherence or BooleanFragments",
  ];
}
