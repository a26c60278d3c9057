import { f } from "../../formula/notation.ts";
import type { Scalar } from "../../formula/scalar.ts";
import { leaves, plus, scale, sum } from "../../formula/tree.ts";
import { type Kernel, kernel, type Reduction, type Reductions, type Store } from "../../kernel/kernel.ts";
import { Table, Uniform } from "../../kernel/storage.ts";
import type { System } from "../system/system.ts";
import type { Tableau } from "../time/runge-kutta.ts";
import type { Operator, Point } from "./operator.ts";

type Statistics = Readonly<Record<string, number>>;

/** One over the time in which waves cross a point's cell. */
export function crossingRate<U, Q, A>(system: System<U, Q, A>, state: Q, { crossings, aux }: Point<A>): Scalar {
  return sum(crossings, ({ normal, weight }) => scale(weight, system.speed(state, aux, normal)));
}

/** Takes the stages of one Runge-Kutta step, and can take them back. */
export class Stages<U, Q, A> {
  /** Before the step now under way, or the last one. */
  readonly previous: Table<U>;
  /** The operator's loads from the first boundary face on, as means over the last step. */
  readonly loads: Float64Array;
  /** Times a step, the Courant number of the present state. */
  rate = 0;
  readonly #dt: Uniform;
  readonly #stages: readonly Kernel<Reductions>[];
  readonly #refresh: Kernel<Reductions>;
  readonly #takeBack: Kernel<Reductions>;

  constructor(
    readonly operator: Operator<U, Q, A>,
    readonly tableau: Tableau,
  ) {
    const { grid, conserved, rates, loads } = operator.unknowns;
    const { faces } = grid.layout.mesh;
    const ranges = operator.points.map(({ range }) => range);
    const table = (): Table<U> => new Table(grid.team.heap, ranges, conserved.shape);
    const update = (body: (point: Point<A>, store: Store) => Reductions): Kernel<Reductions> => {
      const run = kernel(grid.team, "update", operator.points, body);
      return () => {
        operator.unknowns.edition++;
        return run();
      };
    };
    const earlier = tableau.slice(1).map(table);
    this.previous = table();
    this.loads = new Float64Array(loads.width * (faces.count - faces.interiorCount));
    this.#dt = new Uniform(grid.team.heap);
    this.#stages = tableau.map((weights, s) =>
      update((point, store) => {
        const isLast = s === earlier.length;
        if (s === 0) store(this.previous.at(point), conserved.at(point));
        if (!isLast) store(earlier[s].at(point), rates.at(point));
        const rate = sum(weights, (weight, j) => scale(weight, (j < s ? earlier[j] : rates).at(point)));
        const start = (s === 0 ? conserved : this.previous).at(point);
        return this.#settle(point, plus(start, scale(this.#dt, rate)), store, isLast);
      }),
    );
    this.#refresh = update((point, store) => this.#settle(point, conserved.at(point), store, true));
    this.#takeBack = update((point, store) => this.#settle(point, this.previous.at(point), store, true));
  }

  /** Call after the amounts and the time were set. False if a state is not admissible. */
  refresh(): boolean {
    return this.#adopt(this.#refresh());
  }

  /** Steps from the unknowns' time to `end`, or stops at the first stage that leaves a state that is not admissible. */
  take(dt: number, end: number): boolean {
    const { time } = this.operator.unknowns;
    const [start, last] = [time.value, this.tableau.length - 1];
    this.#dt.value = dt;
    this.loads.fill(0);
    for (let s = 0; ; s++) {
      this.operator.computeRates();
      this.addLoads(this.tableau[last][s]);
      time.value = s === last ? end : start + dt * this.tableau[s].reduce((a, b) => a + b);
      const survey = this.#stages[s]();
      if (s === last) return this.#adopt(survey);
      if (survey.failures > 0) return false;
    }
  }

  takeBack(start: number): void {
    this.operator.unknowns.time.value = start;
    this.#adopt(this.#takeBack());
  }

  #settle(point: Point<A>, conserved: U, store: Store, surveyed: boolean): Reductions {
    const { unknowns } = this.operator;
    const { system } = unknowns;
    const state = system.primitive(conserved, point.aux);
    store(unknowns.conserved.at(point), conserved);
    store(unknowns.state.at(point), state);
    const failures: Reduction = ["sum", f`!${system.admissible(state, point.aux)}`];
    if (!surveyed) return { failures };
    const extremes = leaves(state).flatMap((value, i): [string, Reduction][] => [
      [`least${i}`, ["min", value]],
      [`most${i}`, ["max", value]],
    ]);
    return { failures, rate: ["max", crossingRate(system, state, point)], ...Object.fromEntries(extremes) };
  }

  #adopt(survey: Statistics): boolean {
    if (survey.failures > 0) return false;
    this.rate = survey.rate;
    for (const key of ["least", "most"] as const) {
      for (const [i, uniform] of (leaves(this.operator.unknowns[key]) as Uniform[]).entries()) {
        uniform.value = survey[`${key}${i}`];
      }
    }
    return true;
  }

  /** Adds those of a stage. */
  addLoads(weight: number): void {
    const { values } = this.operator.unknowns.loads;
    const first = values.length - this.loads.length;
    for (let i = 0; i < this.loads.length; i++) this.loads[i] += weight * values[first + i];
  }
}
