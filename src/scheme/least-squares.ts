import type { Layout } from "./layout.ts";

/**
 * Three numbers for each side: the weights w = M⁻¹ d, with M = Σ d dᵀ, for which ∇q = Σ w [q] is the least-squares
 * gradient over a cell's neighbours. All neighbours count alike, so stretching the mesh changes nothing but the units;
 * with the usual 1/|d|², long thin cells that are also skewed go unstable.
 */
export function leastSquaresWeights({ mesh: { cells, faces, axes }, span }: Layout): Float64Array {
  const weights = new Float64Array(3 * cells.faces.length);
  // A one on the diagonal for each axis that the mesh lacks keeps M invertible.
  const [noX, noY, noZ] = ([0, 1, 2] as const).map((axis) => (axes.includes(axis) ? 0 : 1));
  const [hasX, hasY, hasZ] = [1 - noX, 1 - noY, 1 - noZ];
  for (let cell = 0; cell < cells.count; cell++) {
    const first = 3 * cells.faceStart[cell];
    const end = 3 * cells.faceStart[cell + 1];
    let [xx, yy, zz, xy, xz, yz]: number[] = [noX, noY, noZ, 0, 0, 0];
    for (let i = first; i < end; i += 3) {
      const face = cells.faces[i / 3];
      const sign = faces.owner[face] === cell ? 1 : -1;
      const x = hasX * sign * span[3 * face];
      const y = hasY * sign * span[3 * face + 1];
      const z = hasZ * sign * span[3 * face + 2];
      weights[i] = x;
      weights[i + 1] = y;
      weights[i + 2] = z;
      xx += x * x;
      yy += y * y;
      zz += z * z;
      xy += x * y;
      xz += x * z;
      yz += y * z;
    }
    const [axx, ayy, azz] = [yy * zz - yz * yz, xx * zz - xz * xz, xx * yy - xy * xy];
    const [axy, axz, ayz] = [xz * yz - xy * zz, xy * yz - xz * yy, xy * xz - yz * xx];
    const determinant = xx * axx + xy * axy + xz * axz;
    for (let i = first; i < end; i += 3) {
      const [x, y, z] = [weights[i], weights[i + 1], weights[i + 2]];
      weights[i] = (axx * x + axy * y + axz * z) / determinant;
      weights[i + 1] = (axy * x + ayy * y + ayz * z) / determinant;
      weights[i + 2] = (axz * x + ayz * y + azz * z) / determinant;
    }
  }
  return weights;
}
