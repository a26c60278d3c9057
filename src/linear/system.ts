import { RunError } from "../base/errors.ts";
import type { Team } from "../kernel/team.ts";
import { ConjugateGradients } from "./cg.ts";
import { assembledMethod, type Method } from "./method.ts";
import { Dial } from "./module.ts";
import { NativeSystem } from "./native.ts";
import { checkPattern, type Pattern } from "./pattern.ts";

const DEFAULT_MAX_ITERATIONS = 500;

const methods = {
  cg: (native: NativeSystem): Method => new ConjugateGradients(native),
  direct: (native: NativeSystem): Method => assembledMethod(native, "solveDirect"),
  bicgstab: (native: NativeSystem): Method => assembledMethod(native, "solveBicgstab"),
};

export interface LinearSystemOptions {
  /** "cg", the default, needs symmetric couplings that are not negative. */
  readonly method?: keyof typeof methods;
}

/** A solve ends when its residual is at most the larger of `absolute` and `relative` times that of a zero solution. */
export interface StoppingRule {
  readonly relative: number;
  readonly absolute?: number;
  /** For each attempt; "cg" may make two. */
  readonly maxIterations?: number;
}

export interface SolveReport {
  /** Those of an abandoned attempt included. */
  readonly iterations: number;
  /** The root mean square of `weights[i] * (rhs - A solution)[i]`. */
  readonly residual: number;
}

/** A solve did not reach its target. The solution array holds nothing of use. */
export class SolveError extends RunError implements SolveReport {
  override readonly name: string = "SolveError";
  readonly iterations: number;
  readonly residual: number;

  constructor({ iterations, residual }: SolveReport, target: number) {
    super(
      Number.isFinite(residual)
        ? `the linear solve did not converge: after ${iterations} iterations its residual is ` +
            `${residual.toExponential(2)}, above the target of ${target.toExponential(2)}`
        : "the linear system is singular, or holds a value that is not finite",
    );
    this.iterations = iterations;
    this.residual = residual;
  }
}

/**
 * A sparse system `A solution = rhs` with a fixed pattern and changing values, where
 *
 *     (A x)[i] = rowSums[i] x[i] + sum over the entries e of row i of couplings[e] (x[i] - x[columns[e]]).
 *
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
  readonly #native: NativeSystem;
  readonly #method: Method;
  readonly #rhs: Float64Array;
  readonly #solution: Float64Array;

  constructor(team: Team, pattern: Pattern, { method = "cg" }: LinearSystemOptions = {}) {
    checkPattern(pattern);
    if (!Object.hasOwn(methods, method)) {
      throw new RangeError(`unknown linear solver "${method}"; choose from ${Object.keys(methods).join(", ")}`);
    }
    const rows = pattern.rowStart.length - 1;
    const native = new NativeSystem(team, pattern);
    this.couplings = native.couplings;
    this.rowSums = native.rowSums;
    this.rhs = native.rhs;
    this.solution = native.solution;
    this.weights = native.weights;
    this.#native = native;
    this.#method = methods[method](native);
    this.#rhs = team.heap.float64(this.rhs, rows);
    this.#solution = team.heap.float64(this.solution, rows);
    team.heap.float64(this.weights, rows).fill(1);
  }

  /** Solves from a zero guess, or throws a `SolveError`. */
  solve({ relative, absolute = 0, maxIterations = DEFAULT_MAX_ITERATIONS }: StoppingRule): SolveReport {
    if (isZero(this.#rhs)) {
      this.#solution.fill(0);
      return { iterations: 0, residual: 0 };
    }
    const { dials } = this.#native;
    dials[Dial.relative] = relative;
    dials[Dial.absolute] = absolute;
    dials[Dial.maxIterations] = maxIterations;
    this.#method.solve();
    const report = { iterations: dials[Dial.iterations], residual: dials[Dial.residual] };
    if (!this.#native.converged) throw new SolveError(report, dials[Dial.target]);
    return report;
  }

  /** What another system of the same pattern and method needs in order to go on with the very same bits. */
  saveState(): Uint8Array {
    return this.#method.saveState();
  }

  restoreState(state: Uint8Array): void {
    this.#method.restoreState(state);
  }
}

function isZero(values: Float64Array): boolean {
  for (let i = 0; i < values.length; i++) {
    if (values[i] !== 0) return false;
  }
  return true;
}
