import type { Buckets } from "../buckets.ts";
import type { Mesh } from "../mesh.ts";

/** Divides the cells into compact clusters of up to `size`, each grown breadth first from the cell that it lists first. */
export function clusterCells({ cells, faces }: Mesh, size: number): Buckets {
  const items = new Int32Array(cells.count);
  const taken = new Uint8Array(cells.count);
  const start = [0];
  let end = 0;
  const take = (cell: number): void => {
    if (taken[cell]) return;
    taken[cell] = 1;
    items[end++] = cell;
  };
  for (let seed = 0; seed < cells.count; seed++) {
    if (taken[seed]) continue;
    const first = end;
    take(seed);
    for (let head = first; head < end && end - first < size; head++) {
      const cell = items[head];
      for (let k = cells.faceStart[cell]; k < cells.faceStart[cell + 1]; k++) {
        const face = cells.faces[k];
        if (face < faces.interiorCount) take(faces.owner[face] + faces.neighbour[face] - cell);
      }
    }
    start.push(end);
  }
  return { start: Int32Array.from(start), items };
}
