import { f, vec } from "../../formula/notation.ts";
import type { Scalar } from "../../formula/scalar.ts";
import { select } from "../../formula/tree.ts";
import type { Conserved } from "../model.ts";
import type { FaceState } from "./face-state.ts";
import { exactFlux, type FacePoint } from "./flux.ts";

/** A contact between two jumps, through which the mass fluxes aL and aR pass. HLLC and Suliciu's solver are both this. */
export function threeWaves(face: FacePoint, L: FaceState, R: FaceState, aL: Scalar, aR: Scalar): Conserved {
  const speed = f`(${aL} * ${L.speed} + ${aR} * ${R.speed} - (${R.state.dp} - ${L.state.dp})) / (${aL} + ${aR})`;
  const dp = f`${L.state.dp} + ${aL} * (${L.speed} - ${speed})`;
  // From here on only the upwind side matters. Its wave moves at u + a/ρ, with a negative on the left.
  const [K, a] = select<[FaceState, Scalar]>(f`${speed} >= 0`, [L, f`-${aL}`], [R, aR]);
  const kick = f`${speed} - ${K.speed}`;
  const sweep = f`${speed} * ${a} / (${a} - ${K.rho} * ${kick})`;
  const star = {
    mass: f`${sweep} * ${K.rho}`,
    momentum: vec`${sweep} * ${K.rho} * (${K.state.u} + ${kick} * ${face.normal}) + ${dp} * ${face.normal}`,
    energy: f`${sweep} * (${K.energy} + ${K.rho} * ${kick} * (${speed} + ${K.p} / ${a}))
      + ${speed} * (${face.background.p} + ${dp})`,
  };
  return select(f`(${K.rho} * ${K.speed} + ${a}) * ${a} < 0`, exactFlux(face, K.state), star);
}
