import { equations, f, vec } from "../../formula/notation.ts";
import type { Scalar, Vector } from "../../formula/scalar.ts";
import { leftAndRight } from "../symbols.ts";
import { comovingFlux, E_FLOOR, type Moments, pressureAlong, reducedFlux, waveSpeeds } from "./m1.ts";
import { diffusiveFraction, type Regime, regimeBetween } from "./regime.ts";

/** The radiation and the gas on one side of a face. */
export interface SideState {
  readonly moments: Moments;
  /** At the start of the step. */
  readonly regime: Regime;
  /** u/c */
  readonly beta: Vector;
  /** The opacity at the face's temperature. */
  readonly sigma: Scalar;
  /** From the centroid to the face, along the normal. */
  readonly distance: Scalar;
}

export interface FaceStates {
  readonly left: SideState;
  readonly right: SideState;
  /** The tangential part of the vector between the centroids. */
  readonly skew: Vector;
  /** The gas's speed through the face, over c. */
  readonly beta: Scalar;
}

/** The flux as one of the face's two cells sees it, per area and over c. */
export interface SideFlux {
  /** Out of the cell, with its part of the source on the face and of the work done on the gas. */
  readonly flux: Moments;
  /** The force on its gas. */
  readonly force: Vector;
}

/** The least wave speed, over c. In a beam along a face, both speeds vanish and (13) would be 0/0. */
const MIN_SPEED = 0.01;

/** -λ⁻/c and λ⁺/c, the speeds of the fastest waves against the normal and along it. Both are positive. */
export interface SignalSpeeds {
  readonly backward: Scalar;
  readonly forward: Scalar;
}

export function signalSpeeds(left: Moments, right: Moments, n: Vector): SignalSpeeds {
  const [L, R] = [left, right].map((moments) => waveSpeeds(reducedFlux(moments), n));
  return { backward: f`max(${MIN_SPEED}, -${L[0]}, -${R[0]})`, forward: f`max(${MIN_SPEED}, ${L[1]}, ${R[1]})` };
}

/**
 * The HLL flux (13), with the drag σF between the two centroids as a standing wave on the face. Solving for that wave
 * gives both the factor α of (25), which makes the flux Fick's in opaque cells, and a source on the face like (18),
 * which balances the jump in pressure. Only the diffusive fraction is treated so; the drag on the rest stays in the
 * cells, as in (16). docs/methods/radiation.md explains each term.
 */
export function asymptoticHll(
  { left, right, skew, beta }: FaceStates,
  n: Vector,
  speeds: SignalSpeeds,
): readonly [SideFlux, SideFlux] {
  const [L, R] = [left, right].map(({ moments, beta, sigma, distance }) => {
    return {
      ...moments,
      sigma,
      tau: f`${sigma} * ${distance}`,
      P: pressureAlong(moments, n),
      G0: comovingFlux(moments, beta),
    };
  });
  // Radiation that is imposed on the face comes from an optically thick body.
  const thickness = [L.tau, f`if(${right.distance} == 0, 1, ${R.tau})`];
  const s = diffusiveFraction(regimeBetween(left.regime, right.regime, thickness));
  const symbols = { ...leftAndRight(L, R), ...speeds, n, skew, beta, s, floor: E_FLOOR };
  const { w, drag, energy, momentum, shareL } = equations<"momentum">(symbols)`
    w = backward / (backward + forward)
    nu = w*forward                          # -λ⁺λ⁻/(λ⁺ - λ⁻)
    tau = s*(tauL + tauR)
    alpha = 1 / (1 + 3*nu*tau)              # (25)

    # In opaque gas the pressure drives the flux. Where that is below E/3 it could empty a cell, so E stays.
    dE = (ER + (1 - alpha)*max(0, 3*dot(PR, n) - ER)) - (EL + (1 - alpha)*max(0, 3*dot(PL, n) - EL))
    Ghll = dot((1 - w)*GL + w*GR, n) - nu*dE      # (13)
    G0hll = dot((1 - w)*G0L + w*G0R, n) - nu*dE   # the same in the gas's frame

    # The non-orthogonal correction ∫ σG·dl along the face, bounded by what its donor cell holds.
    Dt = dot(sigmaL*G0L + sigmaR*G0R, skew) / 2
    donor = if(Dt > 0, ER, EL)
    correction = s*(Dt*donor / sqrt(donor^2 + (3*Dt)^2))

    drag = alpha*(tau*G0hll + correction)
    energy = alpha*(Ghll - 3*nu*correction) + (1 - alpha)*(4/3*beta*if(beta > 0, EL, ER))

    # In opaque gas only the comoving flux is damped, and no shear is passed on, which grazing beams would set up.
    Phll = (1 - w)*PL + w*PR - nu*(alpha*(GR - GL) + (1 - alpha)*(G0R - G0L))   # (13)
    momentum = alpha*Phll + (1 - alpha)*dot(Phll, n)*n
    shareL = (tauL + floor) / (tauL + tauR + 2*floor)`;

  // The radiation of the two cells shares the drag by upwinding, and their gas by optical depth.
  const seenFrom = (side: SideState, sign: number, upwinded: Scalar, share: Scalar): SideFlux => {
    const force = vec`${share} * ${drag} * ${n}`;
    const E = f`${sign} * ${energy} + dot(${side.beta}, ${force})`;
    return { flux: { E, G: vec`${sign} * ${momentum} + ${upwinded} * ${drag} * ${n}` }, force };
  };
  return [seenFrom(left, 1, w, shareL), seenFrom(right, -1, f`1 - ${w}`, f`1 - ${shareL}`)];
}
