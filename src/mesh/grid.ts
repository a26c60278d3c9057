import type { Axis } from "./mesh.ts";
import { type Bounds, minus } from "./vector.ts";

/** Equal bins over a box, as near to cubes as the box allows, numbered row by row. */
export class Grid {
  readonly count: number;
  private readonly min: Float64Array;
  private readonly bins: Int32Array = Int32Array.of(1, 1, 1);
  /** Bins per unit length. */
  private readonly density: Float64Array = new Float64Array(3);

  constructor({ min, max }: Bounds, axes: readonly Axis[], wanted: number) {
    const extent = minus(max, min);
    // The shortest axis goes first, since it may be too short for even one cube.
    const pending = axes.toSorted((a, b) => extent[a] - extent[b]);
    let left = wanted;
    pending.forEach((axis, k) => {
      const rest = pending.slice(k);
      const side = (rest.reduce<number>((volume, other) => volume * extent[other], 1) / left) ** (1 / rest.length);
      if (!(side > 0)) return;
      this.bins[axis] = Math.max(1, Math.round(extent[axis] / side));
      this.density[axis] = this.bins[axis] / extent[axis];
      left /= this.bins[axis];
    });
    this.min = Float64Array.from(min);
    this.count = this.bins[0] * this.bins[1] * this.bins[2];
  }

  /** The bin of the point that starts at `points[at]`, or the nearest bin. */
  binOf(points: ArrayLike<number>, at: number): number {
    let bin = 0;
    for (let axis = 2; axis >= 0; axis--) {
      const index = Math.floor((points[at + axis] - this.min[axis]) * this.density[axis]);
      bin = bin * this.bins[axis] + Math.max(0, Math.min(this.bins[axis] - 1, index));
    }
    return bin;
  }
}
