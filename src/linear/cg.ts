import { InputError } from "../base/errors.ts";
import { Control } from "./module.ts";
import type { NativeSystem } from "./native.ts";

/** Up to this ratio of a diagonal to its row sum, the diagonal is a cheaper preconditioner than the multigrid. */
const MAX_DIAGONAL_RATIO = 6;
/** What building the hierarchy costs, in iterations. */
const BUILD_COST = 35;
/** A new hierarchy may do better than the old one ever did. After this many iterations, finding out costs 2 %. */
const LIFETIME = 50 * BUILD_COST;
/** Iterations vary this much with the right-hand side alone, which a new hierarchy would not mend. */
const USUAL_SCATTER = 1.15;
/** A hierarchy that is this much slower than when new is rebuilt before the next solve. */
const MAX_SLOWDOWN = 1.5;
/** A saved state is the three counters below as doubles, then the matrix that the hierarchy was built from. */
const COUNTER_BYTES = 24;

/**
 * Conjugate gradients, and the choice of its preconditioner. A hierarchy is kept until the iterations lost to its
 * age would have paid for a new one. Only work is counted, never time, so every run makes the same choices.
 */
export class ConjugateGradients {
  readonly #native: NativeSystem;
  readonly #snapshot: Uint8Array;
  /** Iterations for each decade of the residual when the hierarchy was new; 0 if there is none to use. */
  #rate = 0;
  /** Iterations beyond that rate since then. */
  #excess = 0;
  /** Iterations made since then. */
  #age = 0;

  constructor(native: NativeSystem) {
    this.#native = native;
    this.#snapshot = native.heap.bytes(native.call("snapshot"), native.call("snapshotBytes"));
  }

  solve(): void {
    const native = this.#native;
    const { controls } = native;
    native.run("loadMatrix");
    controls[Control.iterations] = 0;
    controls[Control.residual] = Number.NaN;
    if (Number.isNaN(controls[Control.diagonalRatio])) return;
    if (controls[Control.diagonalRatio] <= MAX_DIAGONAL_RATIO) native.run("solveWithDiagonal");
    else if (this.#rate > 0) this.#solveWithOldHierarchy();
    if (!native.converged) this.#solveWithNewHierarchy();
  }

  saveState(): Uint8Array {
    if (this.#rate === 0) return new Uint8Array();
    const state = new Uint8Array(COUNTER_BYTES + this.#snapshot.length);
    new Float64Array(state.buffer, 0, 3).set([this.#rate, this.#excess, this.#age]);
    state.set(this.#snapshot, COUNTER_BYTES);
    return state;
  }

  restoreState(state: Uint8Array): void {
    this.#rate = 0;
    if (state.length === 0) return;
    if (state.length !== COUNTER_BYTES + this.#snapshot.length) throw stateMismatch(state);
    const [rate, excess, age] = new Float64Array(Uint8Array.from(state.subarray(0, COUNTER_BYTES)).buffer);
    if (!(rate > 0 && excess >= 0 && age >= 0)) throw stateMismatch(state);
    [this.#rate, this.#excess, this.#age] = [rate, excess, age];
    this.#snapshot.set(state.subarray(COUNTER_BYTES));
    this.#native.call("buildHierarchy");
  }

  #solveWithOldHierarchy(): void {
    const { controls } = this.#native;
    const allowed = controls[Control.maxIterations];
    // After an abrupt change it is cheaper to give up early and build anew.
    const wanted = -Math.log10(Math.max(controls[Control.relative], Number.EPSILON));
    controls[Control.maxIterations] = Math.min(allowed, Math.ceil(2 * this.#rate * Math.max(wanted, 1)) + 4);
    this.#native.run("solveWithMultigrid");
    controls[Control.maxIterations] = allowed;
    const iterations = controls[Control.iterations];
    const expected = this.#rate * this.#decadesGained();
    this.#excess = Math.max(0, this.#excess + iterations - USUAL_SCATTER * expected);
    this.#age += iterations;
    const failing = iterations > MAX_SLOWDOWN * expected + 1;
    if (failing || this.#excess > BUILD_COST || this.#age > LIFETIME) this.#rate = 0;
  }

  #solveWithNewHierarchy(): void {
    const native = this.#native;
    const spent = native.controls[Control.iterations];
    native.call("takeSnapshot");
    native.call("buildHierarchy");
    native.run("solveWithMultigrid");
    this.#rate = native.converged ? Math.max(native.controls[Control.iterations], 1) / this.#decadesGained() : 0;
    this.#excess = 0;
    this.#age = 0;
    native.controls[Control.iterations] += spent;
  }

  /** Between 1 and 16, so that a solve with nothing to do, or an exact one, skews no count. */
  #decadesGained(): number {
    const { controls } = this.#native;
    const decades = Math.log10(controls[Control.initialResidual] / controls[Control.residual]);
    return decades > 1 ? Math.min(decades, 16) : 1;
  }
}

function stateMismatch(state: Uint8Array): InputError {
  return new InputError(
    `the linear solver's saved state (${state.length} bytes) is damaged, or belongs to another mesh`,
  );
}
