import { once } from "../../base/once.ts";
import { f } from "../../formula/notation.ts";
import { each } from "../../formula/tree.ts";
import { kernel } from "../../kernel/kernel.ts";
import { atPoint } from "../../kernel/sample.ts";
import { tabulateIndices } from "../../kernel/tabulate.ts";
import { BoundaryValues } from "../grid/boundary-values.ts";
import type { Fault } from "../grid/fault.ts";
import { Diagnosis } from "../time/diagnosis.ts";
import type { Tableau } from "../time/runge-kutta.ts";
import type { Acoustics, StepSettings } from "../time/step-controller.ts";
import { COLLAPSE, noCounts, type Outcome, type StepCounts, stride } from "../time/stepper.ts";
import type { Operator } from "./operator.ts";
import { Stages } from "./stages.ts";

/** With the amounts and the time, all that decides the steps to come. */
export interface LinesMemory {
  readonly tally: StepCounts;
  /** The lowest rate so far. */
  readonly calmest: number;
}

/** The kind of a step, and its greatest length. */
export interface Plan {
  readonly acoustics: Acoustics;
  readonly dt: number;
}

/** Each stage can fail in new cells. */
const MAX_DEMOTIONS = 6;

/** Takes whole Runge-Kutta steps: sizes one, tries it, and takes it back if it leaves a state that is not admissible. */
export class LinesStepper<U, Q, A> implements LinesMemory {
  readonly stages: Stages<U, Q, A>;
  /** What the boundaries impose now, which limits the step just as the states inside do. */
  readonly lookOutside: () => { rate: number; fault?: Fault };
  tally = noCounts();
  calmest = Infinity;
  readonly #diagnosis = once(() => new Diagnosis(this.operator));

  constructor(
    readonly operator: Operator<U, Q, A>,
    tableau: Tableau,
    readonly stepping: StepSettings,
  ) {
    this.stages = new Stages(operator, tableau);
    this.lookOutside = outlook(operator);
  }

  /** Call after the amounts and the time were set. */
  refresh(): Fault | undefined {
    return this.stages.refresh() ? undefined : this.#diagnosis().firstFailure();
  }

  /** One step towards `until`, sized so that equal steps land on it. After a fault the unknowns are as they were. */
  advance(until: number, exactPressure: boolean): Outcome {
    const outside = this.lookOutside();
    if (outside.fault) return { fault: outside.fault };
    const rate = Math.max(this.stages.rate, outside.rate);
    if (this.calmest < COLLAPSE * rate) return { fault: this.#diagnosis().fastestPoint() };
    if (rate > 0) this.calmest = Math.min(this.calmest, rate);

    const { cfl, maxStep } = this.stepping;
    const now = this.operator.unknowns.time.value;
    const plan = this.plan(Math.min((this.operator.stepShare * cfl) / rate, maxStep));
    const allowed = Math.min(plan.dt, until - now, Number.MAX_VALUE);
    const taken = stride({ now, until, allowed, natural: allowed, cfl }, this.tally, (dt, end) => {
      const fault = this.#attempt(() => this.take(plan, dt, end, exactPressure || end === until));
      return fault && { fault };
    });
    if (!("dt" in taken)) return { fault: taken.fault as Fault };
    this.tally[`${plan.acoustics}Steps`]++;
    return { dt: taken.dt, acoustics: plan.acoustics };
  }

  save(): LinesMemory {
    return { tally: { ...this.tally }, calmest: this.calmest };
  }

  restore({ tally, calmest }: LinesMemory): void {
    this.tally = { ...tally };
    this.calmest = calmest;
  }

  protected plan(explicit: number): Plan {
    return { acoustics: "explicit", dt: explicit };
  }

  /** As `Stages.take`. */
  protected take(_plan: Plan, dt: number, end: number, _exactPressure: boolean): boolean {
    return this.stages.take(dt, end);
  }

  /** Takes the step, or leaves the unknowns as they were and says why not. */
  #attempt(take: () => boolean): Fault | undefined {
    const { time, firstOrder } = this.operator.unknowns;
    const start = time.value;
    let count = 0;
    let fault: Fault | undefined;
    for (let round = 0; !fault && !take(); round++) {
      const before = count;
      count = this.#diagnosis().demote();
      if (count === before || round === MAX_DEMOTIONS) fault = this.#diagnosis().firstFailure();
      this.stages.takeBack(start);
    }
    if (count > 0) firstOrder.values.fill(0);
    if (fault) return fault;
    this.tally.demotedCells += count;
    return undefined;
  }
}

function outlook<U, Q, A>({ unknowns }: Operator<U, Q, A>): () => { rate: number; fault?: Fault } {
  const { grid, system, state, time, perCell } = unknowns;
  const imposed = new BoundaryValues(grid);
  const survey = kernel(grid.team, "boundaries", imposed.faces, (face) => {
    const [point] = tabulateIndices(grid.team.heap, face.range, [(i) => perCell * grid.layout.mesh.faces.owner[i]]);
    const aux = each([system.aux], (formula) => atPoint(formula, face.position, time));
    const { outside } = system.boundaryFlux({ ...face, aux, time, inside: state.at(point), nearest: state.at(point) });
    const rate = f`${system.speed(outside, aux, face.normal)} * ${face.cell.inverseWidth}`;
    return { failures: ["sum", imposed.failures(face, time)], rate: ["max", f`if(${rate} > 0, ${rate}, 0)`] };
  });
  return () => {
    const { failures = 0, rate = 0 } = survey();
    return { rate, fault: failures > 0 ? imposed.findFault(time.value) : undefined };
  };
}
