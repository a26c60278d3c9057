import { f } from "../../formula/notation.ts";
import { type Scalar, ZERO } from "../../formula/scalar.ts";
import { largest } from "../../formula/tree.ts";
import type { Pass } from "../../kernel/kernel.ts";
import { inTurn, kernel } from "../../kernel/kernel.ts";
import { argMaxOver } from "../../kernel/ranks.ts";
import { Field } from "../../kernel/storage.ts";
import { pointAt } from "../../mesh/vector.ts";
import type { Fault } from "../grid/fault.ts";
import type { Readout } from "../system/readout.ts";
import { readout } from "../system/readout.ts";
import type { Solution } from "../system/solution.ts";
import { crossingRate } from "../system/solution.ts";
/** Finds the points that are to blame for a step that cannot be taken. */
export class Diagnosis<U = unknown, Q = unknown, A = unknown> {
  /** Puts every cell with a state that is not admissible, and its neighbours, at first order. Returns how many now are. */
  readonly fallBack: () => number;
  /** For each point: 1 if it has failed, and the rate at which waves cross its cell. */
  readonly #findings: Field<Record<"failed" | "rate", Scalar>>;
  readonly #examine: Pass;
  readonly #fields: Readout;

  constructor(readonly solution: Solution<U, Q, A>) {
    const { grid, system, points, positions, state, firstOrder, perCell } = solution;
    const findings = new Field(grid.team.heap, positions.length / 3, { failed: ZERO, rate: ZERO });
    this.#findings = findings;
    this.#examine = kernel(grid.team, "fallback", points, (point, store) =>
      store(findings.at(point), {
        failed: f`!${system.admissible(state.at(point), point.aux)}`,
        rate: crossingRate(system, state.at(point), point),
      }),
    );
    this.#fields = readout(solution, (state, aux) => system.fields(state, aux));

    const failed = grid.cellField(ZERO);
    const markCells = grid.eachCell("fallback", (cell, store) => {
      const { range } = cell;
      const inCell = (_: unknown, k: number): Scalar =>
        findings.at({ kind: "stepped", range, first: perCell * range.start + k, step: perCell }).failed;
      store(failed.at(cell), largest(Array.from({ length: perCell }, inCell)));
    });
    const spread = grid.eachCell("fallback", (cell, store) => {
      const around = cell.sides.map(({ neighbour }) => failed.at(neighbour));
      const near = largest([firstOrder.at(cell), failed.at(cell), ...around]);
      store(firstOrder.at(cell), near);
      return { count: ["sum", near] };
    });
    const mark = inTurn(this.#examine, markCells, grid.exchange({ cells: [failed] }));
    const share = grid.exchange({ cells: [firstOrder] });
    this.fallBack = () => {
      mark();
      const { count } = spread();
      share();
      return count;
    };
  }

  firstFailure(): Fault {
    return this.#worst("failure");
  }

  /** For a time step that has collapsed. */
  fastestPoint(): Fault {
    return this.#worst("collapse");
  }

  #worst(what: "failure" | "collapse"): Fault {
    const { grid, system, positions } = this.solution;
    this.#examine();
    const badness = (point: number): number => this.#findings.values[2 * point + (what === "failure" ? 0 : 1)];
    let worst = 0;
    for (let point = 0; point < positions.length / 3; point++) if (badness(point) > badness(worst)) worst = point;
    const size = (x: Float64Array): number => (x.length > 1 ? Math.hypot(...x) : x[0]);
    const fields = Object.entries(this.#fields([worst])).map(([name, x]) => [name, size(x)]);
    const fault = { ...system.explain(what, Object.fromEntries(fields)), position: pointAt(positions, worst) };
    return argMaxOver(grid.team.ranks, fault, badness(worst));
  }
}
