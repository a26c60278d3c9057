import { f } from "../../formula/notation.ts";
import { type Limiter, TINY } from "./limiter.ts";

/** Barth and Jespersen (1989): a face value goes at most this fraction of the way to the furthest neighbour's. */
export function barthJespersen(fraction: number, { hasTolerance = false } = {}): Limiter {
  return (deltaMax, delta, epsilon) =>
    f`(${fraction} * ${deltaMax} + (${hasTolerance ? epsilon : 0} + ${TINY})) / ${delta}`;
}
