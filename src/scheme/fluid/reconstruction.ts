import { f } from "../../formula/notation.ts";
import { type Scalar, toScalar, type Vector, ZERO } from "../../formula/scalar.ts";
import { dot, each, scale, smallest, sum } from "../../formula/tree.ts";
import type { Pass } from "../../kernel/kernel.ts";
import { ABSENT } from "../../kernel/place.ts";
import { type Field, type Records, Uniform } from "../../kernel/storage.ts";
import type { Precision } from "../../kernel/tabulate.ts";
import type { Primitive } from "../../physics/model.ts";
import { thermodynamics } from "../../physics/thermodynamics.ts";
import type { Cell } from "../grid/cell.ts";
import { leastSquares } from "../grid/least-squares.ts";
import { faceChanges, gradientOf, limiterFactors } from "../grid/slopes.ts";
import { LIMITERS } from "../limiters/registry.ts";
import { ghostPasses } from "./boundary-states.ts";
import { type Flow, type StateAt, type Statistics, velocityRange } from "./flow.ts";
import { frictionPasses } from "./friction.ts";
import { jumps } from "./jumps.ts";
import { positivityScaling, rarefaction } from "./positivity-scaling.ts";
import { sensors } from "./sensors.ts";

/** One derivative for each axis. Its `dp` is the unbalanced part of the pressure gradient, G = ∇p' + ρ'∇φ. */
export type Gradient = readonly Primitive[];

export interface Slopes {
  /** u·∇q */
  readonly carried: Primitive;
  /** div u, not limited. */
  readonly divergence: Scalar;
  /** G */
  readonly unbalanced: Vector;
  /** For each side, what to add to the cell's equilibrium state to get the state on the face. */
  readonly changes: readonly Primitive[];
}

/** Limited linear reconstruction of (ρ', u, p') from least-squares gradients. */
export class Reconstruction {
  /** For each side, where an acoustic step keeps the `changes` of the slopes. */
  readonly changes: Records<Primitive>;
  /** Stored only if some cells average theirs with their neighbours'. */
  readonly #gradients: Field<Gradient> | undefined;
  readonly #ranges: Readonly<Record<keyof Primitive, Uniform>>;

  constructor(
    readonly flow: Flow,
    precision: Precision = "single",
  ) {
    const { grid, state } = flow;
    const uniform = (): Uniform => new Uniform(grid.team.heap);
    const { rho, p } = grid.problem.typical;
    const u = state.shape.u.map(() => toScalar(Math.sqrt(p / rho)));
    this.changes = grid[precision === "single" ? "compactSideField" : "sideField"]({
      drho: toScalar(rho),
      u,
      dp: grid.problem.model.pressureVariable === "dp" ? toScalar(p) : ABSENT,
    });
    const stored = grid.problem.order === 2 && grid.cells.some(({ averagesGradient }) => averagesGradient);
    this.#gradients = stored ? grid.cellField(state.shape.u.map(() => state.shape)) : undefined;
    this.#ranges = { drho: uniform(), u: uniform(), dp: uniform() };
  }

  /** The address of memory that is idle from the end of `slopes` to the next step, if there is that much. */
  spare(doubles: number): number | undefined {
    const gradients = this.#gradients;
    const available = (gradients?.width ?? 0) * this.flow.grid.problem.mesh.cells.count;
    return doubles <= available ? gradients?.values.byteOffset : undefined;
  }

  /** Tells the limiter how much each variable varies over the whole mesh. */
  calibrate(measure: Statistics): void {
    this.#ranges.drho.value = measure.mostDensity - measure.leastDensity;
    this.#ranges.u.value = velocityRange(measure);
    this.#ranges.dp.value = measure.mostPressure - measure.leastPressure;
  }

  /** The passes that must run before `slopes`, for a state that is held in `fields`. A cell lends its neighbours `share` of its gradient. */
  passes(
    stateAt: StateAt,
    fields: readonly Field<unknown>[],
    pressureTime?: Scalar,
    share?: (cell: Cell) => Scalar,
  ): Pass[] {
    const [{ grid }, gradients] = [this.flow, this.#gradients];
    const ghosts = ghostPasses(this.flow, stateAt, fields, pressureTime);
    const first = grid.problem.friction ? [...frictionPasses(this.flow, stateAt, ghosts), ...ghosts] : ghosts;
    if (!gradients) return first;
    return [
      ...first,
      grid.eachCell("gradients", (cell, store) =>
        store(gradients.at(cell), scale(share?.(cell) ?? 1, leastSquares(cell, jumps(this.flow, cell, stateAt)))),
      ),
      grid.exchange({ cells: [gradients] }),
    ];
  }

  slopes(cell: Cell, stateAt: StateAt, shockMargin: Scalar = ZERO): Slopes {
    const { grid, state, treatment } = this.flow;
    const thin = rarefaction(grid.problem, state.at(cell), cell.background);
    const flat = cell.sides.map(({ backgroundChange, here }) =>
      positivityScaling(thin, cell.background, backgroundChange, here.dPhi),
    );
    if (grid.problem.order === 1) {
      return { carried: state.shape, divergence: ZERO, unbalanced: state.shape.u, changes: flat };
    }
    const differences = jumps(this.flow, cell, stateAt);
    const gradient = gradientOf(cell, differences, this.#gradients);
    const linear = cell.sides.map(({ toFace }) => dot(toFace, gradient));
    const kept = this.#limit(cell, stateAt, linear, shockMargin);
    return {
      carried: each([kept, dot(stateAt(cell).u, gradient)], (share, rate) => f`${share} * ${rate}`),
      divergence: sum(gradient, ({ u }, axis) => u[axis]),
      unbalanced: gradient.map((slope) => treatment.slopes.pressureSlope(cell, slope, kept)),
      changes: faceChanges(cell, differences, gradient, kept).map((sloped, s) =>
        each([sloped, kept, flat[s]], (change, share, otherwise) => f`${change} + (1 - ${share}) * ${otherwise}`),
      ),
    };
  }

  /** For each variable, the share of its slopes to keep. */
  #limit(cell: Cell, stateAt: StateAt, changes: readonly Primitive[], shockMargin: Scalar): Primitive {
    const { limiter, model } = this.flow.grid.problem;
    const { above, below, flattening, shock } = sensors(this.flow, cell, stateAt);
    const { rho, c, shiftedP } = thermodynamics(model, this.flow.stateAt(cell), cell.background);
    if (limiter === LIMITERS.none) {
      // Even so, a face keeps some density and pressure, or a cell beside dense gas would be drained and left hot.
      const positive = (key: "drho" | "dp", whole: Scalar): Scalar =>
        f`min(${flattening}, 3 / 4 * ${whole} / abs(${smallest(changes.map((change) => change[key]))}))`;
      return { drho: positive("drho", rho), u: above.u.map(() => flattening), dp: positive("dp", shiftedP) };
    }
    const ranges = { ...this.#ranges, u: above.u.map(() => this.#ranges.u) };
    const sizes = { drho: rho, u: above.u.map(() => c), dp: shiftedP };
    return limiterFactors<Primitive>(
      cell,
      limiter,
      { above, below, ranges, sizes, flattening, shock, shockMargin },
      changes,
    );
  }
}
