// How long a step may be, judged from the difference between the last step's predictor and its corrector.
import { f } from "../../formula/notation.ts";
import { type Scalar, ZERO } from "../../formula/scalar.ts";
import type { Reduction } from "../../kernel/kernel.ts";
import type { DiffusedVariables } from "./medium.ts";

/** A step's correction may be this fraction of the variable's spread over the mesh. Decay rates then err by 0.2 %. */
const TOLERANCE = 5e-4;
const MAX_GROWTH = 2;
/** Allowed step sizes for each doubling. */
const LEVELS = 128;
/** Spreads count as at least these multiples of c, of T, and of the noisy speed at which heated gas expands. */
const FLOOR = { c: 1e-10, T: 1e-5, expansion: 100 };

export interface Sample {
  readonly volume: Scalar;
  readonly value: DiffusedVariables;
  readonly correction: DiffusedVariables;
  readonly c: Scalar;
  /** dT/dt by conduction. */
  readonly heatingRate: Scalar;
}

type Sum = "volume" | "x" | "y" | "z" | "T" | "uSquared" | "TSquared" | "uError" | "TError" | "expansion";
export type Sums = Record<Sum, number>;

export function accuracySums({ volume, value: { u, T }, correction, c, heatingRate }: Sample): Record<Sum, Reduction> {
  const integral = (density: Scalar | number = ZERO): Reduction => ["sum", f`${volume} * ${density}`];
  return {
    volume: integral(1),
    x: integral(u[0]),
    y: integral(u[1]),
    z: integral(u[2]),
    T: integral(T),
    uSquared: integral(f`dot(${u}, ${u}) + (${FLOOR.c} * ${c})^2`),
    TSquared: integral(f`${T}^2 * ${1 + FLOOR.T ** 2}`),
    uError: integral(f`dot(${correction.u}, ${correction.u})`),
    TError: integral(f`${correction.T}^2`),
    expansion: integral(f`(${heatingRate} / max(${T}, 1e-300))^2`),
  };
}

/** By how much the next step may be longer. The correction goes as the square of the step. */
export function allowedGrowth(sums: Sums, dimension: number): number {
  const { volume, x, y, z, T } = sums;
  const expansion = (FLOOR.expansion * volume ** (1 / dimension)) ** 2 * sums.expansion;
  const growth = (spread: number, error: number): number =>
    error > 0 ? Math.sqrt(TOLERANCE * Math.sqrt(Math.max(0, spread) / error)) : Infinity;
  const allowed = Math.min(
    MAX_GROWTH,
    growth(sums.uSquared - (x * x + y * y + z * z) / volume + expansion, sums.uError),
    growth(sums.TSquared - (T * T) / volume, sums.TError),
  );
  // Quantised, so that the order of the sums, which differs with the ranks, leaves no trace in the steps.
  return 2 ** (Math.round(LEVELS * Math.log2(allowed)) / LEVELS);
}
