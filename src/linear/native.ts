import type { Heap } from "../kernel/heap.ts";
import type { Team } from "../kernel/team.ts";
import { Control, call, type SolverCall, type SolverProgram, type SolverTask, solverProgram } from "./module.ts";
import { SolveError, type SolveReport, type StoppingRule } from "./outcome.ts";
import { checkPattern, type Pattern } from "./pattern.ts";

/** Below this many rows a pass takes less time than a barrier. */
const SHARED_ROWS = 4096;
const MAX_ITERATIONS = 500;

/** One system inside the compiled module: its arrays, its controls and the calls that act on it. */
export class NativeSystem {
  readonly heap: Heap;
  /** Addresses of doubles. */
  readonly arrays: readonly number[];
  /** Indexed by `Control`. */
  readonly controls: Float64Array;
  readonly #program: SolverProgram;
  readonly #handle: number;
  readonly #shared: boolean;

  /**
   * The export `create` takes the pattern, arrays of the given lengths, the controls and any `settings`. The arrays lie in
   * `workspace`, if they fit.
   */
  constructor(
    team: Team,
    pattern: Pattern,
    create: "create" | "createBlocks",
    { lengths, workspace }: { lengths: readonly number[]; workspace?: Float64Array },
    ...settings: number[]
  ) {
    checkPattern(pattern);
    const rows = pattern.rowStart.length - 1;
    const doubles = (count: number): Float64Array => team.heap.float64(team.heap.allocate(8 * count), count);
    const total = lengths.reduce((sum, length) => sum + length);
    const block = workspace && workspace.length >= total ? workspace : doubles(total);
    this.heap = team.heap;
    this.arrays = lengths.map((_, i) => lengths.slice(0, i).reduce((at, length) => at + 8 * length, block.byteOffset));
    this.controls = doubles(Object.keys(Control).length);
    this.#shared = rows >= SHARED_ROWS;
    this.#program = solverProgram(team);
    const { rowStart, columns, halo = new Int32Array() } = pattern;
    const { rank, size } = team.ranks;
    const copy = call(this.#program, "createPattern", rows, columns.length, halo.length / 2, rank, size);
    for (const [part, values] of Object.entries({ rowStart, columns, halo })) {
      this.heap.int32(call(this.#program, part, copy), values.length).set(values);
    }
    this.#handle = call(this.#program, create, copy, ...this.arrays, this.controls.byteOffset, ...settings);
  }

  /** Runs `method` under the stopping rule. Throws a `SolveError` if the target was missed. */
  solve({ relative, absolute = 0, maxIterations = MAX_ITERATIONS }: StoppingRule, method: () => void): SolveReport {
    const { controls } = this;
    controls[Control.relative] = relative;
    controls[Control.absolute] = absolute;
    controls[Control.maxIterations] = maxIterations;
    method();
    const report = { iterations: controls[Control.iterations], residual: controls[Control.residual] };
    if (!this.converged) throw new SolveError(report, controls[Control.target]);
    return report;
  }

  /** Whether the last solve met its target. */
  get converged(): boolean {
    const residual = this.controls[Control.residual];
    return Number.isFinite(residual) && residual <= this.controls[Control.target];
  }

  call(name: SolverCall): number {
    return call(this.#program, name, this.#handle);
  }

  run(task: SolverTask): void {
    this.#program.messenger.duringTask(() => {
      if (this.#shared) this.#program.run(task, this.#handle);
      else call(this.#program, task, 0, 1, this.#handle);
    });
  }
}
