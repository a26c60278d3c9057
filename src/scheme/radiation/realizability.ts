// What keeps Newton's iterates to E > 0 and |G| ≤ E.
import { f, vec } from "../../formula/notation.ts";
import { ONE, type Scalar, type Vector, ZERO } from "../../formula/scalar.ts";
import { minus, plus } from "../../formula/tree.ts";
import type { Block } from "../../linear/block-system.ts";
import { E_FLOOR, type Moments, realizable, reducedFlux } from "../../physics/radiation/m1.ts";

/** A Newton update leaves at least this fraction of a cell's energy. */
const MIN_FRACTION = 0.1;
/** How much stiffer than the rest of its row the penalty is. */
const PENALTY = 1e4;

/**
 * A penalty for the matrix that keeps |G| = E where the residual would drive the flux beyond that. Otherwise the
 * excess, though cut off afterwards, would act on the neighbours and could empty them.
 */
export function penalty(moments: Moments, residual: Moments, rowSize: Scalar): Block<Moments> {
  const n = reducedFlux(moments);
  const multiplier = f`if(dot(${n}, ${n}) > 1 - 1e-9, max(0, ${residual.E} - dot(${n}, ${residual.G})), 0)`;
  // Along the flux it is stiff. Across, it is the constraint's curvature times its Lagrange multiplier.
  const [along, across] = [f`if(${multiplier} > 0, ${PENALTY} * ${rowSize}, 0)`, f`${multiplier} / ${moments.E}`];
  const unit = (k: number): Vector => n.map((_, i) => (i === k ? ONE : ZERO));
  return [
    { E: ZERO, G: vec`-${along} * ${n}` },
    ...n.map((part, k) => ({ E: ZERO, G: vec`(${along} - ${across}) * ${part} * ${n} + ${across} * ${unit(k)}` })),
  ];
}

/** Newton's next guess, kept realizable, with a reduced flux that has moved by no more than `maxChange`. */
export function corrected(moments: Moments, correction: Moments, maxChange: Scalar): Moments {
  const target = plus(moments, correction);
  const next = realizable({ E: f`max(${target.E}, ${MIN_FRACTION} * ${moments.E}, ${E_FLOOR})`, G: target.G });
  const move = minus(reducedFlux(next), reducedFlux(moments));
  return { E: next.E, G: vec`${next.G} - ${next.E} * max(0, 1 - ${maxChange} / norm(${move})) * ${move}` };
}
