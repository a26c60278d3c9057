/** A direction in which the offsets spread less than this, relative to all directions, has no slope. */
const FLAT = 1e-12;

/** The normal equations for a gradient by least squares: the sum of w r rᵀ over offsets r with weights w. */
export class LinearFit {
  /** xx, xy, xz, yy, yz, zz. */
  readonly #sums = new Float64Array(6);

  clear(): void {
    for (let i = 0; i < 6; i++) this.#sums[i] = 0;
  }

  add(x: number, y: number, z: number, weight: number): void {
    const sums = this.#sums;
    sums[0] += weight * x * x;
    sums[1] += weight * x * y;
    sums[2] += weight * x * z;
    sums[3] += weight * y * y;
    sums[4] += weight * y * z;
    sums[5] += weight * z * z;
  }

  /** Solves in place by LDLᵀ, leaving out directions that the offsets do not span. Returns how many they do. */
  solve(vector: Float64Array): number {
    const sums = this.#sums;
    const least = FLAT * (sums[0] + sums[3] + sums[5]);
    const invert = (pivot: number): number => (pivot > least ? 1 / pivot : 0);
    const overX = invert(sums[0]);
    const yx = sums[1] * overX;
    const zx = sums[2] * overX;
    const overY = invert(sums[3] - yx * sums[1]);
    const coupling = sums[4] - zx * sums[1];
    const zy = coupling * overY;
    const overZ = invert(sums[5] - zx * sums[2] - zy * coupling);
    vector[1] -= yx * vector[0];
    vector[2] = (vector[2] - zx * vector[0] - zy * vector[1]) * overZ;
    vector[1] = vector[1] * overY - zy * vector[2];
    vector[0] = vector[0] * overX - yx * vector[1] - zx * vector[2];
    return Math.sign(overX) + Math.sign(overY) + Math.sign(overZ);
  }
}
