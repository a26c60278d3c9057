import { f, vec } from "../../formula/notation.ts";
import { ZERO } from "../../formula/scalar.ts";
import { select, sum } from "../../formula/tree.ts";
import { inTurn, type Store } from "../../kernel/kernel.ts";
import type { Face } from "../grid/face.ts";
import type { Transport } from "../lagrange-projection/transport.ts";

/** A cell keeps this fraction of its water, so that rounding cannot take it below zero. */
const RESIDUE = 1e-9;

/**
 * Makes a function that stops the flow out of each cell at its draining time, when it would be empty (Bollermann et
 * al. 2011). Depths then stay positive at any step, and no water is made or lost.
 */
export function outflowLimiter({ flow: { grid, state, dt }, fluxes }: Transport): () => void {
  /** The fraction of the step that lies after a cell's draining time; 0 outside the mesh. */
  const drained = grid.cellField(ZERO);
  const cut = (face: Face, store: Store): void => {
    const flux = fluxes.at(face);
    const [left, right] = [face.left, face.right].map(({ cell }) => ({ u: state.at(cell).u, cut: drained.at(cell) }));
    const donor = select(f`${flux.mass} > 0`, left, right);
    const withheld = f`${donor.cut} * ${flux.mass}`;
    store(flux.mass, f`if(${donor.cut} < 1 - ${RESIDUE}, ${flux.mass} - ${withheld}, 0)`);
    store(flux.momentum, vec`${flux.momentum} - ${withheld} * ${donor.u}`);
  };
  return inTurn(
    grid.eachCell("fallback", (cell, store) => {
      const outflow = f`${dt} * ${sum(cell.sides, ({ sign, face }) => f`max(0, ${sign} * ${fluxes.at(face).mass})`)}`;
      const volume = f`${cell.volume} * ${state.at(cell).drho}`;
      store(drained.at(cell), f`if(${outflow} > 0, max(0, 1 + ${RESIDUE} - ${volume} / ${outflow}), 0)`);
    }),
    grid.exchange({ cells: [drained, state] }),
    grid.eachFace("fallback", cut, cut),
  );
}
