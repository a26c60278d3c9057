import { f } from "../formula/notation.ts";
import { ONE, type Scalar, ZERO } from "../formula/scalar.ts";
import { dot, each, largest, minus, plus, scale, smallest, sum } from "../formula/tree.ts";
import type { Kernel, Store } from "../kernel/kernel.ts";
import { type Field, Uniform } from "../kernel/storage.ts";
import type { Primitive } from "../physics/model.ts";
import { thermodynamics } from "../physics/thermodynamics.ts";
import type { Cell } from "./cell.ts";
import { close, lifted, liftTo, type StateAt } from "./closure.ts";
import type { BoundaryFace } from "./face.ts";
import type { Flow, Survey } from "./flow.ts";

/** One derivative for each axis. Its `dp` is the unbalanced part of the pressure gradient, G = ∇p' + ρ'∇φ. */
export type Gradient = readonly Primitive[];

export interface Slopes {
  readonly gradient: Gradient;
  /** For each side, what to add to the cell's lifted state to get the state on the face. */
  readonly changes: readonly Primitive[];
}

/** Differences below this share of a variable's range over the mesh are left unlimited. */
const SMOOTH_SHARE = Number(process.env.EPS ?? 0.05);
/** The same, of the cell's own density, sound speed and pressure, so that thin gas beside dense gas stays positive. */
const LOCAL_SHARE = Number(process.env.EPSL ?? 0.05);

/** Linear reconstruction of (ρ', u, p') in two passes: least-squares gradients, then smoothing and limiting. */
export class Reconstruction {
  readonly gradients: Field<Gradient>;
  readonly #spread: Readonly<Record<keyof Primitive, Uniform>>;

  constructor(readonly flow: Flow) {
    const { grid } = flow;
    const uniform = (): Uniform => new Uniform(grid.team.heap);
    this.gradients = grid.cellField(grid.problem.order === 1 ? [] : flow.state.shape.u.map(() => flow.state.shape));
    this.#spread = { drho: uniform(), u: uniform(), dp: uniform() };
  }

  /** Tells the limiter how much each variable varies over the whole mesh. */
  calibrate(survey: Survey): void {
    const spreads = this.flow.state.shape.u.map((_, i) => survey[`mostVelocity${i}`] - survey[`leastVelocity${i}`]);
    this.#spread.drho.value = SMOOTH_SHARE * (survey.mostDensity - survey.leastDensity);
    this.#spread.u.value = SMOOTH_SHARE * Math.max(...spreads);
    this.#spread.dp.value = SMOOTH_SHARE * (survey.mostPressure - survey.leastPressure);
  }

  /** The passes that bring all ghosts of a state up to date, which is held in `fields`. */
  ghostPasses(stateAt: StateAt, fields: readonly Field<unknown>[]): Kernel[] {
    const { grid } = this.flow;
    return [
      grid.eachBoundaryFace((face, store) => this.fillGhost(face, stateAt, store)),
      grid.exchange({ cells: fields }),
    ];
  }

  /** Sets a ghost so that the boundary's state lies half way between it and the cell. */
  fillGhost(face: BoundaryFace, stateAt: StateAt, store: Store, time: Scalar = this.flow.time): void {
    const inside = lifted(stateAt(face.left.cell), liftTo(face));
    const { outside, surface = outside } = close(this.flow, face, inside, time);
    store(stateAt(face.right.cell), plus(surface, minus(surface, inside)));
  }

  /** The second pass, from stored `gradients`. */
  slopes(cell: Cell, stateAt: StateAt): Slopes {
    const { order, limiter, model } = this.flow.grid.problem;
    const state = stateAt(cell);
    if (order === 1)
      return { gradient: state.u.map(() => scale(0, state)), changes: cell.sides.map(() => scale(0, state)) };

    const ownShare = f`1 - ${sum(cell.sides, ({ share }) => share)}`;
    const gradient = plus(
      scale(ownShare, this.gradients.at(cell)),
      sum(cell.sides, ({ share, neighbour }) => scale(share, this.gradients.at(neighbour))),
    );
    const differences = jumps(cell, stateAt);
    const changes = cell.sides.map(({ reach, blend }, s) => plus(dot(reach, gradient), scale(blend, differences[s])));

    const { rho, c, p } = thermodynamics(model, this.flow.state.at(cell), cell.rest);
    const threshold = (spread: Scalar, size: Scalar): Scalar => f`min(${spread}, ${LOCAL_SHARE} * ${size})`;
    const thresholds: Primitive = {
      drho: threshold(this.#spread.drho, rho),
      u: state.u.map(() => threshold(this.#spread.u, c)),
      dp: threshold(this.#spread.dp, p),
    };
    const ceiling = f`1 - ${this.flow.demoted.at(cell)}`;
    const kept = each([thresholds, ...differences, ...changes], (epsilon, ...values) => {
      const [rooms, steps] = [[...values.slice(0, cell.sides.length), ZERO], values.slice(cell.sides.length)];
      const [up, down] = [largest, smallest].map((most) => limiter(most(rooms), most([...steps, ZERO]), epsilon));
      return up === ONE ? ceiling : smallest([up, down, ceiling]);
    });
    const limited = (slope: Primitive): Primitive => each([kept, slope], (share, value) => f`${share} * ${value}`);
    return { gradient: gradient.map(limited), changes: changes.map(limited) };
  }
}

/** [q] across each side. For pressure it is the unbalanced jump b, which is zero in hydrostatic equilibrium. */
export function jumps(cell: Cell, stateAt: StateAt): Primitive[] {
  return cell.sides.map(({ neighbour, lift, oppositeLift }) =>
    minus(lifted(stateAt(neighbour), oppositeLift), lifted(stateAt(cell), lift)),
  );
}

/** The least-squares gradient of anything, from its jumps across the sides. */
export function leastSquares<T>(cell: Cell, differences: readonly T[]): T[] {
  return cell.slope.map((_, axis) => sum(cell.sides, ({ weight }, s) => scale(weight[axis], differences[s])));
}
