import { once } from "../../../base/once.ts";
import { f, vec } from "../../../formula/notation.ts";
import { ONE, type Scalar } from "../../../formula/scalar.ts";
import { each, minus, plus, scale, sum } from "../../../formula/tree.ts";
import { tabulateIndices } from "../../../kernel/tabulate.ts";
import type { EachRow } from "./rows.ts";
import type { Space } from "./space.ts";

/** A node's state may move towards the next node by this share of its difference from the one behind. */
const MAX_SLOPE = 0.5;

const minmod = (a: Scalar, b: Scalar): Scalar => f`max(min(${a}, ${b}), min(0, max(${a}, ${b})))`;

/**
 * Makes the pass that adds a cell's `blend` of limited finite volumes, one round each node, to its rates. They share
 * the fluxes on the cell's faces with the polynomials, so any blend conserves (Hennemann et al. 2021).
 */
export function subcellPass<U, Q, A>(space: Space<U, Q, A>, eachRow: EachRow<Q, A>): () => void {
  const { basis, unknowns, equilibria } = space;
  const { grid, system, state, rates } = unknowns;
  const { n, D, weights, dimension } = basis;
  const beyond = once(() => nodesBeyond(space));
  return eachRow("limiter", ({ range, direction, nodes, firstOrder, blend, shock, local }, store) => {
    const outer = [0, 1].map((end) => (row: number) => beyond()[2 * (dimension * row + direction) + end]);
    const [before, after] = tabulateIndices(grid.team.heap, range, outer).map((node) => state.at(node));
    const states = [before, ...nodes.map((node) => node.state), after];
    const maxSlope = f`${MAX_SLOPE} * (1 - ${firstOrder})`;
    const outflows = nodes.map(() => scale(0, rates.shape));
    let [area, border] = [nodes[0].metric, 0];
    for (let k = 0; k < n - 1; k++) {
      // With these areas, each subcell's area vectors sum to zero.
      area = vec`${area} + ${weights[k]} * ${sum(nodes, ({ metric }, j) => scale(D[k][j], metric))}`;
      border += weights[k];
      const size = f`norm(${area})`;
      const normal = vec`${area} * (1 / ${size})`;
      const pair = [nodes[k], nodes[k + 1]];
      const fraction = (border - basis.nodes[k]) / (basis.nodes[k + 1] - basis.nodes[k]);
      const aux = plus(pair[0].aux, scale(fraction, minus(pair[1].aux, pair[0].aux)));
      const changes = pair.map((node) => (local && equilibria?.change(node, aux, local)) ?? scale(0, node.state));
      const extrapolated = pair.map((node, side) => plus(node.state, changes[side]));
      const [left, right] = extrapolated.map((own, side) => {
        const ahead = scale(side ? 1 - fraction : fraction, minus(extrapolated[1 - side], own));
        const behind = scale(maxSlope, minus(pair[side].state, states[k + 3 * side]));
        return plus(own, each([ahead, behind], minmod));
      });
      const flux = system.numericalFlux(left, right, aux, normal, ONE, shock);
      pair.forEach((node, side) => {
        const inner = system.flux(node.state, node.aux, normal);
        const balanced =
          equilibria && local ? plus(inner, equilibria.pressureFlux(changes[side], normal, local)) : inner;
        const fluxJump = minus(flux, balanced);
        outflows[k + side] = plus(outflows[k + side], scale(f`${1 - 2 * side} * ${size}`, fluxJump));
      });
    }
    nodes.forEach(({ index, inverse }, k) => {
      store(rates.at(index), minus(rates.at(index), scale(f`${blend} * ${inverse} * ${1 / weights[k]}`, outflows[k])));
    });
  });
}

/** For each end of a row, the next node that lies elsewhere: the second in the next cell. At a boundary, the end's own. */
function nodesBeyond<U, Q, A>({ ends, pairs, unknowns: { grid } }: Space<U, Q, A>): Int32Array {
  const { cellCount, mesh } = grid.layout;
  const beyond = new Int32Array(cellCount * ends.perCell);
  for (let i = 0; i < pairs.length; i += 2) {
    const face = Math.floor(i / (2 * ends.rows));
    const isJoined = grid.layout.across(mesh.faces.owner[face], face) >= 0;
    beyond[pairs[i]] = isJoined ? ends.node(pairs[i + 1], 1) : ends.node(pairs[i]);
    beyond[pairs[i + 1]] = ends.node(pairs[i], 1);
  }
  return beyond;
}
