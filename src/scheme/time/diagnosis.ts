import { f } from "../../formula/notation.ts";
import { type Scalar, ZERO } from "../../formula/scalar.ts";
import { largest } from "../../formula/tree.ts";
import { inTurn } from "../../kernel/kernel.ts";
import { argMaxOver } from "../../kernel/ranks.ts";
import type { Field } from "../../kernel/storage.ts";
import { pointAt } from "../../mesh/vector.ts";
import { brief, type Fault } from "../grid/fault.ts";
import type { Operator } from "../method-of-lines/operator.ts";
import { readout } from "../method-of-lines/readout.ts";
import { crossingRate } from "../method-of-lines/stages.ts";
import { demotion } from "./fallback.ts";

/** Says what is wrong with a state that is not admissible, from the values of what must be positive. */
export function blame(positives: Readonly<Record<string, number>>): [name: string, value: number] | undefined {
  return Object.entries(positives).find(([, value]) => !(value > 0 && value < Infinity));
}

/** Finds the points that are to blame for a step that cannot be taken. */
export class Diagnosis<U, Q, A> {
  /** Demotes every cell with a state that is not admissible, and its neighbours. Returns how many are demoted in all. */
  readonly demote: () => number;
  readonly #names: readonly string[];
  /** For each point: whether it has failed, its rate, and its positives. */
  readonly #examine: () => Field<unknown>;

  constructor(readonly operator: Operator<U, Q, A>) {
    const { grid, system, state, firstOrder, perCell } = operator.unknowns;
    this.#names = Object.keys(system.positives(state.shape, operator.points[0].aux));
    const examine = readout(operator, (state, point) => ({
      failed: f`!${system.admissible(state, point.aux)}`,
      rate: crossingRate(system, state, point),
      positives: system.positives(state, point.aux),
    }));
    this.#examine = examine;
    const [found, failed] = [examine(), grid.cellField(ZERO)];
    const mark = grid.eachCell("fallback", (cell, store) => {
      const { range } = cell;
      const inCell = (_: unknown, k: number): Scalar =>
        found.at({ kind: "stepped", range, first: perCell * range.start + k, step: perCell }).failed;
      store(failed.at(cell), largest(Array.from({ length: perCell }, inCell)));
    });
    const [shareFailed, shareDemoted] = [failed, firstOrder].map((field) => grid.exchange({ cells: [field] }));
    const markFailures = (): Field<Scalar> => {
      inTurn(examine, mark, shareFailed)();
      return failed;
    };
    const spread = demotion({ grid, firstOrder, markFailures });
    this.demote = () => {
      const count = spread();
      shareDemoted();
      return count;
    };
  }

  firstFailure(): Fault {
    const { position, positives } = this.#worst(0);
    const [variable, value] = blame(positives) ?? [];
    if (variable) return { variable, position, problem: `would become ${brief(value as number)}` };
    return { variable: "the state", position, problem: `would leave the model's range${listed(positives)}` };
  }

  /** For a time step that has collapsed. */
  fastestPoint(): Fault {
    const { position, positives } = this.#worst(1);
    return {
      variable: "the waves",
      position,
      problem: `are so fast that the time step has collapsed${listed(positives)}`,
    };
  }

  #worst(column: number): { position: Fault["position"]; positives: Record<string, number> } {
    const { values, width } = this.#examine();
    let worst = 0;
    for (let at = 0; at < values.length; at += width) if (values[at + column] > values[worst + column]) worst = at;
    const found = {
      position: pointAt(this.operator.positions, worst / width),
      positives: Object.fromEntries(this.#names.map((name, i) => [name, values[worst + 2 + i]])),
    };
    return argMaxOver(this.operator.unknowns.grid.team.ranks, found, values[worst + column]);
  }
}

export function listed(positives: Readonly<Record<string, number>>): string {
  const parts = Object.entries(positives).map(([name, value]) => `${name} = ${brief(value)}`);
  return parts.length > 0 ? `, with ${parts.join(" and ")}` : "";
}
