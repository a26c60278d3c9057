import type { Scalar } from "../../formula/scalar.ts";
import { largest } from "../../formula/tree.ts";
import type { Field } from "../../kernel/storage.ts";
import type { GridSetup } from "../fluid/problem.ts";
import type { Grid } from "../grid/grid.ts";

interface Demotable {
  readonly grid: Grid<GridSetup>;
  readonly firstOrder: Field<Scalar>;
  /** 1 in the cells and ghosts whose state is not admissible, otherwise 0. */
  markFailures(): Field<Scalar>;
}

/**
 * Makes a function that demotes to first order every cell whose state is not admissible, and its neighbours.
 * It returns how many cells are demoted in all. No value is ever clipped, since that would break conservation.
 */
export function demotion(flow: Demotable): () => number {
  const { grid, firstOrder } = flow;
  const failed = flow.markFailures();
  const spread = grid.eachCell("fallback", (cell, store) => {
    const near = largest([
      firstOrder.at(cell),
      failed.at(cell),
      ...cell.sides.map(({ neighbour }) => failed.at(neighbour)),
    ]);
    store(firstOrder.at(cell), near);
    return { count: ["sum", near] };
  });
  return () => {
    flow.markFailures();
    return spread().count;
  };
}
