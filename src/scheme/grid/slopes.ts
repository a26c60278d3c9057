// Limited linear reconstruction of any tree of values, from its jumps across a cell's sides.

import { f } from "../../formula/notation.ts";
import { type Scalar, ZERO } from "../../formula/scalar.ts";
import { dot, each, largest, minus, scale, smallest, sum } from "../../formula/tree.ts";
import type { Records } from "../../kernel/storage.ts";
import type { Limiter } from "../limiters/limiter.ts";
import type { Cell } from "./cell.ts";
import { leastSquares } from "./least-squares.ts";

/** Van Leer's κ: where faces come in opposite pairs, this share of a face value is interpolated between the cells. */
const KAPPA = 1 / 3;
/**
 * The limiter's tolerance, as a share of a variable's range over the mesh, so that units do not matter. It is wider
 * where gradients are averaged, since even linear data there lie outside the range of the few neighbours.
 */
const TOLERANCE = { plain: 0.001, smoothed: 0.01 };
/** It is at most this share of the variable's size in the cell, so that thin gas stays positive. */
const LOCAL_TOLERANCE = 0.01;
/** At a shock, slopes of cells whose faces are not paired count as this much steeper. Overshoots then stay under 2 %. */
const SHOCK_MARGIN = { plain: 0.2, smoothed: 0.1 };

/** The cell's own gradient or, if it `averagesGradient`, the mean of its neighbours'. */
export function gradientOf<T>(cell: Cell, differences: readonly T[], stored?: Records<readonly T[]>): readonly T[] {
  return stored && cell.averagesGradient ? meanOfNeighbours(cell, stored) : leastSquares(cell, differences);
}

/** The ghosts of physical boundaries must hold zero. */
export function meanOfNeighbours<T>(cell: Cell, stored: Records<T>): T {
  const around = sum(cell.sides, ({ neighbour }) => stored.at(neighbour));
  return scale(cell.share, around);
}

/** The largest jumps up and down to a neighbour; zero if there is none that way. */
export function localBounds<T>([first, ...others]: readonly T[]): { above: T; below: T } {
  const [above, below] = [largest, smallest].map((most) => each([first, ...others], (...all) => most([...all, ZERO])));
  return { above, below };
}

/** What a limiter goes by, for each variable. */
export interface Bounds<T> {
  readonly above: T;
  readonly below: T;
  /** Over the whole mesh. */
  readonly ranges: T;
  readonly sizes: T;
  /** The most of its slopes that the cell may keep. */
  readonly flattening: Scalar;
  /** From 0 in smooth flow to 1 at a shock, where there is no tolerance. */
  readonly shock?: Scalar;
  /** Added to the usual margin there. */
  readonly shockMargin?: Scalar;
}

/** For each variable, the share to keep of slopes that would make these `changes` on the sides. */
export function limiterFactors<T>(cell: Cell, limiter: Limiter, bounds: Bounds<T>, changes: readonly T[]): T {
  const { above, below, ranges, sizes, flattening, shock = ZERO, shockMargin = ZERO } = bounds;
  const local = f`${LOCAL_TOLERANCE} * (1 - ${shock})`;
  const usual = cell.sides[0].toNeighbour ? 0 : cell.averagesGradient ? SHOCK_MARGIN.smoothed : SHOCK_MARGIN.plain;
  const margin = f`1 + ${shock} * (${usual} + ${shockMargin})`;
  return each([ranges, sizes, above, below, ...changes], (range, size, roomUp, roomDown, ...steps) => {
    const epsilon = f`min(${cell.averagesGradient ? TOLERANCE.smoothed : TOLERANCE.plain} * ${range}, ${local} * ${size})`;
    const up = limiter(roomUp, f`${margin} * abs(${largest(steps)})`, epsilon);
    return smallest([flattening, up, limiter(f`-${roomDown}`, f`${margin} * abs(${smallest(steps)})`, epsilon)]);
  });
}

/** For each side, what to add to the cell's values to get those on the face. */
export function faceChanges<T>(cell: Cell, differences: readonly T[], gradient: readonly T[], kept: T): T[] {
  return cell.sides.map(({ toFace, toNeighbour }, s) => {
    const bend = toNeighbour ? minus(differences[s], dot(toNeighbour, gradient)) : scale(0, kept);
    return each(
      [kept, dot(toFace, gradient), bend],
      (share, step, extra) => f`${share} * (${step} + ${share} * ${KAPPA / 2} * ${extra})`,
    );
  });
}
