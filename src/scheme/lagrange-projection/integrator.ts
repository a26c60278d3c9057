import type { Stored } from "../../kernel/saved.ts";
import { SolveError } from "../../linear/outcome.ts";
import { type AcousticIndicator, acousticIndicator } from "../fluid/acoustic-indicator.ts";
import type { Flow, Statistics } from "../fluid/flow.ts";
import type { Process } from "../fluid/process.ts";
import { Reconstruction } from "../fluid/reconstruction.ts";
import type { Stratification } from "../fluid/stratification.ts";
import { demotion } from "../time/fallback.ts";
import type { Acoustics, StepSettings } from "../time/step-controller.ts";
import { noCounts, type Rejection, type StepCounts } from "../time/stepper.ts";
import { ExplicitAcoustics } from "./explicit.ts";
import { ImplicitAcoustics } from "./implicit/implicit.ts";
import { fastestCell, firstFailure } from "./OLD-diagnosis.ts";
import { Transport } from "./transport.ts";
import { TwoStep } from "./two-step/two-step.ts";

/** What the steps so far leave for the next, beside the flow's amounts and time. */
export interface StepMemory {
  readonly tally: StepCounts;
  /** Of the last step. */
  readonly dt: number;
  readonly implicit?: Stored;
  readonly processes: readonly unknown[];
}

const MAX_DEMOTIONS = 3;
/** An implicit step stands if its faces exceed the Courant number by no more than this factor. */
const TOLERABLE_EXCESS = 1.6;

/** One step of a given kind and length: acoustics, transport, and the processes that follow. */
export class Step {
  readonly transport: Transport;
  /** Whether a process holds the fluid in place. */
  readonly isFrozen: boolean;
  /** Takes the place of both acoustic steps below. */
  readonly twoStep: TwoStep | undefined;
  tally = noCounts();
  /** Of the present state. */
  survey: Statistics;
  readonly #reconstruction: Reconstruction;
  readonly #listen: () => AcousticIndicator;
  // Made when first needed, since many runs need only one of them.
  #explicit: ExplicitAcoustics | TwoStep | undefined;
  #implicit: ImplicitAcoustics | undefined;
  #demote: (() => number) | undefined;
  #ration: (() => void) | undefined;

  constructor(
    readonly flow: Flow,
    readonly stepping: StepSettings,
    readonly processes: readonly Process[],
    readonly stratification: Stratification | undefined,
  ) {
    this.#reconstruction = new Reconstruction(flow);
    this.transport = new Transport(flow, this.#reconstruction, processes);
    this.#listen = acousticIndicator(this.transport, flow.stateAt, [flow.state]);
    this.isFrozen = processes.some(({ freezesFlow }) => freezesFlow);
    if (flow.grid.problem.flux.isTwoStep) this.twoStep = new TwoStep(this.transport, stepping.acoustics === "implicit");
    this.survey = flow.refresh();
  }

  /** Builds what such a step needs. Explicit fluxes are worked out once, which compiles them and maps their memory. */
  prepare(acoustics: Acoustics): void {
    if (acoustics === "explicit") this.#explicitFluxes();
    else if (!this.twoStep) this.#implicitAcoustics();
  }

  listen(): AcousticIndicator {
    return this.#implicit?.listen() ?? this.#listen();
  }

  /** Takes the step, or leaves the flow as it was and says why not. */
  attempt(acoustics: Acoustics, dt: number, end: number, exactPressure: boolean): Rejection | undefined {
    this.flow.dt.value = dt;
    const rejection = this.isFrozen ? this.#stand() : this.#move(acoustics, end, exactPressure);
    if (!rejection) this.flow.time.value = end;
    return rejection;
  }

  save(): StepMemory {
    return {
      tally: { ...this.tally },
      dt: this.flow.dt.value,
      implicit: this.#implicit?.save(),
      processes: this.processes.map((process) => process.save()),
    };
  }

  /** Call once the flow's amounts and time are back. */
  restore({ tally, dt, implicit, processes }: StepMemory): void {
    this.tally = { ...tally };
    this.flow.dt.value = dt;
    if (implicit) this.#implicitAcoustics().restore(implicit);
    else this.#implicit?.forget();
    for (const [i, process] of this.processes.entries()) process.restore(processes[i]);
    this.flow.grid.background.moveTo(this.flow.time.value);
    this.survey = this.flow.refresh();
  }

  #implicitAcoustics(): ImplicitAcoustics {
    this.#implicit ??= new ImplicitAcoustics(this.#reconstruction, this.transport, this.stratification);
    return this.#implicit;
  }

  #move(acoustics: Acoustics, end: number, exactPressure: boolean): Rejection | undefined {
    const { flow, tally } = this;
    this.#reconstruction.calibrate(this.survey);
    let firstOrder = 0;
    try {
      for (let round = 0; ; round++) {
        this.#moveBackground(flow.time.value + flow.dt.value / 2);
        flow.backgroundU?.measure();
        const rejection = acoustics === "explicit" ? this.#explicitFluxes() : this.#implicitFluxes(exactPressure);
        if (rejection) {
          this.#goBack();
          return rejection;
        }
        flow.backgroundU?.moveTo(end);
        const survey = this.#update();
        if (survey.failures === 0) {
          const refusal = this.#follow(acoustics, survey, exactPressure);
          if (refusal) return refusal;
          break;
        }
        this.#demote ??= demotion(flow);
        const before = firstOrder;
        firstOrder = this.#demote();
        const fault = firstOrder === before || round === MAX_DEMOTIONS ? firstFailure(flow) : undefined;
        this.#takeBack();
        if (fault) return { fault };
      }
    } finally {
      if (firstOrder > 0) flow.firstOrder.values.fill(0);
    }
    tally.demotedCells += firstOrder;
    if (acoustics === "implicit") this.#implicit?.remember();
    else this.#implicit?.forget();
    return undefined;
  }

  /** Applies the fluxes, and again with less if they overdraw a cell and can be rationed. */
  #update(): Statistics {
    const survey = this.transport.update();
    const rules = this.flow.treatment.update;
    if (survey.failures === 0 || !rules) return survey;
    this.#takeBack();
    this.#ration ??= rules.rationing(this.transport);
    this.#ration();
    return this.transport.update();
  }

  /** A step in which the fluid stays where it is. */
  #stand(): Rejection | undefined {
    this.flow.previous.copy(this.flow.conserved);
    return this.#follow("implicit", this.survey, false);
  }

  /** Lets the processes follow the transported flow, and then either counts the step or takes it back. */
  #follow(acoustics: Acoustics, transported: Statistics, exactPressure: boolean): Rejection | undefined {
    let survey = transported;
    for (const process of this.processes) {
      let rejection = process.follow?.({ acoustics, exactPressure, fluxes: this.transport.fluxes });
      if (!rejection && process.changesFlow) survey = this.flow.refresh();
      if (survey.failures > 0) rejection = firstFailure(this.flow);
      if (!rejection) continue;
      this.#takeBack();
      return "problem" in rejection ? { fault: rejection } : rejection;
    }
    this.survey = survey;
    this.tally[`${acoustics}Steps`]++;
    for (const process of this.processes) process.accept?.();
    return undefined;
  }

  #takeBack(): void {
    this.flow.conserved.copy(this.flow.previous);
    this.#goBack();
  }

  /** Returns the state to the start of the step, given the amounts. */
  #goBack(): void {
    this.flow.backgroundU?.moveTo(this.flow.time.value);
    this.flow.refresh();
  }

  #moveBackground(time: number): void {
    if (!this.flow.grid.background.isUnsteady) return;
    this.flow.backgroundU?.moveTo(time);
    this.flow.hydrostatic.renew();
  }

  #explicitFluxes(): undefined {
    this.#explicit ??= this.twoStep ?? new ExplicitAcoustics(this.#reconstruction, this.transport);
    this.#explicit.computeFluxes();
  }

  #implicitFluxes(exactPressure: boolean): Rejection | undefined {
    const { flow } = this;
    const implicit = this.twoStep ?? this.#implicitAcoustics();
    try {
      const { sweepRate, iterations } = implicit.computeFluxes(exactPressure);
      this.tally.solverIterations += iterations;
      // The step was sized for the old speeds; the faces may have turned out faster.
      const excess = (sweepRate * flow.dt.value) / this.stepping.cfl;
      return excess > TOLERABLE_EXCESS ? { excess } : undefined;
    } catch (error) {
      if (!(error instanceof SolveError)) throw error;
      const position = this.#implicit?.equation.system.worstPlace() ?? fastestCell(flow).position;
      return { fault: { variable: "p", position, problem: `could not be solved for (${error.message})` } };
    }
  }
}
