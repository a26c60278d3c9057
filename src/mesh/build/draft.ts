import type { Patch } from "../mesh.ts";
import { type CellCorners, cellCorners, type Shape } from "../shapes.ts";
import { showPlace } from "../wording.ts";

export type Label = Pick<Patch, "name" | "groups">;

/** Elements in flat arrays, which may be longer than what they hold. `ElementList` makes them. */
export interface Elements extends CellCorners {
  readonly count: number;
  /** Each element's number in its file, for messages; 0 if it has none. */
  readonly id: Uint32Array;
}

/** What a mesh is built from. */
export interface Draft {
  /** Three numbers a point. Points that no cell uses are dropped. */
  readonly points: Float64Array;
  /** All of one dimension, with corners in VTK's order or its mirror image. */
  readonly cells: Elements;
  /** Elements one dimension lower, whose `label` names the boundary face they lie on. Other faces are "unnamed". */
  readonly boundary: Elements & { readonly label: Int32Array };
  /** The patches to be, in order, each name once. Those that get no face are dropped. */
  readonly labels: readonly Label[];
}

function resized<T extends Uint8Array | Int32Array | Uint32Array>(array: T, length: number): T {
  const larger = new (array.constructor as new (length: number) => T)(length);
  larger.set(array);
  return larger;
}

/** A list of elements that grows. */
export class ElementList implements Elements {
  count: number = 0;
  cellType: Uint8Array = new Uint8Array(0);
  cellStart: Int32Array = new Int32Array(1);
  cellPoints: Int32Array = new Int32Array(0);
  label: Int32Array = new Int32Array(0);
  id: Uint32Array = new Uint32Array(0);

  /** Makes room for `count` more elements of one shape. Optional: it saves copying. */
  reserve(count: number, shape: Shape): void {
    if (this.count + count > this.cellType.length) {
      const length = Math.max(this.count + count, 2 * this.count);
      this.cellType = resized(this.cellType, length);
      this.cellStart = resized(this.cellStart, length + 1);
      this.label = resized(this.label, length);
      this.id = resized(this.id, length);
    }
    const used = this.cellStart[this.count];
    const needed = used + count * shape.cornerCount;
    if (needed > this.cellPoints.length) this.cellPoints = resized(this.cellPoints, Math.max(needed, 2 * used));
  }

  add(shape: Shape, corners: ArrayLike<number>, label: number = 0, id: number = 0): void {
    const first = this.cellStart[this.count];
    if (this.count === this.cellType.length || first + shape.cornerCount > this.cellPoints.length)
      this.reserve(1, shape);
    const index = this.count++;
    for (let k = 0; k < shape.cornerCount; k++) this.cellPoints[first + k] = corners[k];
    this.cellStart[index + 1] = first + shape.cornerCount;
    this.cellType[index] = shape.type;
    this.label[index] = label;
    this.id[index] = id;
  }
}

/** The corners of all elements, end to end. */
export const allCorners = ({ cellPoints, cellStart, count }: Elements): Int32Array =>
  cellPoints.subarray(0, cellStart[count]);

/** A cell of a draft, as a message names it. */
export function showCell({ points, cells }: Draft, cell: number): string {
  const name = cells.id[cell] ? `element ${cells.id[cell]}` : "the cell";
  return `${name} at ${showPlace(points, cellCorners(cells, cell))}`;
}
