import { f } from "../formula/notation.ts";
import { ONE, type Scalar } from "../formula/scalar.ts";

/**
 * The share of a slope to keep, where it would add `change` on the way to a face and the neighbours leave `room`.
 * Both have one sign. Differences well below `threshold` count as smooth.
 */
export type Limiter = (room: Scalar, change: Scalar, threshold: Scalar) => Scalar;

/** Keeps 0/0 at 1 in uniform flow. */
const TINY = 1e-290;

/** Venkatakrishnan (1995). */
const venkatakrishnan: Limiter = (room, change, threshold) => {
  const shared = f`${room} * (${room} + ${change}) + (${threshold}^2 + ${TINY})`;
  return f`(${shared} + ${room} * ${change}) / (${shared} + 2 * ${change}^2)`;
};

/** Barth and Jespersen (1989): no face value leaves the range of the neighbours. */
const barthJespersen: Limiter = (room, change) => f`(abs(${room}) + ${TINY}) / (abs(${change}) + ${TINY})`;

export const LIMITERS = {
  auto: venkatakrishnan,
  venkatakrishnan,
  "barth-jespersen": barthJespersen,
  none: (): Scalar => ONE,
} satisfies Record<string, Limiter>;
