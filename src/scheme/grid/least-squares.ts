import { scale, sum } from "../../formula/tree.ts";
import type { Cell } from "./cell.ts";
/**
 * Replaces the offsets d from a cell to its neighbours with the weights w = M⁻¹ d, M = Σ d dᵀ, for which ∇q = Σ w [q] is
 * the least-squares gradient. All neighbours count alike, so stretching the mesh changes nothing but the units; with
 * the usual 1/|d|², long thin cells that are also skewed go unstable.
 */
export function toLeastSquaresWeights(offsets: Float64Array, dimension: number): void {
  // A one on the diagonal for each axis that the mesh lacks keeps M invertible.
  let xx = 0;
  let yy = dimension > 1 ? 0 : 1;
  let zz = dimension > 2 ? 0 : 1;
  let xy = 0;
  let xz = 0;
  let yz = 0;
  for (let i = 0; i < offsets.length; i += dimension) {
    const x = offsets[i];
    const y = dimension > 1 ? offsets[i + 1] : 0;
    const z = dimension > 2 ? offsets[i + 2] : 0;
    xx += x * x;
    yy += y * y;
    zz += z * z;
    xy += x * y;
    xz += x * z;
    yz += y * z;
  }
  const axx = yy * zz - yz * yz;
  const ayy = xx * zz - xz * xz;
  const azz = xx * yy - xy * xy;
  const axy = xz * yz - xy * zz;
  const axz = xy * yz - xz * yy;
  const ayz = xy * xz - yz * xx;
  const scale = 1 / (xx * axx + xy * axy + xz * axz);
  for (let i = 0; i < offsets.length; i += dimension) {
    const x = offsets[i];
    const y = dimension > 1 ? offsets[i + 1] : 0;
    const z = dimension > 2 ? offsets[i + 2] : 0;
    offsets[i] = scale * (axx * x + axy * y + axz * z);
    if (dimension > 1) offsets[i + 1] = scale * (axy * x + ayy * y + ayz * z);
    if (dimension > 2) offsets[i + 2] = scale * (axz * x + ayz * y + azz * z);
  }
}

/** The least-squares gradient of anything, from its jumps across the sides. */
export function leastSquares<T>(cell: Cell, differences: readonly T[]): T[] {
  return cell.gradPhi.map((_, axis) => sum(cell.sides, ({ weight }, s) => scale(weight[axis], differences[s])));
}
