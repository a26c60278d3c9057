import { f, vec } from "../../formula/notation.ts";
import { isZero, type Scalar, type Vector, ZERO } from "../../formula/scalar.ts";
import type { Table } from "../../kernel/storage.ts";
import { thermodynamics } from "../../physics/thermodynamics.ts";
import { leastSquares } from "../grid/least-squares.ts";
import type { Flow } from "./flow.ts";
import { pseudoDensity, pseudoDensityDefect } from "./pseudo-density.ts";

/** Buoyancy is explicit: N dt must stay below this. */
export const BUOYANCY_LIMIT = 0.25;

/** How the potential density ρ/β(p) varies in space, which is what buoyancy acts on. */
export class Stratification {
  /** ∇ ln(ρ/β) */
  readonly gradient: Table<Vector>;
  readonly #measure: () => number;
  #frequency: number | undefined;

  constructor({ grid, state, forces }: Flow) {
    const { model } = grid.problem;
    const potentialDensity = grid.cellField(ZERO);
    this.gradient = grid.cellTable(state.shape.u);
    const fill = grid.eachCell("step size", (cell, store) => {
      const { rho, p } = thermodynamics(model, state.at(cell), cell.background);
      store(potentialDensity.at(cell), f`${rho} / ${pseudoDensity(grid.problem, p)}`);
    });
    const mirror = grid.eachBoundaryFace(({ left, right }, store) =>
      store(potentialDensity.at(right.cell), potentialDensity.at(left.cell)),
    );
    const exchange = grid.exchange({ cells: [potentialDensity] });
    const differentiate = grid.eachCell("step size", (cell, store) => {
      const own = potentialDensity.at(cell);
      // Unlike a true logarithm, this stays bounded across an interface.
      const logRatio = (other: Scalar): Scalar => f`2 * (${other} - ${own}) / (${other} + ${own})`;
      const jumps = cell.sides.map(({ neighbour }) => logRatio(potentialDensity.at(neighbour)));
      const measured = leastSquares(cell, jumps);
      const { rho, p, c } = thermodynamics(model, state.at(cell), cell.background);
      const gradient = vec`${measured} + ${pseudoDensityDefect(grid.problem, rho, p)} / ${c}^2 * ${cell.gradPhi}`;
      store(this.gradient.at(cell), gradient);
      const [squared, rate] = [f`norm(${cell.gradPhi}) * norm(${gradient})`, forces.rate(cell, state.at(cell))];
      // Against stiff friction a parcel creeps back, at the rate N²/α.
      return { squared: ["max", isZero(rate) ? squared : f`${squared}^2 / (${squared} + ${rate}^2 + 1e-300)`] };
    });
    this.#measure = () => {
      fill();
      mirror();
      exchange();
      return Math.sqrt(differentiate().squared);
    };
  }

  /** The largest buoyancy frequency or growth rate N. Asking for it brings `gradient` up to date. */
  frequency(): number {
    this.#frequency ??= this.#measure();
    return this.#frequency;
  }

  /** The flow has changed. */
  invalidate(): void {
    this.#frequency = undefined;
  }
}
