import type { Layout } from "./layout.ts";

/**
 * Three numbers for each side: the weights w for which ∇q = Σ w [q] is the least-squares gradient over a cell's
 * neighbours, each counted with 1/|d|². That is w = M⁻¹ d/|d|², with M = Σ d dᵀ/|d|².
 */
export function leastSquaresWeights({ mesh: { cells, faces, axes }, span }: Layout): Float64Array {
  const weights = new Float64Array(3 * cells.faces.length);
  // A one on the diagonal for each axis that the mesh lacks keeps M invertible.
  const [noX, noY, noZ] = ([0, 1, 2] as const).map((axis) => (axes.includes(axis) ? 0 : 1));
  for (let cell = 0; cell < cells.count; cell++) {
    const [first, end] = [cells.faceStart[cell], cells.faceStart[cell + 1]];
    let [xx, yy, zz, xy, xz, yz]: number[] = [noX, noY, noZ, 0, 0, 0];
    for (let side = first; side < end; side++) {
      const face = cells.faces[side];
      const x = span[3 * face];
      const y = span[3 * face + 1];
      const z = span[3 * face + 2];
      const share = 1 / (x * x + y * y + z * z);
      xx += share * x * x;
      yy += share * y * y;
      zz += share * z * z;
      xy += share * x * y;
      xz += share * x * z;
      yz += share * y * z;
    }
    const [axx, ayy, azz] = [yy * zz - yz * yz, xx * zz - xz * xz, xx * yy - xy * xy];
    const [axy, axz, ayz] = [xz * yz - xy * zz, xy * yz - xz * yy, xy * xz - yz * xx];
    const determinant = xx * axx + xy * axy + xz * axz;
    for (let side = first; side < end; side++) {
      const face = cells.faces[side];
      const x = span[3 * face];
      const y = span[3 * face + 1];
      const z = span[3 * face + 2];
      const factor = (faces.owner[face] === cell ? 1 : -1) / (determinant * (x * x + y * y + z * z));
      weights[3 * side] = factor * (axx * x + axy * y + axz * z);
      weights[3 * side + 1] = factor * (axy * x + ayy * y + ayz * z);
      weights[3 * side + 2] = factor * (axz * x + ayz * y + azz * z);
    }
  }
  return weights;
}
