import { InputError } from "../../base/errors.ts";
import { type Buckets, intoBuckets } from "../buckets.ts";
import { CornerTable } from "../corner-table.ts";
import { SHAPE_OF_TYPE, sideCorners } from "../shapes.ts";
import { showPlace } from "../wording.ts";
import { type Draft, showCell } from "./draft.ts";

// A side of a cell is packed into one integer: the cell, then five bits for the index among its shape's sides.
const packSide = (cell: number, index: number): number => (cell << 5) | index;
export const cellOf = (side: number): number => side >> 5;
export const indexOf = (side: number): number => side & 31;

export interface Connections {
  /** Two sides for every interior face. */
  readonly pairs: Int32Array;
  /** The sides that meet no other. */
  readonly free: Int32Array;
  /** How many quadrilaterals meet two triangles. */
  readonly splitCount: number;
}

/** Sides that may match share their lowest-numbered point. */
function bucketSides({ points, cells }: Draft): Buckets {
  const { cellType, cellStart, cellPoints } = cells;
  return intoBuckets(points.length / 3, (put) => {
    for (let cell = 0; cell < cells.count; cell++) {
      const { sides, sideCount } = SHAPE_OF_TYPE[cellType[cell]];
      const first = cellStart[cell];
      for (let index = 0; index < sideCount; index++) {
        const local = sides[index];
        let lowest = cellPoints[first + local[0]];
        for (let k = 1; k < local.length; k++) lowest = Math.min(lowest, cellPoints[first + local[k]]);
        put(lowest, packSide(cell, index));
      }
    }
  });
}

function refuse(draft: Draft, sides: readonly number[]): never {
  const corners = new Int32Array(4);
  const count = sideCorners(corners, draft.cells, cellOf(sides[0]), indexOf(sides[0]));
  const face = `the face at ${showPlace(draft.points, corners.subarray(0, count))}`;
  const cells = sides.map((side) => showCell(draft, cellOf(side))).join(" and ");
  throw new InputError(
    sides.length > 2
      ? `the mesh is non-manifold: ${face} belongs to more than two cells, ${cells}`
      : `${cells} overlap, on the same side of ${face}: the mesh is tangled or non-manifold, or lists a cell twice`,
  );
}

/** Matches the sides of one bucket at a time. Its arrays have an entry for each side in the bucket. */
class BucketMatcher {
  /** For each side, its partner's entry, or -1. */
  readonly mate: Int32Array;
  /** A side is told by the two points next to the lowest, `near` below `far`, and the one opposite, if any. */
  private readonly near: Int32Array;
  private readonly far: Int32Array;
  private readonly opposite: Int32Array;
  /** Which way a side runs round its points. Two cells run round the face between them in opposite ways. */
  private readonly forward: Uint8Array;
  /** Entries with the same `near` are chained: `latest[near]`, then `earlier[entry]`, down to -1. */
  private readonly latest: Int32Array;
  private readonly earlier: Int32Array;
  private readonly corners: Int32Array = new Int32Array(4);
  private readonly draft: Draft;

  constructor(draft: Draft, capacity: number) {
    this.draft = draft;
    [this.mate, this.near, this.far, this.opposite, this.earlier] = Array.from(
      { length: 5 },
      () => new Int32Array(capacity),
    );
    this.forward = new Uint8Array(capacity);
    this.latest = new Int32Array(draft.points.length / 3).fill(-1);
  }

  match(lowest: number, sides: Int32Array, start: number, count: number): void {
    const { mate, near, far, opposite, forward, latest, earlier } = this;
    for (let i = 0; i < count; i++) this.describe(i, sides[start + i], lowest);
    for (let i = 0; i < count; i++) {
      let j = latest[near[i]];
      while (j >= 0 && (far[j] !== far[i] || opposite[j] !== opposite[i])) j = earlier[j];
      mate[i] = j;
      if (j < 0) {
        earlier[i] = latest[near[i]];
        latest[near[i]] = i;
        continue;
      }
      if (mate[j] >= 0)
        refuse(
          this.draft,
          [j, mate[j], i].map((entry) => sides[start + entry]),
        );
      if (forward[i] === forward[j]) refuse(this.draft, [sides[start + j], sides[start + i]]);
      mate[j] = i;
    }
    for (let i = 0; i < count; i++) latest[near[i]] = -1;
  }

  private describe(entry: number, side: number, lowest: number): void {
    const { corners } = this;
    const count = sideCorners(corners, this.draft.cells, cellOf(side), indexOf(side));
    let at = 0;
    while (corners[at] !== lowest) at++;
    const next = corners[at + 1 < count ? at + 1 : 0];
    const previous = corners[at > 0 ? at - 1 : count - 1];
    this.near[entry] = Math.min(next, previous);
    this.far[entry] = Math.max(next, previous);
    this.opposite[entry] = count === 4 ? corners[at ^ 2] : -1;
    this.forward[entry] = count > 2 ? Number(next < previous) : count === 2 ? at : indexOf(side);
  }
}

/** Finds sides, among those given, by their corners. */
export function tabulateSides({ cells }: Draft, sides: Int32Array): CornerTable {
  const table = new CornerTable(sides.length, 4);
  const corners = new Int32Array(4);
  for (let i = 0; i < sides.length; i++) {
    table.add(i, corners, sideCorners(corners, cells, cellOf(sides[i]), indexOf(sides[i])));
  }
  return table;
}

/** The four triangles of a side if it is a quadrilateral, as sides themselves. */
export function halvesOf({ cells }: Draft, side: number): number[] {
  const { sides, sideCount } = SHAPE_OF_TYPE[cells.cellType[cellOf(side)]];
  if (sides[indexOf(side)].length < 4) return [];
  let first = sideCount;
  for (let index = 0; index < indexOf(side); index++) if (sides[index].length === 4) first += 4;
  return [0, 1, 2, 3].map((k) => packSide(cellOf(side), first + k));
}

/** Joins each free quadrilateral to the two free triangles that cover it. Returns the sides that are still free. */
function joinSplitSides(draft: Draft, free: Int32Array, join: (a: number, b: number) => void): Int32Array {
  const table = tabulateSides(draft, free);
  const corners = new Int32Array(4);
  const joined = new Uint8Array(free.length);
  free.forEach((side, i) => {
    const halves = halvesOf(draft, side);
    const met = halves.map((half) =>
      table.get(corners, sideCorners(corners, draft.cells, cellOf(half), indexOf(half))),
    );
    const isOpen = (k: number): boolean => met[k] >= 0 && !joined[met[k]];
    const cut = [0, 2].find((k) => isOpen(k) && isOpen(k + 1));
    if (cut === undefined) return;
    for (const k of [cut, cut + 1]) {
      join(halves[k], free[met[k]]);
      joined[met[k]] = 1;
    }
    joined[i] = 1;
  });
  return free.filter((_, i) => !joined[i]);
}

/** Finds which sides of oriented cells meet. */
export function connect(draft: Draft): Connections {
  const { start, items: sides } = bucketSides(draft);
  let capacity = 0;
  for (let point = 1; point < start.length; point++) capacity = Math.max(capacity, start[point] - start[point - 1]);
  const matcher = new BucketMatcher(draft, capacity);

  // A split quadrilateral makes four entries out of three sides.
  const pairs = new Int32Array(Math.ceil((4 / 3) * sides.length));
  let paired = 0;
  const join = (a: number, b: number): void => {
    pairs[paired++] = a;
    pairs[paired++] = b;
  };
  // The free sides are gathered at the front of `sides`, over entries that are done with.
  let freeCount = 0;
  for (let point = 0; point + 1 < start.length; point++) {
    const first = start[point];
    const count = start[point + 1] - first;
    matcher.match(point, sides, first, count);
    for (let i = 0; i < count; i++) {
      if (matcher.mate[i] < 0) sides[freeCount++] = sides[first + i];
      else if (matcher.mate[i] > i) join(sides[first + i], sides[first + matcher.mate[i]]);
    }
  }
  const unmatched = sides.slice(0, freeCount);
  const isSolid = SHAPE_OF_TYPE[draft.cells.cellType[0]].dimension === 3;
  const free = isSolid ? joinSplitSides(draft, unmatched, join) : unmatched;
  return { pairs: pairs.subarray(0, paired), free, splitCount: (freeCount - free.length) / 3 };
}
