import { iterate } from "../../formula/iterate.ts";
import { newton } from "../../formula/newton.ts";
import { f } from "../../formula/notation.ts";
import { type Scalar, toScalar } from "../../formula/scalar.ts";
import type { Interval } from "./range.ts";

const MIN_DENSITY = 1e-30;
const MAX_DOUBLINGS = 200;

/**
 * The lowest density at which an isotherm reaches the pressure `p`. It is bracketed by doubling, since nothing is known
 * of its size. A pressure that has fallen again, as beyond the pole of a van der Waals gas, means "too dense".
 */
export function densityOn(isotherm: (rho: Scalar) => Scalar, p: Scalar, [low, high]: Interval): Scalar {
  const hasFallen = (now: Scalar, before: Scalar): Scalar => f`${before} > 0 && !(${now} >= ${before})`;
  const start = toScalar(Math.max(low, MIN_DENSITY) / 2);
  const { rho, before } = iterate(
    { rho: start, now: toScalar(-Infinity), before: toScalar(-Infinity) },
    ({ rho, now }) => ({ rho: f`2 * ${rho}`, now: isotherm(f`min(2 * ${rho}, ${high})`), before: now }),
    { until: ({ now, before }) => f`${now} >= ${p} || ${hasFallen(now, before)}`, most: MAX_DOUBLINGS },
  );
  const [thin, dense] = [f`${rho} / 2`, f`min(${rho}, ${high})`];
  const residual = (x: Scalar): Scalar => f`if(${hasFallen(isotherm(x), before)}, ${x}, ${isotherm(x)} - ${p})`;
  return newton(residual, f`(${thin} + ${dense}) / 2`, { within: [thin, dense] });
}
