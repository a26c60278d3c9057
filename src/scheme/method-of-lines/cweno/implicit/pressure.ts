import { f } from "../../../../formula/notation.ts";
import { type Scalar, ZERO } from "../../../../formula/scalar.ts";
import { dot, minus, sum, zeros } from "../../../../formula/tree.ts";
import type { Kernel, Reduction, Reductions, Store } from "../../../../kernel/kernel.ts";
import { allReduce } from "../../../../kernel/ranks.ts";
import { Field, type Table, Uniform } from "../../../../kernel/storage.ts";
import { SolveError } from "../../../../linear/outcome.ts";
import type { Cell, Side } from "../../../grid/cell.ts";
import { CellSystem } from "../../../grid/cell-system.ts";
import type { Acoustics } from "./acoustics.ts";
import { Conjugation } from "./conjugation.ts";

/** Each correction is made conjugate to so many earlier ones. */
const MEMORY = 3;
const MOST_CORRECTIONS = 200;
/** What a loose solve leaves undone stays in the stored pressure, and the next stage makes up for it. */
const LOOSE = 3e-3;
/** A tight solve leaves this share of the pressure's size. */
const TIGHT = 1e-8;
/** As a share of the first residual. */
const ROUND_OFF = 1e-13;
/** Of the two-point system, which only has to point the way. */
const INNER = { relative: 0.1 };

/** What a stage knows of a cell before the solve. */
export interface Row {
  /** The pressure if the faces kept the speeds of their links. */
  readonly forecast: Scalar;
  /** ρc² */
  readonly bulkModulus: Scalar;
}

/**
 * Solves p + τ/V Σ A κ gain(p) = forecast for the cells' mean pressures, where κ, about ρc², is the pressure that a
 * side takes away with a unit of volume. The third-order operator is not symmetric, so its defect is corrected with
 * the two-point one, as a preconditioner.
 */
export class PressureSolver {
  /** The last solution, from which the next solve starts. */
  readonly pressure: Field<Scalar>;
  readonly rows: Table<Row>;
  /** τ A κ/V for each side, with the sign of its face. */
  readonly reliefs: Field<Scalar>;
  readonly twoPoint: CellSystem;
  /** Residuals are shares of a cell's volume. An image is what a step takes off the residual. */
  readonly #residual: Table<Scalar>;
  readonly #rhs: Field<Scalar>;
  readonly #image: Table<Scalar>;
  readonly #earlier: Table<{ step: Scalar; image: Scalar }[]>;
  /** The share of the pressure's size that any solve may leave. */
  readonly #harmless: number;
  readonly #length: Uniform;
  readonly #turns: readonly Uniform[];
  readonly #begin: Kernel<Reductions>;
  readonly #propose: Kernel;
  readonly #examine: Kernel<Reductions>;
  readonly #correct: Kernel<Reductions>;

  constructor(readonly acoustics: Acoustics) {
    const { grid } = acoustics.reconstruction.problem;
    this.pressure = grid.cellField(ZERO);
    this.rows = grid.cellTable({ forecast: ZERO, bulkModulus: ZERO });
    this.reliefs = grid.sideField(ZERO);
    this.twoPoint = new CellSystem(grid);
    this.#residual = grid.cellTable(ZERO);
    this.#rhs = new Field(grid.team.heap, grid.layout.ownCells, ZERO, this.twoPoint.linear.rhs);
    this.#image = grid.cellTable(ZERO);
    this.#earlier = grid.cellTable(zeros(MEMORY).map(() => ({ step: ZERO, image: ZERO })));
    // Under gravity a residual turns into false buoyancy, so it must shrink with the mesh as the truncation error does.
    const [cells] = allReduce(grid.team.ranks, "sum", [grid.layout.ownCells]);
    this.#harmless = grid.background.hasGravity
      ? Math.max(TIGHT, cells ** (-3 / grid.layout.mesh.dimension) / 3)
      : 1e100;
    this.#length = new Uniform(grid.team.heap);
    this.#turns = zeros(MEMORY).map(() => new Uniform(grid.team.heap));
    this.#begin = grid.eachCell("pressure", (cell, store) => {
      const { forecast, bulkModulus } = this.rows.at(cell);
      this.#assemble(cell, store);
      store(this.#earlier.at(cell), this.#earlier.shape);
      return this.#leave(cell, f`${forecast} / ${bulkModulus} - ${this.#apply(cell)}`, this.pressure.at(cell), store);
    });
    this.#propose = grid.eachCell("pressure", (cell, store) => {
      store(acoustics.trial.at(cell), f`${acoustics.meanBeta(cell)} * ${this.twoPoint.solution(cell)}`);
    });
    this.#examine = grid.eachCell("pressure", (cell, store) => {
      const image = this.#apply(cell);
      store(this.#image.at(cell), image);
      const product = (a: Scalar, b: Scalar): Reduction => ["sum", f`${cell.volume} * ${a} * ${b}`];
      const step = acoustics.trial.at(cell);
      const withEarlier = this.#earlier.at(cell).flatMap((earlier, j) => [
        [`left${j}`, product(earlier.step, image)],
        [`right${j}`, product(step, earlier.image)],
      ]);
      return {
        own: product(step, image),
        aim: product(step, this.#residual.at(cell)),
        ...Object.fromEntries(withEarlier),
      };
    });
    this.#correct = grid.eachCell("pressure", (cell, store) => {
      const earlier = this.#earlier.at(cell);
      const next = minus({ step: acoustics.trial.at(cell), image: this.#image.at(cell) }, dot(this.#turns, earlier));
      const pressure = f`${this.pressure.at(cell)} + ${this.#length} * ${next.step}`;
      store(earlier, [next, ...earlier.slice(0, -1)]);
      store(this.pressure.at(cell), pressure);
      return this.#leave(cell, f`${this.#residual.at(cell)} - ${this.#length} * ${next.image}`, pressure, store);
    });
  }

  /** Leaves the solution in the acoustics' trial too. Returns the iterations of CG, or throws a `SolveError`. */
  solve(isTight: boolean): number {
    const { acoustics } = this;
    this.#tryPressure();
    acoustics.respond();
    let { residual, size } = this.#begin();
    const first = residual;
    const share = isTight ? TIGHT : this.#harmless;
    const isDone = (): boolean =>
      !(residual > Math.max(ROUND_OFF ** 2 * first, Math.min(LOOSE ** 2 * first, share ** 2 * size)));
    const conjugation = new Conjugation();
    let iterations = 0;
    acoustics.isWhole.value = 0;
    for (let round = 0; round < MOST_CORRECTIONS && !isDone(); round++) {
      iterations += this.twoPoint.solve(INNER).iterations;
      this.#propose();
      acoustics.respond();
      const { own, aim, ...products } = this.#examine();
      const [left, right] = ["left", "right"].map((side) => this.#turns.map((_, j) => products[`${side}${j}`]));
      const { turns, length } = conjugation.next({ left, right, own, aim });
      for (const [j, turn] of this.#turns.entries()) turn.value = turns[j];
      this.#length.value = length;
      ({ residual, size } = this.#correct());
    }
    if (!(residual <= LOOSE ** 2 * first)) {
      throw new SolveError({ iterations, residual: Math.sqrt(residual) }, LOOSE * Math.sqrt(first));
    }
    this.#tryPressure();
    return iterations;
  }

  #tryPressure(): void {
    this.acoustics.trial.values.set(this.pressure.values);
    this.acoustics.isWhole.value = 1;
  }

  #apply(cell: Cell): Scalar {
    const { trial, gains } = this.acoustics;
    const relief = sum(cell.sides, ({ own, face }) => f`${this.reliefs.at(own)} * ${gains.at(face)}`);
    return f`(${trial.at(cell)} + ${relief}) / ${this.rows.at(cell).bulkModulus}`;
  }

  /** V β/τ turns a share of the volume into a row of the two-point system, whose unknown is p/β. */
  #swell(cell: Cell): Scalar {
    return f`${cell.volume} * ${this.acoustics.meanBeta(cell)} / ${this.acoustics.links.tau}`;
  }

  #leave(cell: Cell, residual: Scalar, pressure: Scalar, store: Store): Reductions {
    store(this.#residual.at(cell), residual);
    store(this.#rhs.at(cell), f`${this.#swell(cell)} * ${residual}`);
    return {
      residual: ["sum", f`${cell.volume} * ${residual}^2`],
      size: ["sum", f`${cell.volume} * (${pressure} / ${this.rows.at(cell).bulkModulus})^2`],
    };
  }

  #assemble(cell: Cell, store: Store): void {
    const { links, beta, reconstruction } = this.acoustics;
    const { onFaces } = reconstruction;
    const coupling = ({ face }: Side): Scalar =>
      f`${links.field.at(face).conductance} * dot(${onFaces.weights(face)}, ${onFaces.at(beta, face)}^2)`;
    const leak = sum(
      cell.sides,
      (side) => f`(1 - ${side.isInner()}) * ${links.field.at(side.face).share} * ${coupling(side)}`,
    );
    const swell = this.#swell(cell);
    const rowSum = f`${swell} * ${this.acoustics.meanBeta(cell)} / ${this.rows.at(cell).bulkModulus} + ${leak}`;
    this.twoPoint.fill(cell, { rowSum, coupling, rhs: ZERO, weight: f`1 / ${swell}` }, store);
  }
}
