// Numerical fluxes that need only a law's own flux and speeds.
import { f } from "../formula/notation.ts";
import type { Scalar, Vector } from "../formula/scalar.ts";
import { each } from "../formula/tree.ts";
import type { ConservationLaw, State, Variables } from "./law.ts";

export type LawFlux = (law: ConservationLaw, left: State, right: State, normal: Vector) => Variables;

/** Keeps 0/0 from arising where no wave moves. */
const TINY = 1e-290;

/** Two waves with one state between them, at speeds that `bounds` makes of the slowest and fastest on either side. */
function twoWaves(bounds: (slowest: Scalar, fastest: Scalar) => readonly [Scalar, Scalar]): LawFlux {
  return (law, left, right, normal) => {
    const [L, R] = [left, right].map((state) => law.speeds(state, normal));
    const [SL, SR] = bounds(f`min(${L[0]}, ${R[0]}, 0)`, f`max(${L[1]}, ${R[1]}, 0)`);
    const w = f`${SL} / (${SR} - ${SL} + ${TINY})`;
    return each(
      [law.flux(left, normal), law.flux(right, normal), law.conserved(left), law.conserved(right)],
      (FL, FR, UL, UR) => f`${FL} + ${w} * (${SR} * (${UR} - ${UL}) - (${FR} - ${FL}))`,
    );
  };
}

export const LAW_FLUXES = {
  /** Harten, Lax and van Leer (1983), with the speeds of Davis (1988). */
  hll: twoWaves((slowest, fastest) => [slowest, fastest]),
  rusanov: twoWaves((slowest, fastest) => [f`min(${slowest}, -${fastest})`, f`max(-${slowest}, ${fastest})`]),
} satisfies Record<string, LawFlux>;
