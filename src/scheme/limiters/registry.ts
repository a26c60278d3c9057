import { f } from "../../formula/notation.ts";
import { ONE, type Scalar } from "../../formula/scalar.ts";

/**
 * The share of a slope to keep, where it would move a face value by `change` and the neighbours leave `room` that way.
 * Neither is negative. Differences of about `tolerance` are too small to be a wiggle. Shares above 1 count as 1.
 */
export type Limiter = (room: Scalar, change: Scalar, tolerance: Scalar) => Scalar;

/** Keeps 0/0 from arising in uniform flow. */
const TINY = 1e-290;

/** A face value may go this share of the way to the furthest neighbour. */
const upTo =
  (share: number): Limiter =>
  (room, change) =>
    f`(${share} * ${room} + ${TINY}) / ${change}`;

export const LIMITERS = {
  /** Leaves linear data on irregular cells and smooth peaks alone, and keeps some room for the half step. */
  auto: (room, change, tolerance) => f`(3 / 4 * ${room} + (${tolerance} + ${TINY})) / ${change}`,
  /** Barth and Jespersen (1989). */
  "barth-jespersen": upTo(1),
  minmod: upTo(1 / 2),
  /** Venkatakrishnan (1995); smooth, which helps steady flows to settle. */
  venkatakrishnan: (room, change, tolerance) => {
    const shared = f`${room} * (${room} + ${change}) + ((10 * ${tolerance})^2 + ${TINY})`;
    return f`(${shared} + ${room} * ${change}) / (${shared} + 2 * ${change}^2)`;
  },
  none: () => ONE,
} satisfies Record<string, Limiter>;
