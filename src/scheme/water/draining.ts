import { f, vec } from "../../formula/notation.ts";
import { ZERO } from "../../formula/scalar.ts";
import { select, sum } from "../../formula/tree.ts";
import { inTurn, type Store } from "../../kernel/kernel.ts";
import type { Face } from "../grid/face.ts";
import type { Transport } from "../lagrange-projection/transport.ts";

/** A cell keeps this share of its water, so that rounding cannot take it below zero. */
const DREGS = 1e-9;

/**
 * Makes a function that stops the flow out of each cell once it would be empty (Bollermann et al. 2011). Depths then
 * stay positive at any step, and no water is made or lost.
 */
export function draining({ flow: { grid, state, dt }, fluxes }: Transport): () => void {
  /** The share of the step for which a cell has nothing left to give; 0 outside the mesh. */
  const shortfall = grid.cellField(ZERO);
  const cut = (face: Face, store: Store): void => {
    const flux = fluxes.at(face);
    const [left, right] = [face.left, face.right].map(({ cell }) => ({ u: state.at(cell).u, cut: shortfall.at(cell) }));
    const giver = select(f`${flux.mass} > 0`, left, right);
    const withheld = f`${giver.cut} * ${flux.mass}`;
    store(flux.mass, f`if(${giver.cut} < 1 - ${DREGS}, ${flux.mass} - ${withheld}, 0)`);
    store(flux.momentum, vec`${flux.momentum} - ${withheld} * ${giver.u}`);
  };
  return inTurn(
    grid.eachCell("fallback", (cell, store) => {
      const asked = f`${dt} * ${sum(cell.sides, ({ sign, face }) => f`max(0, ${sign} * ${fluxes.at(face).mass})`)}`;
      const held = f`${cell.volume} * ${state.at(cell).drho}`;
      store(shortfall.at(cell), f`if(${asked} > 0, max(0, 1 + ${DREGS} - ${held} / ${asked}), 0)`);
    }),
    grid.exchange({ cells: [shortfall, state] }),
    grid.eachFace("fallback", cut, cut),
  );
}
