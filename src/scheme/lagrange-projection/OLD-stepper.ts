import type { Stored } from "../../kernel/saved.ts";
import { type BoundaryRates, BoundaryStepLimit } from "../fluid/boundary-step-limit.ts";
import type { Flow } from "../fluid/flow.ts";
import type { Process } from "../fluid/process.ts";
import { BUOYANCY_LIMIT, Stratification } from "../fluid/stratification.ts";
import type { Fault } from "../grid/fault.ts";
import { GROWTH, StepController, type StepPlan, type StepSettings } from "../time/step-controller.ts";
import { COLLAPSE, type Outcome, type StepCounts, stride } from "../time/stepper.ts";
import { Step, type StepMemory } from "./integrator.ts";
import { fastestCell } from "./OLD-diagnosis.ts";
import type { Transport } from "./transport.ts";

/** With the flow's amounts and time, all that decides the steps to come. */
export interface StepperMemory extends StepMemory {
  readonly course?: Stored;
  /** The lowest sound rate so far. */
  readonly calmest: number;
}

/** Departures in density that span less than this share of a typical one count as even. */
const EVEN_DENSITY = 0.5;
/** As an acoustic Courant number, the longest step of a run with no end time. */
const LONGEST = 1e9;

/** Chooses each step of the Lagrange-projection scheme, and shortens it until it stands. */
export class Stepper {
  readonly transport: Transport;
  readonly #step: Step;
  readonly #stratification: Stratification | undefined;
  readonly #surroundings: BoundaryStepLimit;
  readonly #controller: StepController;
  #calmest = Infinity;

  constructor(
    readonly flow: Flow,
    stepping: StepSettings,
    readonly processes: readonly Process[],
  ) {
    this.#surroundings = new BoundaryStepLimit(flow);
    this.#stratification = flow.treatment.hasBuoyancy ? new Stratification(flow) : undefined;
    this.#controller = new StepController(flow.grid, stepping);
    this.#step = new Step(flow, stepping, processes, this.#stratification);
    this.transport = this.#step.transport;
  }

  get tally(): StepCounts {
    return this.#step.tally;
  }

  get #steps(): number {
    return this.tally.explicitSteps + this.tally.implicitSteps;
  }

  /**
   * Builds what the first step will need, so that a mesh too large for it is refused now. Returns a fault in what the
   * boundaries impose, if any.
   */
  prepare(): Fault | undefined {
    const outlook = this.#look();
    if (!outlook.fault && !this.#step.isFrozen) this.#step.prepare(this.#plan(outlook).acoustics);
    return outlook.fault;
  }

  /** As `Solver.advance`. */
  advance(until: number, exactPressure: boolean): Outcome {
    const [{ flow }, step, { cfl, end }] = [this, this.#step, this.#controller.stepping];
    const outlook = this.#look();
    if (outlook.fault) return { fault: outlook.fault };
    const soundRate = Math.max(step.survey.soundRate, outlook.soundRate);
    this.#calmest = Math.min(this.#calmest, soundRate);
    if (!step.isFrozen && this.#calmest < COLLAPSE * soundRate) return { fault: fastestCell(flow) };

    const plan = this.#plan(outlook);
    const { acoustics } = plan;
    flow.minDissipation.value = plan.minDissipation;
    const allowed = Math.min(
      plan.dt,
      until < Infinity ? Infinity : LONGEST / soundRate,
      // Empty cells have no waves to keep a step from missing what the boundaries let in.
      flow.grid.problem.model.mayBeEmpty ? this.#surroundings.longestStep(end) : Infinity,
      ...this.processes.map((process) => process.longestStep?.(acoustics) ?? Infinity),
    );
    const taken = stride({ now: flow.time.value, until, allowed, natural: 1 / soundRate, cfl }, this.tally, (dt, to) =>
      step.attempt(acoustics, dt, to, exactPressure || to === until),
    );
    if (!("dt" in taken)) return { fault: taken.fault ?? fastestCell(flow) };
    const { dt, limit } = taken;
    this.#controller.last = limit < plan.dt ? { ...plan, ceiling: limit < allowed ? limit : GROWTH * limit } : plan;
    return { dt, acoustics };
  }

  save(): StepperMemory {
    return { ...this.#step.save(), course: this.#controller.save(), calmest: this.#calmest };
  }

  /** Call once the flow's amounts and time are back. */
  restore({ course, calmest, ...memory }: StepperMemory): void {
    this.#controller.restore(course);
    this.#calmest = calmest;
    this.#step.restore(memory);
  }

  #look(): BoundaryRates {
    this.flow.hydrostatic.renew(this.#step.survey.leastDensity);
    return this.#surroundings.look();
  }

  #plan(outlook: BoundaryRates): StepPlan {
    if (this.#step.isFrozen) {
      const { maxStep, end } = this.#controller.stepping;
      const dt = Math.min(maxStep, this.#surroundings.longestStep(end));
      return { acoustics: "implicit", settled: true, minDissipation: 0, nextReview: 0, dt, ceiling: dt };
    }
    this.#stratification?.invalidate();
    const { sound = 0, cutoff = 0 } = this.#step.twoStep?.rates() ?? {};
    const frequency = (): number => Math.max(cutoff, this.#stratification?.frequency() ?? 0);
    const { flowRate, gentleRate, leastDensity, mostDensity } = this.#step.survey;
    const isEven = mostDensity - leastDensity < EVEN_DENSITY * this.flow.grid.problem.typical.rho;
    return this.#controller.choose(this.#steps, {
      flowRate: Math.max(isEven ? gentleRate : flowRate, outlook.flowRate),
      soundRate: Math.max(this.#step.survey.soundRate, outlook.soundRate, sound),
      inflow: outlook.inflow,
      open: this.#surroundings.open,
      forced: this.#surroundings.varyInTime,
      buoyancyStep: () => (this.#staysAtRest() ? Infinity : BUOYANCY_LIMIT / frequency()),
      forcingStep: () => this.#surroundings.longestStep(this.#controller.stepping.end),
      listen: () => this.#step.listen(),
    });
  }

  /** Whether steps leave every departure exactly zero, so that buoyancy has nothing to act on. */
  #staysAtRest(): boolean {
    const isLeftAlone = !this.flow.backgroundU && !this.#surroundings.varyInTime && this.processes.length === 0;
    const isExtreme = (name: string): boolean => /^(least|most)/.test(name);
    return (
      isLeftAlone &&
      this.#steps > 0 &&
      Object.entries(this.#step.survey).every(([name, x]) => !isExtreme(name) || x === 0)
    );
  }
}
