import type { Scalar, Vector } from "../../../formula/scalar.ts";
import { inTurn, kernel, type Store } from "../../../kernel/kernel.ts";
import { type Index, own } from "../../../kernel/place.ts";
import { tabulate, tabulateIndices } from "../../../kernel/tabulate.ts";
import type { LocalEquilibrium, Sample } from "./equilibria.ts";
import { expanded, type Space } from "./space.ts";

interface RowNode<Q, A> extends Sample<Q, A> {
  readonly index: Index;
  /** J ∇ξ for the row's direction, and 1/J. */
  readonly metric: Vector;
  readonly inverse: Scalar;
}

/** The symbolic row of nodes that a kernel visits. */
export type Row<Q, A> = Index & {
  readonly direction: number;
  readonly nodes: readonly RowNode<Q, A>[];
  readonly firstOrder: Scalar;
  readonly blend: Scalar;
  readonly shock?: Scalar;
  readonly local?: LocalEquilibrium;
};

/** Makes a pass over all rows, one direction after another. */
export type EachRow<Q, A> = (activity: string, body: (row: Row<Q, A>, store: Store) => void) => () => void;

export function rowsOf<U, Q, A>(space: Space<U, Q, A>): EachRow<Q, A> {
  const rows = space.basis.rows.map((_, direction) => describeRows(space, direction));
  return (activity, body) => inTurn(...rows.map((items) => kernel(space.unknowns.grid.team, activity, items, body)));
}

function describeRows<U, Q, A>(space: Space<U, Q, A>, direction: number): Row<Q, A>[] {
  const { basis, ends, parameters, unknowns } = space;
  const { heap } = unknowns.grid.team;
  const { metrics, jacobians } = space.nodes;
  return unknowns.grid.cells.map((cells) => {
    const range = expanded(cells.range, ends.rows);
    const [cell] = tabulateIndices(heap, range, [(row) => Math.floor(row / ends.rows)]);
    const nodes = basis.nodes.map((_, k) => {
      const node = (row: number): number => ends.node(2 * (basis.dimension * row + direction), k);
      const [index] = tabulateIndices(heap, range, [node]);
      const [inverse, ...metric] = tabulate(heap, range, [
        (row) => 1 / jacobians[node(row)],
        ...metrics.map((_, a) => (row: number) => metrics[direction][3 * node(row) + a]),
      ]);
      return { ...space.sample(index), index, metric, inverse };
    });
    return {
      ...own(range),
      direction,
      nodes,
      firstOrder: unknowns.firstOrder.at(cell),
      shock: space.shocks?.at(cell),
      ...parameters.at(cell),
    };
  });
}
