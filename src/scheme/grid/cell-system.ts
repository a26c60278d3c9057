import { type Scalar, ZERO } from "../../formula/scalar.ts";
import type { Store } from "../../kernel/kernel.ts";
import type { Index } from "../../kernel/place.ts";
import { argMaxOver } from "../../kernel/ranks.ts";
import { Field } from "../../kernel/storage.ts";
import type { SolveReport, StoppingRule } from "../../linear/outcome.ts";
import { LinearSystem } from "../../linear/system.ts";
import type { Point } from "../../mesh/mesh.ts";
import { pointAt } from "../../mesh/vector.ts";
import type { Cell, Side } from "./cell.ts";
import type { Grid } from "./grid.ts";

/** `rowSum x + Σ coupling (x - x_neighbour) = rhs`. Across a physical boundary a coupling has no effect. */
export interface Row {
  readonly rowSum: Scalar;
  coupling(side: Side): Scalar;
  readonly rhs: Scalar;
  /** What its residual counts for. */
  readonly weight: Scalar;
}

/** A symmetric M-matrix system with a row for each cell, which kernels fill in place. */
export class CellSystem {
  readonly linear: LinearSystem;
  readonly #fields: Readonly<Record<"rowSums" | "couplings" | "rhs" | "weights" | "solution", Field<Scalar>>>;

  /** It may borrow `scratch`, which must be idle from filling until the solution has been taken up. */
  constructor(
    readonly grid: Grid,
    scratch?: Float64Array,
  ) {
    const { team, layout } = grid;
    const [pattern, count] = [layout.pattern(), layout.ownCells];
    const linear = new LinearSystem(team, pattern, scratch);
    const view = (address: number, length = count): Field<Scalar> => new Field(team.heap, length, ZERO, address);
    this.linear = linear;
    this.#fields = {
      rowSums: view(linear.rowSums),
      couplings: view(linear.couplings, pattern.columns.length),
      rhs: view(linear.rhs),
      weights: view(linear.weights),
      solution: view(linear.solution),
    };
  }

  fill(cell: Cell, { rowSum, coupling, rhs, weight }: Row, store: Store): void {
    const fields = this.#fields;
    store([fields.rowSums.at(cell), fields.rhs.at(cell), fields.weights.at(cell)], [rowSum, rhs, weight]);
    for (const side of cell.sides) store(fields.couplings.at(side.own), coupling(side));
  }

  /** May throw a `SolveError`. */
  solve(stop: StoppingRule): SolveReport {
    return this.grid.team.stopwatch.time("linear solver", () => this.linear.solve(stop));
  }

  /** Of the cell furthest from balance; the first that is not finite, if any. */
  worstPlace(): Point {
    const { rhs, weights } = this.#fields;
    const size = (row: number): number => Math.abs(rhs.values[row] * weights.values[row]);
    let worst = 0;
    for (let row = 1; row < rhs.values.length && !Number.isNaN(size(worst)); row++) {
      if (!(size(row) <= size(worst))) worst = row;
    }
    const { team, layout } = this.grid;
    const place = pointAt(layout.mesh.cells.centroid, worst);
    return argMaxOver(team.ranks, place, Number.isNaN(size(worst)) ? Infinity : size(worst));
  }

  solution(cell: Index): Scalar {
    return this.#fields.solution.at(cell);
  }
}
