import { f } from "../formula/notation.ts";
import { ZERO } from "../formula/scalar.ts";
import { largest } from "../formula/tree.ts";
import { thermodynamics } from "../physics/thermodynamics.ts";
import { admissible, type Flow } from "./flow.ts";

/**
 * Makes a function that demotes to first order every cell whose state is not admissible, and its neighbours.
 * It returns how many cells are demoted in all. No value is ever clipped, since that would break conservation.
 */
export function demotion({ grid, state, demoted }: Flow): () => number {
  const failed = grid.cellField(ZERO);
  const mark = grid.eachCell("fallback", (cell, store) => {
    const { rho, p } = thermodynamics(grid.problem.model, state.at(cell), cell.rest);
    store(failed.at(cell), f`!${admissible(rho, p)}`);
  });
  const exchange = grid.exchange({ cells: [failed] });
  const spread = grid.eachCell("fallback", (cell, store) => {
    const near = largest([
      demoted.at(cell),
      failed.at(cell),
      ...cell.sides.map(({ neighbour }) => failed.at(neighbour)),
    ]);
    store(demoted.at(cell), near);
    return { count: ["sum", near] };
  });
  return () => {
    mark();
    exchange();
    return spread().count;
  };
}
