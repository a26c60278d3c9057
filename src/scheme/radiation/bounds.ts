// What keeps Newton's iterates to E > 0 and |G| ≤ E.
import { f, vec } from "../../formula/notation.ts";
import { ONE, type Scalar, type Vector, ZERO } from "../../formula/scalar.ts";
import { minus, plus } from "../../formula/tree.ts";
import type { Block } from "../../linear/block-system.ts";
import { DARK, type Light, realizable, reducedFlux } from "../../physics/radiation/m1.ts";

/** What a correction leaves of a cell's energy, at the least. */
const REMNANT = 0.1;
/** How much stiffer than the rest of its row a restraint is. */
const RESTRAINT = 1e4;

/**
 * A stiff term for the matrix that keeps |G| = E where the residual would drive the flux beyond that. Otherwise the
 * excess, though cut off afterwards, would act on the neighbours and could drain them.
 */
export function restraint(light: Light, residual: Light, rowSize: Scalar): Block<Light> {
  const n = reducedFlux(light);
  const push = f`if(dot(${n}, ${n}) > 1 - 1e-9, max(0, ${residual.E} - dot(${n}, ${residual.G})), 0)`;
  // Along the flux it is stiff. Across, the push that it withstands turns with the flux.
  const [along, across] = [f`if(${push} > 0, ${RESTRAINT} * ${rowSize}, 0)`, f`${push} / ${light.E}`];
  const unit = (k: number): Vector => n.map((_, i) => (i === k ? ONE : ZERO));
  return [
    { E: ZERO, G: vec`-${along} * ${n}` },
    ...n.map((part, k) => ({ E: ZERO, G: vec`(${along} - ${across}) * ${part} * ${n} + ${across} * ${unit(k)}` })),
  ];
}

/** Newton's next guess, kept realizable, with a reduced flux that has moved by no more than `turn`. */
export function corrected(light: Light, correction: Light, turn: Scalar): Light {
  const aim = plus(light, correction);
  const next = realizable({ E: f`max(${aim.E}, ${REMNANT} * ${light.E}, ${DARK})`, G: aim.G });
  const move = minus(reducedFlux(next), reducedFlux(light));
  return { E: next.E, G: vec`${next.G} - ${next.E} * max(0, 1 - ${turn} / norm(${move})) * ${move}` };
}
