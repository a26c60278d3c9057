import { f, vec } from "../../formula/notation.ts";
import { isZero, ONE, type Scalar, type Vector } from "../../formula/scalar.ts";
import { select } from "../../formula/tree.ts";
import type { Conserved, FaceMotion, Primitive } from "../model.ts";
import type { AcousticState, FacePoint, Flux } from "./flux.ts";

/** The low-Mach correction θ: the share of a jump in velocity that the pressure feels. */
export function lowMachTheta(normal: Vector, { state, inverseC, dissipation }: AcousticState): Scalar {
  return f`min(1, max(abs(dot(${normal}, ${state.u})) * ${inverseC}, ${dissipation}))`;
}

/** Drag between the two sides of a face. Without it, jets grow along the mesh lines that cross a strong shock. */
export function shearStress(impedance: Scalar, normal: Vector, left: Primitive, right: Primitive): Vector {
  const across = f`dot(${normal}, ${right.u}) - dot(${normal}, ${left.u})`;
  return vec`${impedance} * (${left.u} - ${right.u} + ${across} * ${normal})`;
}

/** The acoustic Riemann solver of Chalons, Girardin and Kokh (2016), with the friction of their 2013 paper. */
export function acousticMotion(normal: Vector, L: AcousticState, R: AcousticState, theta: Scalar): FaceMotion {
  const [uL, uR] = [L, R].map(({ state }) => f`dot(${normal}, ${state.u})`);
  const [zL, zR] = [L, R].map(({ a, drag }) => f`${a} + ${drag}`);
  const jump = f`${R.state.dp} - ${L.state.dp}`;
  const admittance = f`1 / (${zL} + ${zR})`;
  const grip = isZero(L.drag) ? f`${zL} * ${admittance} * ${zR}` : f`${L.a} * ${R.a} / (${L.a} + ${R.a})`;
  return {
    speed: f`(${zL} * ${uL} + ${zR} * ${uR} - ${jump}) * ${admittance}`,
    pressure: f`${L.state.dp} + ${zL} * ${admittance} * ${jump} - ${theta} * ${grip} * (${uR} - ${uL})`,
    shear: shearStress(f`${grip} * max(${L.dissipation}, ${R.dissipation})`, normal, L.state, R.state),
  };
}

/** What a face's motion carries from the upwind side. */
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
