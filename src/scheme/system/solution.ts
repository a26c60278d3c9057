import { f, vec } from "../../formula/notation.ts";
import type { Scalar, Vector } from "../../formula/scalar.ts";
import { scale, sum } from "../../formula/tree.ts";
import type { Range } from "../../kernel/place.ts";
import type { Field, Table, Uniform } from "../../kernel/storage.ts";
import type { Cell } from "../grid/cell.ts";
import type { Grid } from "../grid/grid.ts";
import type { System } from "./system.ts";

/** The symbolic point that a kernel visits: a place where conserved variables are kept, such as a cell or a node. */
export interface Point<A> {
  readonly kind: "own";
  readonly range: Range;
  /** The part of the mesh that it stands for. */
  readonly volume: Scalar;
  readonly aux: A;
  /** Σ weight × (the speed along `normal`) is one over the time in which waves cross its cell. */
  readonly crossings: readonly { readonly normal: Vector; readonly weight: Scalar }[];
}

/** What every method holds. Each cell, ghosts too, has `perCell` points, which are numbered in a run. */
export interface Solution<U = unknown, Q = unknown, A = unknown> {
  readonly grid: Grid;
  readonly system: System<U, Q, A>;
  readonly perCell: number;
  readonly points: readonly Point<A>[];
  /** x, y and z of each point. */
  readonly positions: Float64Array;
  readonly conserved: Field<U> | Table<U>;
  /** Before the step now under way, or the last one. */
  readonly previous: Table<U>;
  /** Always follows from `conserved`. */
  readonly state: Field<Q>;
  /** For each cell: 1 if this step must take it at first order, otherwise 0. */
  readonly firstOrder: Field<Scalar>;
  readonly time: Uniform;
}

/** One over the time in which waves cross a point's cell. */
export function crossingRate<U, Q, A>(system: System<U, Q, A>, state: Q, { crossings, aux }: Point<A>): Scalar {
  return sum(crossings, ({ normal, weight }) => scale(weight, system.speed(state, aux, normal)));
}

/** A run of cells as the points of a finite-volume operator. */
export function cellPoint<A>({ range, volume, sides }: Cell, aux: A): Point<A> {
  const crossings = sides.map(({ area }) => {
    const size = f`norm(${area})`;
    return { normal: vec`${area} * (1 / ${size})`, weight: f`${size} * (1 / ${volume}) / 2` };
  });
  return { kind: "own", range, volume, aux, crossings };
}
