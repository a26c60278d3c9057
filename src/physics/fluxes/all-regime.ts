import { equations, f, vec } from "../../formula/notation.ts";
import { isZero, ONE, type Scalar, type Vector } from "../../formula/scalar.ts";
import { select } from "../../formula/tree.ts";
import type { Conserved, FaceMotion, Primitive } from "../model.ts";
import { leftAndRight } from "../symbols.ts";
import type { AcousticState, FacePoint, Flux } from "./flux.ts";

/** The low-Mach correction θ, which scales the velocity jump in Π*: Bourgeois et al. (2024), (77), capped at 1. */
export function lowMachTheta(normal: Vector, { state, inverseC, dissipation }: AcousticState): Scalar {
  return f`min(1, max(abs(dot(${normal}, ${state.u})) * ${inverseC}, ${dissipation}))`;
}

/** Damps the jump in tangential velocity, against the carbuncle instability of strong shocks. */
export function shearStress(impedance: Scalar, normal: Vector, left: Primitive, right: Primitive): Vector {
  const normalJump = f`dot(${normal}, ${right.u}) - dot(${normal}, ${left.u})`;
  return vec`${impedance} * (${left.u} - ${right.u} + ${normalJump} * ${normal})`;
}

/**
 * The acoustic Riemann solver of Chalons, Girardin and Kokh (2016), with an impedance for each side and the friction
 * of their 2013 paper.
 */
export function acousticMotion(n: Vector, L: AcousticState, R: AcousticState, theta: Scalar): FaceMotion {
  const symbols = { n, theta, ...leftAndRight({ ...L, ...L.state }, { ...R, ...R.state }) };
  const { uStar, piStar, shearImpedance } = equations({ ...symbols, hasDrag: Number(!isZero(L.drag)) })`
    unL = dot(n, uL)
    unR = dot(n, uR)
    zL = aL + dragL
    zR = aR + dragR
    Y = 1 / (zL + zR)
    aHalf = if(hasDrag, aL*aR / (aL + aR), zL*Y*zR)               # a/2, if the impedances are equal
    uStar = (zL*unL + zR*unR - (dpR - dpL)) * Y                   # (5.28b)
    piStar = dpL + zL*Y*(dpR - dpL) - theta*aHalf*(unR - unL)     # (5.28c)
    shearImpedance = aHalf * max(dissipationL, dissipationR)`;
  return { speed: uStar, pressure: piStar, shear: shearStress(shearImpedance, n, L.state, R.state) };
}

/** The flux for a given u* and Π*, upwinded on the sign of u*: Bourgeois et al. (2024), (34) and (35). */
export function transported(face: FacePoint, motion: FaceMotion, left: Primitive, right: Primitive): Conserved {
  return face.model.flux(select(f`${motion.speed} >= 0`, left, right), face.background, face.normal, motion);
}

/** Lagrange-projection in flux form (Bourgeois et al. 2024). Uncorrected, it smears slow flow like any other flux. */
export function allRegime(isCorrected: boolean): Flux {
  return {
    isSplit: true,
    isCorrected,
    between(face, L, R) {
      const theta = isCorrected ? f`max(${lowMachTheta(face.normal, L)}, ${lowMachTheta(face.normal, R)})` : ONE;
      return transported(face, acousticMotion(face.normal, L, R, theta), L.state, R.state);
    },
  };
}
