import { f } from "../../formula/notation.ts";
import type { Scalar, Vector } from "../../formula/scalar.ts";
import { comovingFlux, E_FLOOR, type Moments, reducedFlux } from "./m1.ts";

// Radiation diffuses only where it is nearly isotropic, and where the gas emits about as much as it absorbs. Otherwise
// it streams, and treating it as diffusion would make cold, opaque gas reflect it.

/** What decides the regime in a cell. */
export interface Regime {
  readonly E: Scalar;
  readonly isotropy: Scalar;
  /** aT⁴ of the gas. */
  readonly emission: Scalar;
}

/** The f² from which radiation counts as streaming. That which leaves a hot surface freely has 0.48. */
const STREAMING = 0.45;
/** The aT⁴/E from which gas counts as re-emitting. At the foot of a heat wave it is 1/2. */
const EMITTING = 0.4;

function smoothStep(value: Scalar, top: number): Scalar {
  const x = f`min(1, ${value} * ${1 / top})`;
  return f`${x}^2 * (3 - 2 * ${x})`;
}

/** 1 if there is no flux in the gas's frame, falling to 0 as the radiation streams. */
export function isotropy(moments: Moments, beta: Vector): Scalar {
  const reduced = reducedFlux({ E: moments.E, G: comovingFlux(moments, beta) });
  return f`1 - ${smoothStep(f`dot(${reduced}, ${reduced})`, STREAMING)}`;
}

/** The fraction of the radiation that is in the diffusion regime. */
export function diffusiveFraction({ E, isotropy, emission }: Regime): Scalar {
  return f`${isotropy} * ${smoothStep(f`${emission} / ${E}`, EMITTING)}`;
}

/** On a face, the isotropy is weighted by energy and the emission by optical depth. */
export function regimeBetween(left: Regime, right: Regime, thickness: readonly Scalar[]): Regime {
  const [L, R] = thickness.map((tau) => f`min(1, ${tau}) + ${E_FLOOR}`);
  return {
    E: f`max(${left.E}, ${right.E})`,
    isotropy: f`(${left.E} * ${left.isotropy} + ${right.E} * ${right.isotropy}) / (${left.E} + ${right.E})`,
    emission: f`(${L} * ${left.emission} + ${R} * ${right.emission}) / (${L} + ${R})`,
  };
}
