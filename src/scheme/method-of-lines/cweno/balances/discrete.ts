import { f } from "../../../../formula/notation.ts";
import { type Scalar, ZERO } from "../../../../formula/scalar.ts";
import { select } from "../../../../formula/tree.ts";
import { inTurn, kernel, type Store } from "../../../../kernel/kernel.ts";
import type { Field, Table } from "../../../../kernel/storage.ts";
import type { Primitive } from "../../../../physics/model.ts";
import type { FluidAuxiliary } from "../../../fluid/system.ts";
import type { FaceSide } from "../../../grid/face.ts";
import type { FluidProblem } from "../../problem.ts";
import type { StencilCell } from "../cells.ts";
import { FluidReconstruction } from "../fluid.ts";
import { evaluator } from "../polynomial.ts";
import { type AtPoints, atPoints, type LimiterValues } from "../reconstruction.ts";
import { dwbPressure } from "./dwb.ts";
import type { HydrostaticPressure } from "./hydrostatic-pressure.ts";
import { localPressure } from "./local-approximation.ts";

/**
 * Discretely well-balanced (Berberich, Käppeli, Chandrashekar and Klingenberg 2021). The reconstructed density gives each
 * cell a hydrostatic pressure, and the pressure is reconstructed a second time, as the departure from that. Working
 * on mean pressures rather than energies makes this linear for any equation of state.
 */
export class DiscreteReconstruction extends FluidReconstruction {
  /** The limiter values of the first reconstruction, which the second reuses. */
  readonly #limiterValues: Table<{ flattening: Scalar; theta: Scalar }>;
  /** By side: the hydrostatic pressure, and the total. */
  readonly #pressures: Field<AtPoints<{ equilibrium: Scalar; total: Scalar }>>;
  readonly #rebuildPressure: () => void;

  constructor(problem: FluidProblem) {
    super(problem);
    const { grid } = problem;
    this.#limiterValues = grid.cellTable({ flattening: ZERO, theta: ZERO });
    this.#pressures = grid.sideField(atPoints(this.onFaces.points.size, { equilibrium: ZERO, total: ZERO }));
    const hydrostatic: HydrostaticPressure = (grid.layout.mesh.dimension === 1 ? dwbPressure : localPressure)(this);
    this.#rebuildPressure = inTurn(
      hydrostatic.prepare,
      kernel(grid.team, "reconstruction", this.cells, (cell, store) => {
        const { flattening, theta } = this.#limiterValues.at(cell);
        const { differences, onSides } = hydrostatic.around(cell);
        const polynomial = this.polynomial(cell, differences, flattening);
        const valueAt = evaluator(cell, this.inCells.weights(cell));
        for (const [s, { own }] of cell.sides.entries()) {
          const total = (q: number): Scalar =>
            f`${onSides[s][q]} + ${theta} * ${valueAt(polynomial, cell.onSides[s][q])}`;
          store(this.#pressures.at(own), { ...onSides[s].map((equilibrium, q) => ({ equilibrium, total: total(q) })) });
        }
      }),
      grid.exchange({ sides: [this.#pressures] }),
    );
  }

  override run(): void {
    super.run();
    this.#rebuildPressure();
  }

  override stateOn(faceSide: FaceSide, q: number, aux: FluidAuxiliary): Primitive {
    const { total } = this.#pressures.at(faceSide.side)[q];
    return this.#withPressure(super.stateOn(faceSide, q, aux), total, faceSide, aux);
  }

  override baselineOn(faceSide: FaceSide, q: number, aux: FluidAuxiliary): Primitive {
    const { equilibrium } = this.#pressures.at(faceSide.side)[q];
    return this.#withPressure(super.baselineOn(faceSide, q, aux), equilibrium, faceSide, aux);
  }

  protected override recordLimiter(cell: StencilCell, values: LimiterValues<Primitive>, store: Store): void {
    store(this.#limiterValues.at(cell), { ...values, flattening: values.flattening.dp });
  }

  #withPressure(state: Primitive, dp: Scalar, { cell }: FaceSide, aux: FluidAuxiliary): Primitive {
    const { system, firstOrder } = this.unknowns;
    const isUsable = f`${system.admissible({ ...state, dp }, aux)} && !${firstOrder.at(cell)}`;
    return { ...state, dp: select(isUsable, dp, state.dp) };
  }
}
