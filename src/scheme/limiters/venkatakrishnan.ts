import { equations } from "../../formula/notation.ts";
import { type Limiter, TINY } from "./limiter.ts";

/** Venkatakrishnan (1995). It is differentiable, which helps steady flows to converge. */
export const venkatakrishnan: Limiter = (deltaMax, delta, epsilon) =>
  equations({ deltaMax, delta, epsilon, TINY })`
    common = deltaMax*(deltaMax + delta) + ((10*epsilon)^2 + TINY)
    phi = (common + deltaMax*delta) / (common + 2*delta^2)`.phi;
