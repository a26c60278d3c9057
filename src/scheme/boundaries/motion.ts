import { f } from "../../formula/notation.ts";
import { ONE, type Vector } from "../../formula/scalar.ts";
import { lowMachTheta } from "../../physics/fluxes/all-regime.ts";
import type { AcousticState, Flux } from "../../physics/fluxes/flux.ts";
import type { FaceMotion } from "../../physics/model.ts";
import type { BoundaryRelation } from "./boundary.ts";

/** The wave that leaves the cell, Π* + a u*, meets the boundary's own relation. This serves every flux. */
export function boundaryMotion(
  flux: Flux,
  normal: Vector,
  inside: AcousticState,
  relation: BoundaryRelation,
): FaceMotion {
  const { state, a, drag } = inside;
  const u = f`dot(${normal}, ${state.u})`;
  if ("speed" in relation) {
    const theta = flux.isCorrected ? lowMachTheta(normal, inside) : ONE;
    return {
      speed: relation.speed,
      pressure: f`${state.dp} + (${theta} * ${a} + ${drag}) * (${u} - ${relation.speed})`,
    };
  }
  const [{ outside, impedance }, z] = [relation, f`${a} + ${drag}`];
  const speed = f`(${z} * ${u} + ${impedance} * dot(${normal}, ${outside.u}) - (${outside.dp} - ${state.dp}))
    / (${z} + ${impedance})`;
  return { speed, pressure: f`${state.dp} + ${z} * (${u} - ${speed})` };
}
