import { onAnyRank, type Ranks } from "../kernel/ranks.ts";
import type { Team } from "../kernel/team.ts";
import { ConjugateGradients } from "./cg.ts";
import { NativeSystem } from "./native.ts";
import type { SolveReport, StoppingRule } from "./outcome.ts";
import type { Pattern } from "./pattern.ts";

/**
 * A sparse system `A solution = rhs` with a fixed pattern and changing values, where
 *
 *     (A x)[i] = rowSums[i] x[i] + sum over the entries e of row i of couplings[e] (x[i] - x[columns[e]]).
 *
 * The couplings are symmetric, and neither they nor the row sums are negative.
 * The five arrays are addresses of doubles in the team's heap. A solve writes only to `solution`.
 */
export class LinearSystem {
  /** One for each entry of the pattern; the other arrays have one for each row. */
  readonly couplings: number;
  readonly rowSums: number;
  readonly rhs: number;
  readonly solution: number;
  /** What each row's residual counts for in the stopping rule; 1 at first. */
  readonly weights: number;
  readonly #ranks: Ranks;
  readonly #native: NativeSystem;
  readonly #method: ConjugateGradients;
  readonly #rhs: Float64Array;
  readonly #solution: Float64Array;

  /** `workspace` is heap memory that is idle from filling the arrays to reading the solution. They use it if they fit. */
  constructor(team: Team, pattern: Pattern, workspace?: Float64Array) {
    const rows = pattern.rowStart.length - 1;
    const lengths = [pattern.columns.length, rows, rows, rows, rows];
    const native = new NativeSystem(team, pattern, "create", { lengths, workspace });
    [this.couplings, this.rowSums, this.rhs, this.weights, this.solution] = native.arrays;
    this.#ranks = team.ranks;
    this.#native = native;
    this.#method = new ConjugateGradients(native);
    this.#rhs = team.heap.float64(this.rhs, rows);
    this.#solution = team.heap.float64(this.solution, rows);
    team.heap.float64(this.weights, rows).fill(1);
  }

  /** Solves from a zero guess, or throws a `SolveError`. */
  solve(rule: StoppingRule): SolveReport {
    const isNonzero = this.#rhs.some((value) => value !== 0);
    if (onAnyRank(this.#ranks, isNonzero)) return this.#native.solve(rule, () => this.#method.solve());
    this.#solution.fill(0);
    return { iterations: 0, residual: 0 };
  }

  /** What another system of the same pattern needs in order to go on with the very same bits. */
  saveState(): Uint8Array {
    return this.#method.saveState();
  }

  restoreState(state: Uint8Array): void {
    this.#method.restoreState(state);
  }
}
