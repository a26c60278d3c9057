import { f } from "../../../formula/notation.ts";
import { toScalar } from "../../../formula/scalar.ts";
import { minus, plus, scale, sum } from "../../../formula/tree.ts";
import type { Range } from "../../../kernel/place.ts";
import { tabulate, tabulateIndices } from "../../../kernel/tabulate.ts";
import { dot, pointAt, unit } from "../../../mesh/vector.ts";
import type { Sample } from "./equilibria.ts";
import type { Space } from "./space.ts";

/** A cell counts as skewed once the cosine of an angle in it is this. */
const SKEWED = 0.1;

/**
 * The state that flows back in at nodes on an open boundary. The node's own would extrapolate its slope without bound,
 * so this is the mean of its row, extrapolated hydrostatically to the face. On skewed cells even that is unstable, and
 * the cell's mean takes its place.
 */
export function backflowState<U, Q, A>(space: Space<U, Q, A>, range: Range, point: Sample<Q, A>): Q {
  const { basis, ends, pairs, nodes, equilibria, unknowns } = space;
  const { heap } = unknowns.grid.team;
  const firstOf = (i: number): number => Math.floor(pairs[2 * i] / ends.perCell) * basis.perCell;
  const offsetOfMean = (weights: readonly number[], nodeAt: (i: number, k: number) => number): Q => {
    const columns = weights.map((_, k) => (i: number) => nodeAt(i, k));
    const samples = tabulateIndices(heap, range, columns).map((index) => space.sample(index));
    const local = equilibria?.fit(samples, weights.map(toScalar));
    return sum(samples, (node, k) => {
      const extrapolated =
        equilibria && local ? plus(node.state, equilibria.change(node, point.aux, local)) : node.state;
      return scale(weights[k], minus(extrapolated, point.state));
    });
  };
  const weights = Array.from({ length: basis.perCell }, (_, k) => basis.weight(k));
  const skewness = (i: number): number => {
    const cosines = weights.flatMap((_, k) => {
      const normals = nodes.metrics.map((metric) => unit(pointAt(metric, firstOf(i) + k)));
      return normals.flatMap((normal, d) => normals.slice(0, d).map((other) => Math.abs(dot(normal, other))));
    });
    const share = Math.min(1, Math.max(0, ...cosines) / SKEWED);
    return share > 1e-9 ? share : 0;
  };
  const [share] = tabulate(heap, range, [skewness]);
  const ofRow = offsetOfMean(basis.weights, (i, depth) => ends.node(pairs[2 * i], depth));
  const ofCell = offsetOfMean(weights, (i, k) => firstOf(i) + k);
  return plus(point.state, plus(scale(f`1 - ${share}`, ofRow), scale(share, ofCell)));
}
