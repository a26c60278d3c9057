import type { Scalar, Vector } from "../../formula/scalar.ts";
import type { Model, Primitive } from "../../physics/model.ts";
import type { Thermodynamics } from "../../physics/thermodynamics.ts";

/** The path from a cell's centroid to one of its faces. */
export interface EquilibriumPath {
  readonly own: Thermodynamics;
  readonly u: Vector;
  /** φ on the face less φ in the cell. */
  readonly dPhi: Scalar;
  /** The density across the face, and ΔΦ from there; at a boundary, the cell's own density. */
  readonly beyond: { readonly rho: Scalar; readonly dPhi: Scalar };
  /** Along ∇φ, of length 1 or 0. */
  readonly up: Vector;
}

/** A family of equilibria. Each cell is taken to lie on one of them, and the scheme then keeps them all to round-off. */
export interface Balance {
  /** dρ/dp along the equilibrium. */
  compressibility(own: Thermodynamics): Scalar;
  /** How the state changes on the way, if not by the Taylor series in `compressibility`. NaN where there is no answer. */
  change?(path: EquilibriumPath): Partial<Primitive>;
  /** From 0 to 1: how much of `change` to use in a cell, the Taylor series standing in for the rest. By default all. */
  trust?(cell: Pick<EquilibriumPath, "own" | "u" | "up">): Scalar;
  /** Whether the equilibrium is a steady flow. */
  readonly flows?: boolean;
  /** Whether cells are taken as uniform after all, so that gravity is an ordinary source. */
  readonly isFlat?: boolean;
}

export interface BalanceOptions {
  readonly model: Model;
  /** ν in p ∝ ρ^ν, as given or as fits the initial state. */
  polytropicIndex(): number;
}

export type BalanceType = (options: BalanceOptions) => Balance;
