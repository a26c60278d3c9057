import { f, vec } from "../../../formula/notation.ts";
import { toScalar } from "../../../formula/scalar.ts";
import { dot, minus, plus, scale, sum } from "../../../formula/tree.ts";
import { wholeSource } from "../../system/system.ts";
import type { EachRow } from "./rows.ts";
import { part, type Space } from "./space.ts";

/**
 * Makes the pass that turns states and `fluxJumps` into rates: the strong form with the chain rule, Chandrashekar and
 * Zenk (2017), (3.2). It leaves out the share of the derivatives that the subcells take over.
 */
export function volumePass<U, Q, A>(space: Space<U, Q, A>, eachRow: EachRow<Q, A>): () => void {
  const { basis, unknowns, fluxJumps, equilibria } = space;
  const { system, rates } = unknowns;
  const { n, D, weights, dimension } = basis;
  const units = basis.rows.map((_, a) => basis.rows.map((_, b) => toScalar(Number(a === b))));
  return eachRow("derivatives", ({ range, direction, nodes, blend, local }, store) => {
    const fluxes = nodes.map(({ state, aux }) => units.map((unit) => system.flux(state, aux, unit)));
    nodes.forEach((node, k) => {
      const others = [...nodes.keys()].filter((j) => j !== k);
      const derivative = <T>(change: (j: number) => T): T => sum(others, (j) => scale(D[k][j], change(j)));
      const fluxSlopes = derivative((j) => minus(fluxes[j], fluxes[k]));
      let divergence = dot(node.metric, fluxSlopes);
      if (equilibria && local) {
        const slope = derivative((j) => equilibria.change(node, nodes[j].aux, local));
        // This turns D(φ ρu) into φ D(ρu) + ρu Dφ, as in the paper. It cancels in pairs, so energy stays conserved.
        const gravityWork = derivative((j) => {
          const area = vec`(${node.metric} + ${nodes[j].metric}) / 2`;
          return equilibria.gravityWork(node.aux, nodes[j].aux, dot(area, minus(fluxes[j], fluxes[k])));
        });
        divergence = minus(divergence, plus(equilibria.pressureFlux(slope, node.metric, local), gravityWork));
      }
      let outflow = scale(f`1 - ${blend}`, divergence);
      if (k === 0 || k === n - 1) {
        const fluxJump = fluxJumps.at(part(range, 2 * dimension, 2 * direction + Math.sign(k)));
        outflow = plus(outflow, scale(1 / weights[k], fluxJump));
      }
      const source = wholeSource(system, node.state, node.aux, equilibria ? 0 : 1);
      store(rates.at(node.index), minus(direction === 0 ? source : rates.at(node.index), scale(node.inverse, outflow)));
    });
  });
}
