import { equations, f } from "../../formula/notation.ts";
import type { Scalar } from "../../formula/scalar.ts";
import { select } from "../../formula/tree.ts";
import type { Conserved } from "../model.ts";
import { leftAndRight } from "../symbols.ts";
import type { FaceState } from "./face-state.ts";
import { exactFlux, type FacePoint } from "./flux.ts";

/** A contact between two jumps, through which the mass fluxes aL and aR pass. HLLC and Suliciu's solver are both this. */
export function threeWaves(face: FacePoint, L: FaceState, R: FaceState, aL: Scalar, aR: Scalar): Conserved {
  const { uStar, dpStar } = equations({ aL, aR, ...leftAndRight(L, R) })`
    uStar = (aL*unL + aR*unR - (dpR - dpL)) / (aL + aR)   # Thomann et al. (2019), (3.10)
    dpStar = dpL + aL*(unL - uStar)                       # (3.11)`;
  // From here on only the upwind side K matters. Its wave moves at un + a/ρ, with a negative on the left.
  const [K, a] = select<[FaceState, Scalar]>(f`${uStar} >= 0`, [L, f`-${aL}`], [R, aR]);
  const { rho, u, un, p, W } = K;
  const symbols = { rho, u, un, p, W, a, uStar, dpStar, n: face.normal, p0: face.background.p };
  const { mass, momentum, energy, isSupersonic } = equations<"momentum">(symbols)`
    du = uStar - un
    v = uStar*a / (a - rho*du)   # u* ρ*/ρ
    mass = v*rho
    momentum = mass*(u + du*n) + dpStar*n
    energy = v*(W + rho*du*(uStar + p/a)) + uStar*(p0 + dpStar)
    isSupersonic = (rho*un + a)*a < 0`;
  return select(isSupersonic, exactFlux(face, K), { mass, momentum, energy });
}
