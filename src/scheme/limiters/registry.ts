import { ONE } from "../../formula/scalar.ts";
import { barthJespersen } from "./barth-jespersen.ts";
import type { Limiter } from "./limiter.ts";
import { venkatakrishnan } from "./venkatakrishnan.ts";

export const LIMITERS = {
  /** Leaves linear data on irregular cells and smooth extrema alone, and keeps a margin for the half step. */
  auto: barthJespersen(3 / 4, { hasTolerance: true }),
  "barth-jespersen": barthJespersen(1),
  minmod: barthJespersen(1 / 2),
  venkatakrishnan,
  none: () => ONE,
} satisfies Record<string, Limiter>;
