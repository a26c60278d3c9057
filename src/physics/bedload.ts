import { equations, f } from "../formula/notation.ts";
import type { Scalar } from "../formula/scalar.ts";

/** The water above a point of the bed. `at` gives the value there of a formula of x and y. */
export interface Stream {
  readonly h: Scalar;
  readonly speed: Scalar;
  at(formula: Scalar): Scalar;
}

/** The volume of grains that passes along the flow, per unit of width and time. */
export type BedloadLaw = (stream: Stream) => Scalar;

/** Grass (1981): A |u|^m. With m = 3 it is (1.4) of Chalons and Del Grosso (2022). */
export function grass(coefficient: number, exponent: number): BedloadLaw {
  return ({ speed }) => f`${coefficient} * ${speed}^${exponent}`;
}

export interface Grains {
  readonly diameter: number;
  /** Over that of water. */
  readonly relativeDensity: number;
  readonly criticalShields: number;
}

/** Meyer-Peter and Müller (1948), where `stress` gives τ/ρ: Chalons and Del Grosso (2022), (5.1). */
export function meyerPeterMueller(g: number, grains: Grains, stress: (stream: Stream) => Scalar): BedloadLaw {
  const { diameter, relativeDensity, criticalShields } = grains;
  const weight = (relativeDensity - 1) * g * diameter;
  return (stream) =>
    f`${8 * diameter * Math.sqrt(weight)} * max(0, ${stress(stream)} * ${1 / weight} - ${criticalShields})^1.5`;
}

export type BedWaves = Record<"load" | "surface" | "bed" | "advective" | "froude", Scalar>;

/**
 * Estimates of the wave speeds of the shallow-water and Exner equations, for a bed load that grows as |u|³. `load` is
 * q_b/((1 - porosity) h |u|), the volume of bed that moves with a volume of water.
 */
export function bedWaves(load: Scalar, speed: Scalar, c: Scalar): BedWaves {
  return equations({ load, speed, c })`
    k = 3*load
    froude = speed/c
    surface = c*sqrt(1 + k)
    advective = k*speed
    bed = advective / sqrt((1 + k - froude^2)^2 + 2*k*froude^2 + 1e-30)` as BedWaves;
}
