import { f } from "../../../../formula/notation.ts";
import { type Scalar, ZERO } from "../../../../formula/scalar.ts";
import { select } from "../../../../formula/tree.ts";
import { inTurn, kernel, type Store } from "../../../../kernel/kernel.ts";
import type { Field, Table } from "../../../../kernel/storage.ts";
import type { Primitive } from "../../../../physics/model.ts";
import type { FluidAuxiliary } from "../../../fluid/system.ts";
import type { FaceSide } from "../../../grid/face.ts";
import type { WideCell } from "../cells.ts";
import { type FluidProblem, FluidReconstruction } from "../fluid.ts";
import { evaluator } from "../polynomial.ts";
import { type AtPoints, atPoints, type Findings } from "../reconstruction.ts";
import { columnHeads } from "./column.ts";
import type { Heads } from "./heads.ts";
import { rayHeads } from "./rays.ts";

/**
 * Knows only gravity (Berberich, Käppeli, Chandrashekar and Klingenberg 2021). The reconstructed density gives each
 * cell a hydrostatic pressure, and the pressure is reconstructed a second time, as the departure from that. Working
 * on mean pressures rather than energies makes this linear for any equation of state.
 */
export class DiscreteReconstruction extends FluidReconstruction {
  /** What the first reconstruction leaves for the second. */
  readonly #first: Table<{ flatness: Scalar; kept: Scalar }>;
  /** By side: the hydrostatic pressure, and the whole. */
  readonly #pressures: Field<AtPoints<{ still: Scalar; whole: Scalar }>>;
  readonly #rebuildPressure: () => void;

  constructor(problem: FluidProblem) {
    super(problem);
    const { grid } = problem;
    this.#first = grid.cellTable({ flatness: ZERO, kept: ZERO });
    this.#pressures = grid.sideField(atPoints(this.onFaces.points.size, { still: ZERO, whole: ZERO }));
    const heads: Heads = (grid.layout.mesh.dimension === 1 ? columnHeads : rayHeads)(this);
    this.#rebuildPressure = inTurn(
      heads.prepare,
      kernel(grid.team, "reconstruction", this.cells, (cell, store) => {
        const { flatness, kept } = this.#first.at(cell);
        const { differences, onSides } = heads.around(cell);
        const polynomial = this.polynomial(cell, differences, flatness);
        const valueAt = evaluator(cell, this.inCells.weights(cell));
        for (const [s, { own }] of cell.sides.entries()) {
          const whole = (q: number): Scalar =>
            f`${onSides[s][q]} + ${kept} * ${valueAt(polynomial, cell.onSides[s][q])}`;
          store(this.#pressures.at(own), { ...onSides[s].map((still, q) => ({ still, whole: whole(q) })) });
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
    return this.#withPressure(
      super.stateOn(faceSide, q, aux),
      this.#pressures.at(faceSide.side)[q].whole,
      faceSide,
      aux,
    );
  }

  override nearestOn(faceSide: FaceSide, q: number, aux: FluidAuxiliary): Primitive {
    return this.#withPressure(
      super.nearestOn(faceSide, q, aux),
      this.#pressures.at(faceSide.side)[q].still,
      faceSide,
      aux,
    );
  }

  protected override observe(cell: WideCell, { flatness, kept }: Findings<Primitive>, store: Store): void {
    store(this.#first.at(cell), { flatness: flatness.dp, kept });
  }

  #withPressure(state: Primitive, dp: Scalar, { cell }: FaceSide, aux: FluidAuxiliary): Primitive {
    const { system, firstOrder } = this.unknowns;
    return {
      ...state,
      dp: select(f`${system.admissible({ ...state, dp }, aux)} && !${firstOrder.at(cell)}`, dp, state.dp),
    };
  }
}
