import { f } from "../../formula/notation.ts";
import { leaves, plus, scale, sum } from "../../formula/tree.ts";
import { type Kernel, kernel, type Reduction, type Reductions, type Store } from "../../kernel/kernel.ts";
import type { Stored } from "../../kernel/saved.ts";
import { Table, Uniform } from "../../kernel/storage.ts";
import type { Fault } from "../grid/fault.ts";
import type { Contribution } from "../system/contribution.ts";
import type { Point, Solution } from "../system/solution.ts";
import { crossingRate } from "../system/solution.ts";
import { Diagnosis } from "../time/diagnosis.ts";
import type { Estimate, Integrator, Rejection, Step, StepCounts } from "../time/integrator.ts";
import type { Tableau } from "../time/runge-kutta.ts";
import { boundaryRate } from "./boundary-rate.ts";
import type { Operator } from "./operator.ts";
import { relativeChange } from "./unsteadiness.ts";

type Statistics = Readonly<Record<string, number>>;

/** Explicit Runge-Kutta steps of any operator. */
export class RungeKutta<U, Q, A> implements Integrator<U, Q, A> {
  readonly solution: Solution<U, Q, A>;
  readonly contributions: readonly Contribution[];
  readonly stepShare: number;
  /** Each stage can fail in new cells. */
  readonly fallbackRounds = 6;
  /** The operator's loads from the first boundary face on, as means over the last step. */
  readonly loads: Float64Array;
  /** The Courant number of the present state, over dt. */
  #rate = 0;
  /** The time at the start of the current step. */
  #start = 0;
  readonly #initialFault: Fault | undefined;
  readonly #boundaryRate: ReturnType<typeof boundaryRate>;
  readonly dt: Uniform;
  readonly #stages: readonly Kernel<Reductions>[];
  readonly #refresh: Kernel<Reductions>;
  readonly #rollBack: Kernel<Reductions>;

  constructor(
    readonly operator: Operator<U, Q, A>,
    readonly tableau: Tableau,
  ) {
    const { grid, conserved, rates, loads } = operator.unknowns;
    const { faces } = grid.layout.mesh;
    const ranges = operator.points.map(({ range }) => range);
    const table = (): Table<U> => new Table(grid.team.heap, ranges, conserved.shape);
    const update = (body: (point: Point<A>, store: Store) => Reductions): Kernel<Reductions> =>
      kernel(grid.team, "update", operator.points, body);
    const earlier = tableau.slice(1).map(table);
    const previous = table();
    this.solution = { ...operator.unknowns, points: operator.points, positions: operator.positions, previous };
    this.stepShare = operator.stepShare;
    this.#boundaryRate = boundaryRate(operator);
    this.loads = new Float64Array(loads.width * (faces.count - faces.interiorCount));
    this.dt = new Uniform(grid.team.heap, NaN);
    this.#stages = tableau.map((weights, s) =>
      update((point, store) => {
        const isLast = s === earlier.length;
        if (s === 0) store(previous.at(point), conserved.at(point));
        if (!isLast) store(earlier[s].at(point), rates.at(point));
        const rate = sum(weights, (weight, j) => scale(weight, (j < s ? earlier[j] : rates).at(point)));
        const start = (s === 0 ? conserved : previous).at(point);
        return this.#storeState(point, plus(start, scale(this.dt, rate)), store, isLast);
      }),
    );
    this.#refresh = update((point, store) => this.#storeState(point, conserved.at(point), store, true));
    this.#rollBack = update((point, store) => this.#storeState(point, previous.at(point), store, true));

    const change = relativeChange(this.solution);
    const at = (face: number): number => (face - faces.interiorCount) * loads.width;
    this.contributions = [
      {
        unsteadiness: () => change() / this.dt.value,
        massFlow: (face) => this.loads[at(face)],
        force: (face) => this.loads.subarray(at(face) + 1, at(face + 1)),
      },
    ];
    this.#initialFault = this.refresh() ? undefined : new Diagnosis(this.solution).firstFailure();
  }

  estimate(_stepsTaken: number): Estimate {
    const { rate, fault } = this.#boundaryRate();
    return { fault: this.#initialFault ?? fault, waveRate: Math.max(this.#rate, rate) };
  }

  prepare(): void {
    this.operator.computeRates();
  }

  save(): Stored {
    return {};
  }

  restore(_stored: Stored): void {
    this.refresh();
  }

  /** Call after the conserved variables and the time were set. False if a state is not admissible. */
  refresh(): boolean {
    return this.#adopt(this.#refresh());
  }

  take(step: Step, counts: StepCounts): Rejection | undefined {
    this.#start = this.solution.time.value;
    this.dt.value = step.dt;
    this.loads.fill(0);
    return this.takeStages(step, counts);
  }

  rollBack(): void {
    this.solution.time.value = this.#start;
    this.#adopt(this.#rollBack());
  }

  /** Stops at the first stage that leaves a state that is not admissible. */
  protected takeStages({ dt, end }: Step, _counts: StepCounts): Rejection | undefined {
    const last = this.tableau.length - 1;
    for (let s = 0; s <= last; s++) {
      this.operator.computeRates();
      this.addLoads(this.tableau[last][s]);
      this.solution.time.value = s === last ? end : this.#start + dt * this.tableau[s].reduce((a, b) => a + b);
      const statistics = this.#stages[s]();
      if (statistics.failures > 0) return { remedy: "first order" };
      if (s === last) this.#adopt(statistics);
    }
    return undefined;
  }

  #storeState(point: Point<A>, conserved: U, store: Store, isMeasured: boolean): Reductions {
    const { unknowns } = this.operator;
    const { system } = unknowns;
    const state = system.primitive(conserved, point.aux);
    store(unknowns.conserved.at(point), conserved);
    store(unknowns.state.at(point), state);
    const failures: Reduction = ["sum", f`!${system.admissible(state, point.aux)}`];
    if (!isMeasured) return { failures };
    const extremes = leaves(state).flatMap((value, i): [string, Reduction][] => [
      [`minima${i}`, ["min", value]],
      [`maxima${i}`, ["max", value]],
    ]);
    return { failures, rate: ["max", crossingRate(system, state, point)], ...Object.fromEntries(extremes) };
  }

  #adopt(statistics: Statistics): boolean {
    if (statistics.failures > 0) return false;
    this.#rate = statistics.rate;
    for (const key of ["minima", "maxima"] as const) {
      for (const [i, uniform] of (leaves(this.operator.unknowns[key]) as Uniform[]).entries()) {
        uniform.value = statistics[`${key}${i}`];
      }
    }
    return true;
  }

  /** Adds the boundary loads of a stage, with its Runge-Kutta weight. */
  addLoads(weight: number): void {
    const { values } = this.operator.unknowns.loads;
    const first = values.length - this.loads.length;
    for (let i = 0; i < this.loads.length; i++) this.loads[i] += weight * values[first + i];
  }
}
