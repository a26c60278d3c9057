// How long a step may be, judged from how far the last one was from its forecast.
import { f } from "../../formula/notation.ts";
import { type Scalar, ZERO } from "../../formula/scalar.ts";
import type { Reduction } from "../../kernel/kernel.ts";
import type { Diffusing } from "./medium.ts";

/** A step's correction may be this share of the variable's spread over the mesh. A mode then decays right to 0.2 %. */
const TOLERANCE = 5e-4;
const MOST_GROWTH = 2;
/** For each doubling of the step. */
const NOTCHES = 128;
/** Spreads count as at least these shares of c and of T; and of the speed at which heated gas swells, which is noisy. */
const FLOOR = { c: 1e-10, T: 1e-5, swelling: 100 };

export interface Sample {
  readonly volume: Scalar;
  readonly value: Diffusing;
  readonly correction: Diffusing;
  readonly c: Scalar;
  /** dT/dt by conduction. */
  readonly warming: Scalar;
}

type Sum = "volume" | "x" | "y" | "z" | "T" | "uSquared" | "TSquared" | "uMissed" | "TMissed" | "swelling";
export type Sums = Record<Sum, number>;

export function accuracySums({ volume, value: { u, T }, correction, c, warming }: Sample): Record<Sum, Reduction> {
  const integral = (density: Scalar | number = ZERO): Reduction => ["sum", f`${volume} * ${density}`];
  return {
    volume: integral(1),
    x: integral(u[0]),
    y: integral(u[1]),
    z: integral(u[2]),
    T: integral(T),
    uSquared: integral(f`dot(${u}, ${u}) + (${FLOOR.c} * ${c})^2`),
    TSquared: integral(f`${T}^2 * ${1 + FLOOR.T ** 2}`),
    uMissed: integral(f`dot(${correction.u}, ${correction.u})`),
    TMissed: integral(f`${correction.T}^2`),
    swelling: integral(f`(${warming} / max(${T}, 1e-300))^2`),
  };
}

/** By how much the next step may be longer. The correction goes as the square of the step. */
export function allowedGrowth(sums: Sums, dimension: number): number {
  const { volume, x, y, z, T } = sums;
  const swelling = (FLOOR.swelling * volume ** (1 / dimension)) ** 2 * sums.swelling;
  const growth = (spread: number, missed: number): number =>
    missed > 0 ? Math.sqrt(TOLERANCE * Math.sqrt(Math.max(0, spread) / missed)) : Infinity;
  const allowed = Math.min(
    MOST_GROWTH,
    growth(sums.uSquared - (x * x + y * y + z * z) / volume + swelling, sums.uMissed),
    growth(sums.TSquared - (T * T) / volume, sums.TMissed),
  );
  // On a scale of notches, so that the order of the sums, which differs with the ranks, leaves no trace in the steps.
  return 2 ** (Math.round(NOTCHES * Math.log2(allowed)) / NOTCHES);
}
