import { type Buckets, bucketByKey, intoBuckets } from "../buckets.ts";
import { type Connections, cellOf } from "./connect.ts";

/**
 * Lists the cells connected to `seed` breadth first, from `queue[from]` on, and returns where the list ends. Each
 * cell's new neighbours come in order of their own number of neighbours. Visited cells get `mark`.
 */
function sweep(graph: Buckets, seed: number, queue: Int32Array, from: number, marks: Uint8Array, mark: number): number {
  const { start, items } = graph;
  let end = from;
  queue[end++] = seed;
  marks[seed] = mark;
  for (let head = from; head < end; head++) {
    const cell = queue[head];
    const firstNew = end;
    for (let k = start[cell]; k < start[cell + 1]; k++) {
      const next = items[k];
      if (marks[next] === mark) continue;
      marks[next] = mark;
      const degree = start[next + 1] - start[next];
      let at = end++;
      for (; at > firstNew && start[queue[at - 1] + 1] - start[queue[at - 1]] > degree; at--) queue[at] = queue[at - 1];
      queue[at] = next;
    }
  }
  return end;
}

/** Not reversed: this way round, a loop over the cells meets new neighbours in memory order, which prefetchers follow. */
function cuthillMcKee(graph: Buckets, count: number): Int32Array {
  const order = new Int32Array(count);
  const marks = new Uint8Array(count);
  for (let seed = 0, done = 0; done < count; seed++) {
    if (marks[seed] !== 0) continue;
    // The first sweep only finds a far end of this part of the mesh, from which the fronts are narrow.
    const farEnd = order[sweep(graph, seed, order, done, marks, 1) - 1];
    done = sweep(graph, farEnd, order, done, marks, 2);
  }
  return order;
}

/** The cells in their new order: by number of faces, and among equals so that neighbours are near. */
export function orderCells(count: number, { pairs, free }: Connections): Int32Array {
  const graph = intoBuckets(count, (put) => {
    for (let i = 0; i < pairs.length; i++) put(cellOf(pairs[i]), cellOf(pairs[i ^ 1]));
  });
  const faceCount = new Uint8Array(count);
  for (let cell = 0; cell < count; cell++) faceCount[cell] = graph.start[cell + 1] - graph.start[cell];
  for (const side of free) faceCount[cellOf(side)]++;

  const local = cuthillMcKee(graph, count);
  if (faceCount.every((faces) => faces === faceCount[0])) return local;
  return bucketByKey(
    256,
    local.map((cell) => faceCount[cell]),
  ).items.map((position) => local[position]);
}
