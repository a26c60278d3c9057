import { equations, f } from "../../formula/notation.ts";
import { isZero, type Scalar } from "../../formula/scalar.ts";
import { each } from "../../formula/tree.ts";
import type { Conserved, Model } from "../model.ts";
import { leftAndRight } from "../symbols.ts";
import { type FaceState, faceStates } from "./face-state.ts";
import { type AcousticState, exactFlux, type FacePoint, type Flux } from "./flux.ts";
import { rusanov } from "./rusanov.ts";

/** From a jump between cells of this share of the lower pressure to twice that, fluxes go over to HLL. */
const HYBRID_JUMP = 0.5;
/** A split flux's shear stress keeps a shock whole, so it needs HLL only against the noise that far larger jumps leave. */
const SPLIT_JUMP = 32;

/** The weight of HLL, given such a jump. */
export const strongShock = (jump: Scalar): Scalar => f`max(0, min(1, ${jump} * ${1 / HYBRID_JUMP} - 1))`;

/** The factor on all those weights, given the largest jump on the mesh. */
export function hybridGain({ isSplit }: Flux, largestJump: number): number {
  return isSplit ? Math.max(0, Math.min(1, largestJump / SPLIT_JUMP - 1)) : Number(largestJump > HYBRID_JUMP);
}

/** The speeds of the slowest and the fastest wave, as Davis (1988) estimates them. */
export function waveSpeeds(L: FaceState, R: FaceState): Record<string, Scalar> {
  return equations(leftAndRight(L, R))`
    SL = min(unL - cL, unR - cR)
    SR = max(unL + cL, unR + cR)`;
}

/** Harten, Lax and van Leer (1983): one state between those two waves. */
function hll(face: FacePoint, left: AcousticState, right: AcousticState): Conserved {
  const [L, R] = faceStates(face, left, right);
  const { SL, SR } = waveSpeeds(L, R);
  const [a, b] = [f`min(${SL}, 0)`, f`max(${SR}, 0)`];
  return each(
    [exactFlux(face, L), exactFlux(face, R), L.U, R.U],
    (FL, FR, UL, UR) => f`(${b} * ${FL} - ${a} * ${FR} + ${a} * ${b} * (${UR} - ${UL})) * (1 / (${b} - ${a}))`,
  );
}

/** A shock in one dimension has no waves along it. */
export const needsHybrid = (flux: Flux, model: Model, dimension: number): boolean =>
  !flux.dampsContacts && !model.mayBeEmpty && dimension > 1;

/**
 * A flux that goes over to HLL as `shock` goes from 0 to 1. One that keeps contacts and shear layers sharp leaves those
 * waves undamped along a shock too, where they grow into stripes and carbuncles (Quirk 1994), or stay as noise in the entropy.
 */
export function hybridFlux(
  flux: Flux,
  face: FacePoint,
  left: AcousticState,
  right: AcousticState,
  shock: Scalar,
): Conserved {
  const own = flux.between(face, left, right);
  if (isZero(shock) || !needsHybrid(flux, face.model, face.normal.length)) return own;
  // Rusanov's is HLL with equal and opposite speeds, and leaves the least noise.
  const damped = flux.isSplit ? rusanov.between(face, left, right) : hll(face, left, right);
  return each([own, damped], (F, G) => f`if(${shock} > 0, ${F} + ${shock} * (${G} - ${F}), ${F})`);
}
