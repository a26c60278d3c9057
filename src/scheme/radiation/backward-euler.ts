import { derivative, jacobian } from "../../formula/derivative.ts";
import { f, vec } from "../../formula/notation.ts";
import { type Scalar, ZERO } from "../../formula/scalar.ts";
import { each, leaves, minus, plus, scale, sum, zeros } from "../../formula/tree.ts";
import type { Kernel, Pass, Reduction, Store } from "../../kernel/kernel.ts";
import { type Field, type Table, Uniform } from "../../kernel/storage.ts";
import { BlockSystem } from "../../linear/block-system.ts";
import { SolveError } from "../../linear/outcome.ts";
import { absorbedHeat } from "../../physics/radiation/absorption.ts";
import type { Moments } from "../../physics/radiation/m1.ts";
import type { Cell } from "../grid/cell.ts";
import type { Fault } from "../grid/fault.ts";
import { unsolved } from "./faults.ts";
import { FluxJacobians } from "./flux-jacobians.ts";
import type { Medium } from "./medium.ts";
import { corrected, penalty } from "./realizability.ts";

const MAX_ITERATIONS = 30;
/** The last correction is at most this fraction of the step's change, and of any cell's energy. */
const TOLERANCE = 1e-2;
/** As fractions of the whole energy, and of the largest E: changes too small to wait for. */
const NEGLIGIBLE = 1e-10;
const RELATIVE_FLOOR = 1e-8;
/** How far a correction may move the reduced flux in an opaque cell, where the drag on a beam sets in steeply. */
const MAX_FLUX_CHANGE = 0.15;
const LINEAR_TOLERANCE = 1e-3;

export const sizeOf = ({ E, G }: Moments): Scalar => f`abs(${E}) + norm(${G})`;

/** The heat that a cell's gas absorbs during the step, per volume, and its derivatives with respect to E and G. */
interface Absorption {
  readonly heat: Scalar;
  readonly jacobian: Moments;
}

/**
 * One backward Euler step (12) by Newton's method. The gas's heat is solved for in each cell, which leaves E and G:
 *
 *     V/(c dt) (U - Uⁿ + (heat, 0)) + V (β·drag, drag) + Σ A flux = 0,   U = (E, G)
 */
export class BackwardEuler {
  /** The present guess, and in the end the solution. */
  readonly moments: Field<Moments>;
  readonly absorption: Table<Absorption>;
  readonly fluxes: FluxJacobians;
  readonly #system: BlockSystem<Moments>;
  readonly #floor: Uniform;
  readonly #begin: Kernel<{ maxE: Reduction }>;
  readonly #share: Pass;
  readonly #assemble: Kernel;
  readonly #correct: Kernel<Record<"correction" | "change" | "energy" | "worst" | "maxE", Reduction>>;

  constructor(
    readonly medium: Medium,
    old: Field<Moments>,
  ) {
    const { grid, dt } = medium.flow;
    const moments = grid.cellField(old.shape);
    const system = new BlockSystem(grid.team, grid.layout.pattern(), old.shape, grid.layout.sideCount);
    this.moments = moments;
    this.absorption = grid.cellTable<Absorption>({ heat: ZERO, jacobian: old.shape });
    this.fluxes = new FluxJacobians(medium, moments, system.blocks);
    this.#system = system;
    this.#floor = new Uniform(grid.team.heap);
    this.#share = grid.exchange({ cells: [moments] });

    this.#begin = grid.eachCell("radiation", (cell, store) => {
      this.#guess(cell, old.at(cell), ZERO, store);
      return { maxE: ["max", old.at(cell).E] };
    });
    this.#assemble = grid.eachCell("radiation", (cell, store) => {
      const [now, { heat, jacobian: dHeat }] = [moments.at(cell), this.absorption.at(cell)];
      const rate = f`${cell.volume} / (${medium.setup.c} * ${dt})`;
      const gain = minus(now, old.at(cell));
      const drag = scale(cell.volume, medium.streamingDrag(cell, now));
      const own = {
        E: f`${rate} * (${gain.E} + ${heat}) + dot(${medium.cells.at(cell).beta}, ${drag})`,
        G: vec`${rate} * ${gain.G} + ${drag}`,
      };
      const faces = sum(cell.sides, (side) => this.fluxes.sides.at(side.own));
      const heating = leaves(dHeat).map((part) => ({ E: f`${rate} * ${part}`, G: zeros(now.G.length) }));
      const diagonal = [jacobian(own, now), heating, faces.jacobian].reduce(plus);
      const residual = plus(own, faces.flux);
      const size = f`${rate} + abs(${diagonal[0].E})`;
      const weight = f`1 / (${size} * (${now.E} + ${this.#floor}))`;
      store(system.diagonal.at(cell), plus(diagonal, penalty(now, residual, size)));
      store(system.rhs.at(cell), scale(-1, residual));
      const weights = each([now], () => weight);
      store(system.weights.at(cell), weights);
    });
    this.#correct = grid.eachCell("radiation", (cell, store) => {
      const now = moments.at(cell);
      const maxChange = f`${MAX_FLUX_CHANGE} + ${cell.inverseWidth} / (2 * ${medium.cells.at(cell).opacity})`;
      const next = corrected(now, system.solution.at(cell), maxChange);
      this.#guess(cell, next, this.absorption.at(cell).heat, store);
      const correction = sizeOf(minus(next, now));
      return {
        correction: ["sum", f`${cell.volume} * ${correction}`],
        change: ["sum", f`${cell.volume} * ${sizeOf(minus(next, old.at(cell)))}`],
        energy: ["sum", f`${cell.volume} * ${next.E}`],
        worst: ["max", f`${correction} / (${next.E} + ${this.#floor})`],
        maxE: ["max", next.E],
      };
    });
  }

  /** Finds the moments at the end of the step, or says why it cannot. */
  solve(): Fault | undefined {
    const { grid } = this.medium.flow;
    this.#floor.value = RELATIVE_FLOOR * this.#begin().maxE;
    for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
      this.#share();
      this.fluxes.compute(iteration === 0);
      this.#assemble();
      try {
        grid.team.stopwatch.time("radiation solve", () => this.#system.solve({ relative: LINEAR_TOLERANCE }));
      } catch (error) {
        if (!(error instanceof SolveError)) throw error;
        return unsolved(grid, this.#system, error.message);
      }
      const { correction, change, energy, worst, maxE } = this.#correct();
      if (correction <= TOLERANCE * change + NEGLIGIBLE * energy && worst <= TOLERANCE) return undefined;
      this.#floor.value = RELATIVE_FLOOR * maxE;
    }
    return unsolved(grid, this.#system, `Newton's method had not settled after ${MAX_ITERATIONS} iterations`);
  }

  #guess(cell: Cell, moments: Moments, heatSoFar: Scalar, store: Store): void {
    const { medium } = this;
    const { c, a } = medium.setup;
    const { opacity, beta } = medium.cells.at(cell);
    // The energy in the gas's frame.
    const comovingE = f`${moments.E} - 2 * dot(${beta}, ${moments.G})`;
    const heat = absorbedHeat(medium.absorber(cell, heatSoFar), comovingE, f`${c} * ${medium.flow.dt} * ${opacity}`, a);
    const slope = derivative(heat, comovingE);
    store(this.moments.at(cell), moments);
    store(this.absorption.at(cell), { heat, jacobian: { E: slope, G: vec`-2 * ${slope} * ${beta}` } });
  }
}
