import type { Scalar } from "../../formula/scalar.ts";

/**
 * The factor φ for a slope that would move a face value by `delta`, where the neighbours' values reach `deltaMax` in
 * that direction. Neither is negative. Differences of about `epsilon` count as smooth. The caller caps φ at 1.
 */
export type Limiter = (deltaMax: Scalar, delta: Scalar, epsilon: Scalar) => Scalar;

/** Keeps 0/0 from arising in uniform flow. */
export const TINY = 1e-290;
