import { equations, vec } from "../../formula/notation.ts";
import type { Scalar, Vector } from "../../formula/scalar.ts";

// The grey M1 model, as in Bloch et al. (2021), whose equation numbers these files cite.

/** The energy per volume, and the flux divided by the speed of light, so that both have one unit. */
export interface Moments {
  readonly E: Scalar;
  readonly G: Vector;
}

/** The least energy, so that G/E and E² stay defined. */
export const E_FLOOR = 1e-140;

/** f = F/(cE): zero in isotropic radiation, and of length 1 in a beam. */
export function reducedFlux({ E, G }: Moments): Vector {
  return vec`${G} * (1 / ${E})`;
}

/** The pressure tensor of the M1 closure times n, in a form that is smooth where the flux vanishes. */
export function pressureAlong(moments: Moments, n: Vector): Vector {
  return equations<"Pn">({ ...moments, f: reducedFlux(moments), n })`
    xi = sqrt(4 - 3*dot(f, f))
    Pn = E*(xi - 1)*(1/3)*n + 3/(2 + xi)*dot(G, n)*f`.Pn;
}

/** The smallest and largest eigenvalues along n, over c: (14). */
export function waveSpeeds(reduced: Vector, n: Vector): readonly [Scalar, Scalar] {
  const { lambdaMin, lambdaMax } = equations({ f: reduced, n })`
    xi = sqrt(4 - 3*dot(f, f))
    fn = dot(f, n)
    b = 2*(xi - 1)*(xi + 2)
    root = sqrt(max(0, b*(b + 3*(dot(f, f) - fn^2))) / 3) / (xi + 2)
    lambdaMin = (fn - root) / xi
    lambdaMax = (fn + root) / xi`;
  return [lambdaMin, lambdaMax];
}

/** G as seen by gas that moves at β = u/c, to first order in that. */
export function comovingFlux(moments: Moments, beta: Vector): Vector {
  return vec`${moments.G} - ${moments.E} * ${beta} - ${pressureAlong(moments, beta)}`;
}

/** The same moments, with the flux cut to |F| ≤ cE. */
export function realizable({ E, G }: Moments): Moments {
  return { E, G: vec`${G} * (${E} / max(${E}, norm(${G})))` };
}
