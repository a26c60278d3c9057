import { minus, scale, sum } from "../formula/tree.ts";
import type { Primitive } from "../physics/model.ts";
import type { Cell } from "./cell.ts";
import type { StateAt } from "./flow.ts";
import type { Grid } from "./grid.ts";

/** [q] across each side. For pressure it is the unbalanced jump b, which is zero in hydrostatic equilibrium. */
export function jumps({ hydrostatics }: Grid, cell: Cell, stateAt: StateAt): Primitive[] {
  return cell.sides.map(({ neighbour, lift, oppositeLift }) =>
    minus(hydrostatics.lifted(stateAt(neighbour), oppositeLift), hydrostatics.lifted(stateAt(cell), lift)),
  );
}

/** The least-squares gradient of anything, from its jumps across the sides. */
export function leastSquares<T>(cell: Cell, differences: readonly T[]): T[] {
  return cell.slope.map((_, axis) => sum(cell.sides, ({ weight }, s) => scale(weight[axis], differences[s])));
}
