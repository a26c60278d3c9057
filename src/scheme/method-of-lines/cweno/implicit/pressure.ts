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
import { FlexibleCg } from "./flexible-cg.ts";

/** Each search direction is made conjugate to this many earlier ones. */
const MEMORY = 3;
const MAX_ITERATIONS = 200;
/** The relative tolerance of a loose solve. Its error stays in the stored pressure, and the next stage corrects it. */
const LOOSE = 3e-3;
/** A tight solve leaves this share of the pressure's size. */
const TIGHT = 1e-8;
/** As a share of the first residual. */
const ROUND_OFF = 1e-13;
/** The tolerance of the two-point system, which is only a preconditioner. */
const INNER = { relative: 0.1 };

/** What a stage knows of a cell before the solve. */
export interface Row {
  /** The pressure at the end of the stage, if the faces kept their explicit speeds. */
  readonly predictor: Scalar;
  /** ρc² */
  readonly bulkModulus: Scalar;
}

/**
 * Solves p + τ/V Σ A κ du(p) = predictor for the cells' mean pressures, where κ, about ρc², is the pressure that a side
 * takes away with a unit of volume. The third-order operator is not symmetric, so the method is flexible conjugate
 * gradients, preconditioned with the two-point operator.
 */
export class PressureSolver {
  /** The last solution, from which the next solve starts. */
  readonly pressure: Field<Scalar>;
  readonly rows: Table<Row>;
  /** τ A κ/V for each side, with the sign of its face. */
  readonly kappas: Field<Scalar>;
  readonly twoPoint: CellSystem;
  /** Residuals are shares of a cell's volume. An image is the operator times a search direction. */
  readonly #residual: Table<Scalar>;
  readonly #rhs: Field<Scalar>;
  readonly #image: Table<Scalar>;
  readonly #earlier: Table<{ direction: Scalar; image: Scalar }[]>;
  /** The share of the pressure's size that any solve may leave. */
  readonly #maxResidual: number;
  readonly #alpha: Uniform;
  readonly #betas: readonly Uniform[];
  readonly #begin: Kernel<Reductions>;
  readonly #precondition: Kernel;
  readonly #multiply: Kernel<Reductions>;
  readonly #correct: Kernel<Reductions>;

  constructor(readonly acoustics: Acoustics) {
    const { grid } = acoustics.reconstruction.problem;
    this.pressure = grid.cellField(ZERO);
    this.rows = grid.cellTable({ predictor: ZERO, bulkModulus: ZERO });
    this.kappas = grid.sideField(ZERO);
    this.twoPoint = new CellSystem(grid);
    this.#residual = grid.cellTable(ZERO);
    this.#rhs = new Field(grid.team.heap, grid.layout.ownCells, ZERO, this.twoPoint.linear.rhs);
    this.#image = grid.cellTable(ZERO);
    this.#earlier = grid.cellTable(zeros(MEMORY).map(() => ({ direction: ZERO, image: ZERO })));
    // Under gravity a residual acts as spurious buoyancy, so it must shrink with the mesh as the truncation error does.
    const [cells] = allReduce(grid.team.ranks, "sum", [grid.layout.ownCells]);
    this.#maxResidual = grid.background.hasGravity
      ? Math.max(TIGHT, cells ** (-3 / grid.layout.mesh.dimension) / 3)
      : 1e100;
    this.#alpha = new Uniform(grid.team.heap);
    this.#betas = zeros(MEMORY).map(() => new Uniform(grid.team.heap));
    this.#begin = grid.eachCell("pressure", (cell, store) => {
      const { predictor, bulkModulus } = this.rows.at(cell);
      this.#assemble(cell, store);
      store(this.#earlier.at(cell), this.#earlier.shape);
      const residual = f`${predictor} / ${bulkModulus} - ${this.#apply(cell)}`;
      return this.#storeResidual(cell, residual, this.pressure.at(cell), store);
    });
    this.#precondition = grid.eachCell("pressure", (cell, store) => {
      store(acoustics.trial.at(cell), f`${acoustics.meanBeta(cell)} * ${this.twoPoint.solution(cell)}`);
    });
    this.#multiply = grid.eachCell("pressure", (cell, store) => {
      const image = this.#apply(cell);
      store(this.#image.at(cell), image);
      const product = (a: Scalar, b: Scalar): Reduction => ["sum", f`${cell.volume} * ${a} * ${b}`];
      const direction = acoustics.trial.at(cell);
      const withEarlier = this.#earlier.at(cell).flatMap((earlier, j) => [
        [`left${j}`, product(earlier.direction, image)],
        [`right${j}`, product(direction, earlier.image)],
      ]);
      const zr = product(direction, this.#residual.at(cell));
      return { zAz: product(direction, image), zr, ...Object.fromEntries(withEarlier) };
    });
    this.#correct = grid.eachCell("pressure", (cell, store) => {
      const earlier = this.#earlier.at(cell);
      const z = { direction: acoustics.trial.at(cell), image: this.#image.at(cell) };
      const next = minus(z, dot(this.#betas, earlier));
      const pressure = f`${this.pressure.at(cell)} + ${this.#alpha} * ${next.direction}`;
      store(earlier, [next, ...earlier.slice(0, -1)]);
      store(this.pressure.at(cell), pressure);
      return this.#storeResidual(cell, f`${this.#residual.at(cell)} - ${this.#alpha} * ${next.image}`, pressure, store);
    });
  }

  /** Also copies the solution to `acoustics.trial`. Returns the iterations of CG, or throws a `SolveError`. */
  solve(isTight: boolean): number {
    const { acoustics } = this;
    this.#loadPressure();
    acoustics.computeSpeeds();
    let { residual, size } = this.#begin();
    const first = residual;
    const share = isTight ? TIGHT : this.#maxResidual;
    const isDone = (): boolean =>
      !(residual > Math.max(ROUND_OFF ** 2 * first, Math.min(LOOSE ** 2 * first, share ** 2 * size)));
    const cg = new FlexibleCg();
    let iterations = 0;
    acoustics.affine.value = 0;
    for (let round = 0; round < MAX_ITERATIONS && !isDone(); round++) {
      iterations += this.twoPoint.solve(INNER).iterations;
      this.#precondition();
      acoustics.computeSpeeds();
      const { zAz, zr, ...products } = this.#multiply();
      const [left, right] = ["left", "right"].map((side) => this.#betas.map((_, j) => products[`${side}${j}`]));
      const { betas, alpha } = cg.next({ left, right, zAz, zr });
      for (const [j, uniform] of this.#betas.entries()) uniform.value = betas[j];
      this.#alpha.value = alpha;
      ({ residual, size } = this.#correct());
    }
    if (!(residual <= LOOSE ** 2 * first)) {
      throw new SolveError({ iterations, residual: Math.sqrt(residual) }, LOOSE * Math.sqrt(first));
    }
    this.#loadPressure();
    return iterations;
  }

  #loadPressure(): void {
    this.acoustics.trial.values.set(this.pressure.values);
    this.acoustics.affine.value = 1;
  }

  #apply(cell: Cell): Scalar {
    const { trial, du } = this.acoustics;
    const expansion = sum(cell.sides, ({ own, face }) => f`${this.kappas.at(own)} * ${du.at(face)}`);
    return f`(${trial.at(cell)} + ${expansion}) / ${this.rows.at(cell).bulkModulus}`;
  }

  /** V β/τ turns a share of the volume into a row of the two-point system, whose unknown is p/β. */
  #rowScale(cell: Cell): Scalar {
    return f`${cell.volume} * ${this.acoustics.meanBeta(cell)} / ${this.acoustics.linearised.tau}`;
  }

  #storeResidual(cell: Cell, residual: Scalar, pressure: Scalar, store: Store): Reductions {
    store(this.#residual.at(cell), residual);
    store(this.#rhs.at(cell), f`${this.#rowScale(cell)} * ${residual}`);
    return {
      residual: ["sum", f`${cell.volume} * ${residual}^2`],
      size: ["sum", f`${cell.volume} * (${pressure} / ${this.rows.at(cell).bulkModulus})^2`],
    };
  }

  #assemble(cell: Cell, store: Store): void {
    const { linearised, beta, reconstruction } = this.acoustics;
    const { onFaces } = reconstruction;
    const coupling = ({ face }: Side): Scalar =>
      f`${linearised.field.at(face).conductance} * dot(${onFaces.weights(face)}, ${onFaces.at(beta, face)}^2)`;
    const onBoundary = (side: Side): Scalar => f`(1 - ${side.isInner()}) * ${linearised.field.at(side.face).share}`;
    const boundaryTerm = sum(cell.sides, (side) => f`${onBoundary(side)} * ${coupling(side)}`);
    const rowScale = this.#rowScale(cell);
    const rowSum = f`${rowScale} * ${this.acoustics.meanBeta(cell)} / ${this.rows.at(cell).bulkModulus} + ${boundaryTerm}`;
    this.twoPoint.fill(cell, { rowSum, coupling, rhs: ZERO, weight: f`1 / ${rowScale}` }, store);
  }
}
