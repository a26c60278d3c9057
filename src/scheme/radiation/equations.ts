import { derivative, jacobian } from "../../formula/derivative.ts";
import { f, vec } from "../../formula/notation.ts";
import { type Scalar, ZERO } from "../../formula/scalar.ts";
import { each, leaves, minus, plus, scale, sum, zeros } from "../../formula/tree.ts";
import type { Kernel, Pass, Reduction, Store } from "../../kernel/kernel.ts";
import { type Field, type Table, Uniform } from "../../kernel/storage.ts";
import { BlockSystem } from "../../linear/block-system.ts";
import { SolveError } from "../../linear/outcome.ts";
import { absorbed } from "../../physics/radiation/absorption.ts";
import type { Light } from "../../physics/radiation/m1.ts";
import type { Cell } from "../grid/cell.ts";
import type { Fault } from "../grid/fault.ts";
import { corrected, restraint } from "./bounds.ts";
import { unsolved } from "./faults.ts";
import type { Medium } from "./medium.ts";
import { Tolls } from "./tolls.ts";

const MAX_ITERATIONS = 30;
/** The last correction is at most this share of the step's change, and of any cell's energy. */
const SETTLED = 1e-2;
/** As shares of the whole energy, and of the brightest cell's: changes too small to wait for. */
const NEGLIGIBLE = 1e-10;
const FAINT = 1e-8;
/** How far a correction may move the reduced flux in an opaque cell, where the drag on a beam sets in steeply. */
const TURN = 0.15;
const LINEAR_TOLERANCE = 1e-3;

export const sizeOf = ({ E, G }: Light): Scalar => f`abs(${E}) + norm(${G})`;

/** What a cell's gas takes from the light during the step, per volume, and its derivatives with respect to that light. */
interface Uptake {
  readonly heat: Scalar;
  readonly slope: Light;
}

/**
 * One backward Euler step (12) by Newton's method. The gas's heat is solved for in each cell, which leaves E and G:
 *
 *     V/(c dt) (light - old light + (heat, 0)) + V (u/c·drag, drag) + Σ loss through the faces = 0
 */
export class Equations {
  /** The present guess, and in the end the solution. */
  readonly light: Field<Light>;
  readonly uptake: Table<Uptake>;
  readonly tolls: Tolls;
  readonly #system: BlockSystem<Light>;
  readonly #faint: Uniform;
  readonly #begin: Kernel<{ brightest: Reduction }>;
  readonly #share: Pass;
  readonly #assemble: Kernel;
  readonly #correct: Kernel<Record<"correction" | "change" | "energy" | "worst" | "brightest", Reduction>>;

  constructor(
    readonly medium: Medium,
    old: Field<Light>,
  ) {
    const { grid, dt } = medium.flow;
    const light = grid.cellField(old.shape);
    const system = new BlockSystem(grid.team, grid.layout.pattern(), old.shape, grid.layout.sideCount);
    this.light = light;
    this.uptake = grid.cellTable<Uptake>({ heat: ZERO, slope: old.shape });
    this.tolls = new Tolls(medium, light, system.blocks);
    this.#system = system;
    this.#faint = new Uniform(grid.team.heap);
    this.#share = grid.exchange({ cells: [light] });

    this.#begin = grid.eachCell("radiation", (cell, store) => {
      this.#guess(cell, old.at(cell), ZERO, store);
      return { brightest: ["max", old.at(cell).E] };
    });
    this.#assemble = grid.eachCell("radiation", (cell, store) => {
      const [now, { heat, slope }] = [light.at(cell), this.uptake.at(cell)];
      const rate = f`${cell.volume} / (${medium.setup.c} * ${dt})`;
      const gain = minus(now, old.at(cell));
      const drag = scale(cell.volume, medium.streamingDrag(cell, now));
      const own = {
        E: f`${rate} * (${gain.E} + ${heat}) + dot(${medium.cells.at(cell).drift}, ${drag})`,
        G: vec`${rate} * ${gain.G} + ${drag}`,
      };
      const faces = sum(cell.sides, (side) => this.tolls.sides.at(side.own));
      const heating = leaves(slope).map((part) => ({ E: f`${rate} * ${part}`, G: zeros(now.G.length) }));
      const diagonal = [jacobian(own, now), heating, faces.slope].reduce(plus);
      const residual = plus(own, faces.loss);
      const size = f`${rate} + abs(${diagonal[0].E})`;
      const weight = f`1 / (${size} * (${now.E} + ${this.#faint}))`;
      store(system.diagonal.at(cell), plus(diagonal, restraint(now, residual, size)));
      store(system.rhs.at(cell), scale(-1, residual));
      store(
        system.weights.at(cell),
        each([now], () => weight),
      );
    });
    this.#correct = grid.eachCell("radiation", (cell, store) => {
      const now = light.at(cell);
      const turn = f`${TURN} + ${cell.inverseWidth} / (2 * ${medium.cells.at(cell).opacity})`;
      const next = corrected(now, system.solution.at(cell), turn);
      this.#guess(cell, next, this.uptake.at(cell).heat, store);
      const correction = sizeOf(minus(next, now));
      return {
        correction: ["sum", f`${cell.volume} * ${correction}`],
        change: ["sum", f`${cell.volume} * ${sizeOf(minus(next, old.at(cell)))}`],
        energy: ["sum", f`${cell.volume} * ${next.E}`],
        worst: ["max", f`${correction} / (${next.E} + ${this.#faint})`],
        brightest: ["max", next.E],
      };
    });
  }

  /** Finds the light at the end of the step, or says why it cannot. */
  solve(): Fault | undefined {
    const { grid } = this.medium.flow;
    this.#faint.value = FAINT * this.#begin().brightest;
    for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
      this.#share();
      this.tolls.compute(iteration === 0);
      this.#assemble();
      try {
        grid.team.stopwatch.time("radiation solve", () => this.#system.solve({ relative: LINEAR_TOLERANCE }));
      } catch (error) {
        if (!(error instanceof SolveError)) throw error;
        return unsolved(grid, this.#system, error.message);
      }
      const { correction, change, energy, worst, brightest } = this.#correct();
      if (correction <= SETTLED * change + NEGLIGIBLE * energy && worst <= SETTLED) return undefined;
      this.#faint.value = FAINT * brightest;
    }
    return unsolved(grid, this.#system, `Newton's method had not settled after ${MAX_ITERATIONS} iterations`);
  }

  #guess(cell: Cell, light: Light, heatSoFar: Scalar, store: Store): void {
    const { medium } = this;
    const { c, a } = medium.setup;
    const { opacity, drift } = medium.cells.at(cell);
    // The energy in the gas's frame.
    const seen = f`${light.E} - 2 * dot(${drift}, ${light.G})`;
    const heat = absorbed(medium.absorber(cell, heatSoFar), seen, f`${c} * ${medium.flow.dt} * ${opacity}`, a);
    const slope = derivative(heat, seen);
    store(this.light.at(cell), light);
    store(this.uptake.at(cell), { heat, slope: { E: slope, G: vec`-2 * ${slope} * ${drift}` } });
  }
}
