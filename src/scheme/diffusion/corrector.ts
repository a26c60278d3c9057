import { once } from "../../base/once.ts";
import { f } from "../../formula/notation.ts";
import { type Scalar, ZERO } from "../../formula/scalar.ts";
import { largest, sum } from "../../formula/tree.ts";
import type { Index } from "../../kernel/place.ts";
import type { Uniform } from "../../kernel/storage.ts";
import type { FluidGrid } from "../fluid/problem.ts";
import type { Cell } from "../grid/cell.ts";
import { CellSystem } from "../grid/cell-system.ts";

/** One scalar that diffuses: capacity δ/dt + div(flux - coupling [δ]) = 0. */
export interface Component {
  flux(face: Index): Scalar;
  coupling(face: Index): Scalar;
  /** Where δ goes. */
  change(cell: Index): Scalar;
}

/** Up to this diffusion number, fluxes are stable without a solve. */
export const EXPLICIT_LIMIT = 0.4;
/** The residual passes into the result multiplied by the diffusion number. This is what may be left then. */
const TOLERANCE = 1e-2;

/** Makes the fluxes of some scalars implicit, if they are stiff. They share one solver. */
export class Corrector {
  /** The largest Σ coupling/(V capacity); times a step, that is the diffusion number. */
  readonly measure: () => { rate: number };
  readonly #system: () => CellSystem;
  readonly #solves: readonly { fill(): void; readSolution(): void }[];
  readonly #clear: () => void;
  #isUsed = false;

  constructor(
    grid: FluidGrid,
    readonly dt: Uniform,
    capacity: (cell: Cell) => Scalar,
    components: readonly Component[],
  ) {
    this.#system = once(() => new CellSystem(grid));
    this.measure = grid.eachCell("diffusion", (cell) => {
      const total = largest(components.map(({ coupling }) => sum(cell.sides, ({ face }) => coupling(face))));
      return { rate: ["max", f`${total} / (${cell.volume} * ${capacity(cell)})`] };
    });
    this.#solves = components.map(({ flux, coupling, change }) => ({
      fill: grid.eachCell("diffusion", (cell, store) => {
        const inertia = f`${cell.volume} * ${capacity(cell)} / ${dt}`;
        const boundaryTerms = sum(cell.sides, ({ face, isInner }) => f`(1 - ${isInner()}) * ${coupling(face)}`);
        const rhs = sum(cell.sides, ({ face, sign }) => f`-${sign} * ${flux(face)}`);
        const row = { rowSum: f`${inertia} + ${boundaryTerms}`, rhs, weight: f`1 / ${inertia}` };
        this.#system().fill(cell, { ...row, coupling: ({ face }) => coupling(face) }, store);
      }),
      readSolution: grid.eachCell("diffusion", (cell, store) => store(change(cell), this.#system().solution(cell))),
    }));
    this.#clear = grid.eachCell("diffusion", (cell, store) => {
      for (const { change } of components) store(change(cell), ZERO);
    });
  }

  /** Sets every component's `change`, to zero if that will do. May throw a `SolveError`. */
  correct(rate: number): void {
    const diffusionNumber = rate * this.dt.value;
    if (diffusionNumber <= EXPLICIT_LIMIT) {
      this.#clear();
      return;
    }
    this.#isUsed = true;
    for (const { fill, readSolution } of this.#solves) {
      fill();
      this.#system().solve({ relative: Math.max(1e-10, TOLERANCE / (1 + diffusionNumber)) });
      readSolution();
    }
  }

  /** Empty if nothing has been solved yet. */
  save(): Uint8Array {
    return this.#isUsed ? this.#system().linear.saveState() : new Uint8Array();
  }

  restore(state: Uint8Array): void {
    this.#isUsed = state.length > 0;
    if (this.#isUsed) this.#system().linear.restoreState(state);
  }
}
