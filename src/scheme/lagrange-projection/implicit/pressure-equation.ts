import { f } from "../../../formula/notation.ts";
import { ONE, type Scalar } from "../../../formula/scalar.ts";
import { sum } from "../../../formula/tree.ts";
import type { Store } from "../../../kernel/kernel.ts";
import type { Cell, Side } from "../../grid/cell.ts";
import { CellSystem } from "../../grid/cell-system.ts";
import type { Workspace } from "./workspace.ts";

/**
 * The one symmetric M-matrix system of a step, with a row for each cell and an entry for each side:
 *
 *     V β²/(ρc² ω dt) ψ + Σ coupling (ψ - ψ_neighbour) = V β (p' + dt T_p - Π°)/(ρc² dt) - Σ flux
 *
 * Residuals are weighted to be the share of a cell's volume that the step gains or loses wrongly.
 */
export class PressureEquation {
  readonly system: CellSystem;

  /** The system borrows `scratch`, which must be idle from `assemble` until the solution has been taken up. */
  constructor(
    readonly work: Workspace,
    scratch: Float64Array,
  ) {
    this.system = new CellSystem(work.flow.grid, scratch);
  }

  /** Returns the row's residual before the solve. */
  assemble(cell: Cell, store: Store): Scalar {
    const { work } = this;
    const { dt } = work.flow;
    const { rho, c, omega, ...predicted } = work.predicted.at(cell);
    const beta = work.hasBeta ? predicted.beta : ONE;
    const volumeRate = f`${cell.volume} * ${beta} / ${dt}`;
    const compliance = f`${volumeRate} / (${rho} * ${c}^2)`;
    const boundaryCouplings = sum(cell.sides, ({ face }) => work.coefficients.at(face).boundaryCoupling);
    const outflow = sum(cell.sides, ({ face, sign }) => f`${sign} * ${work.coefficients.at(face).flux}`);
    const rowSum = f`${compliance} * ${beta} / ${omega} + ${boundaryCouplings}`;
    const rhs = f`${compliance} * ${work.pressureDefect.at(cell)} - ${outflow}`;
    const weight = work.rules.residualWeight(cell, volumeRate);
    const coupling = ({ face }: Side): Scalar => work.coefficients.at(face).coupling;
    this.system.fill(cell, { rowSum, coupling, rhs, weight }, store);
    return f`${rhs} * ${weight}`;
  }
}
