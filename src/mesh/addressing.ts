import { intoBuckets } from "./buckets.ts";
import type { Cells, Corners, Faces } from "./mesh.ts";
import { type CellCorners, sideCorners } from "./shapes.ts";

type Addressing = Pick<Faces, "owner" | "neighbour">;

/** Each cell's faces, ascending. */
export function facesOfCells(cellCount: number, { owner, neighbour }: Addressing): Pick<Cells, "faceStart" | "faces"> {
  const { start, items } = intoBuckets(cellCount, (put) => {
    for (let face = 0; face < owner.length; face++) {
      put(owner[face], face);
      if (face < neighbour.length) put(neighbour[face], face);
    }
  });
  return { faceStart: start, faces: items };
}

export function cornersOfBoundary(
  cells: CellCorners,
  faceSide: Uint8Array,
  { owner, neighbour }: Addressing,
): Pick<Corners, "boundaryStart" | "boundaryPoints"> {
  const corners = new Int32Array(4);
  const { start, items } = intoBuckets(owner.length - neighbour.length, (put) => {
    for (let face = neighbour.length; face < owner.length; face++) {
      const count = sideCorners(corners, cells, owner[face], faceSide[face]);
      for (let k = 0; k < count; k++) put(face - neighbour.length, corners[k]);
    }
  });
  return { boundaryStart: start, boundaryPoints: items };
}

/** The corners of `count` boundary faces from `face` on, end to end. */
export function boundaryCorners(mesh: { faces: Faces; corners: Corners }, face: number, count: number = 1): Int32Array {
  const { boundaryStart, boundaryPoints } = mesh.corners;
  const first = face - mesh.faces.interiorCount;
  return boundaryPoints.subarray(boundaryStart[first], boundaryStart[first + count]);
}
