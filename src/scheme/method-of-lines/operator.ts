import type { Scalar, Vector } from "../../formula/scalar.ts";
import type { Range } from "../../kernel/place.ts";
import type { Unknowns } from "./unknowns.ts";

/** The symbolic point that a kernel visits: a place where amounts are kept, such as a cell or a node. */
export interface Point<A> {
  readonly kind: "own";
  readonly range: Range;
  /** The part of the mesh that it stands for. */
  readonly volume: Scalar;
  readonly aux: A;
  /** Σ weight × (the speed along `normal`) is one over the time in which waves cross its cell. */
  readonly crossings: readonly { readonly normal: Vector; readonly weight: Scalar }[];
}

/** A discretisation in space: it turns the unknowns into their rates of change. */
export interface Operator<U = unknown, Q = unknown, A = unknown> {
  /** With the initial amounts in place. */
  readonly unknowns: Unknowns<U, Q, A>;
  readonly points: readonly Point<A>[];
  /** For each point its volume, and three numbers. */
  readonly volumes: Float64Array;
  readonly positions: Float64Array;
  /** The step, as a share of that of a finite-volume scheme with the same Courant number on the same cells. */
  readonly stepShare: number;
  /**
   * Sets `rates` and `loads` from the amounts and states of the real points; ghosts are its own to fill. It must keep
   * cells that are `demoted` positive, if the step is short enough.
   */
  computeRates(): void;
}
