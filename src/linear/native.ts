import type { Heap } from "../kernel/heap.ts";
import type { Program, Team } from "../kernel/team.ts";
import { call, Dial, type SolverCall, type SolverTask, solverProgram } from "./module.ts";
import type { Pattern } from "./pattern.ts";

/** Below this many rows a pass is over sooner than the threads can meet. */
const SHARED_ROWS = 4096;

/** One system inside the compiled module: its arrays, its dials and the calls that act on it. */
export class NativeSystem {
  readonly heap: Heap;
  readonly couplings: number;
  readonly rowSums: number;
  readonly rhs: number;
  readonly weights: number;
  readonly solution: number;
  /** Indexed by `Dial`. */
  readonly dials: Float64Array;
  readonly #program: Program;
  readonly #handle: number;
  readonly #shared: boolean;

  constructor(team: Team, { rowStart, columns }: Pattern) {
    const rows = rowStart.length - 1;
    const doubles = (count: number): number => team.heap.allocate(count * Float64Array.BYTES_PER_ELEMENT);
    const dialCount = Object.keys(Dial).length;
    this.heap = team.heap;
    this.couplings = doubles(columns.length);
    this.rowSums = doubles(rows);
    this.rhs = doubles(rows);
    this.weights = doubles(rows);
    this.solution = doubles(rows);
    const dials = doubles(dialCount);
    this.dials = this.heap.float64(dials, dialCount);
    this.#shared = rows >= SHARED_ROWS;
    this.#program = solverProgram(team);
    const addresses = [this.couplings, this.rowSums, this.rhs, this.weights, this.solution, dials];
    this.#handle = call(this.#program, "create", rows, columns.length, ...addresses);
    this.heap.int32(this.call("rowStart"), rowStart.length).set(rowStart);
    this.heap.int32(this.call("columns"), columns.length).set(columns);
  }

  /** Whether the last solve met its target. */
  get converged(): boolean {
    const residual = this.dials[Dial.residual];
    return Number.isFinite(residual) && residual <= this.dials[Dial.target];
  }

  call(name: SolverCall): number {
    return call(this.#program, name, this.#handle);
  }

  run(task: SolverTask): void {
    if (this.#shared) this.#program.run(task, this.#handle);
    else call(this.#program, task, 0, 1, this.#handle);
  }
}
