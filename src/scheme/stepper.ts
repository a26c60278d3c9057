import { SolveError } from "../linear/system.ts";
import { ExplicitAcoustics } from "./explicit.ts";
import { demotion } from "./fallback.ts";
import { type Fault, pointOf } from "./fault.ts";
import type { Flow, Survey } from "./flow.ts";
import { ImplicitAcoustics, type ImplicitMemory } from "./implicit/implicit.ts";
import { type Acoustics, type Course, type Pace, Pilot } from "./pilot.ts";
import { Reconstruction } from "./reconstruction.ts";
import { type SoundReading, soundMeter } from "./sound-meter.ts";
import { Stratification } from "./stratification.ts";
import { type Outlook, Surroundings } from "./surroundings.ts";
import { Transport } from "./transport.ts";

/** Counts since the start of the run. */
export interface Tally {
  explicitSteps: number;
  implicitSteps: number;
  solverIterations: number;
  /** Cells redone at first order to stay positive, added up over the steps. */
  demotedCells: number;
  /** Steps taken back and tried again shorter. */
  retries: number;
}

/** With the flow's amounts and time, all that decides the steps to come. */
export interface StepperMemory {
  readonly tally: Tally;
  readonly course?: Course;
  /** The lowest sound rate so far. */
  readonly calmest?: number;
  readonly implicit?: ImplicitMemory;
}

export type Outcome = { readonly dt: number; readonly acoustics: Acoustics } | { readonly fault: Fault };

/** Buoyancy is explicit: N dt must stay below this. */
const BUOYANCY_LIMIT = 0.25;
const MAX_DEMOTIONS = 3;
/** A step that has shrunk by this factor has collapsed. */
const COLLAPSE = 1e-5;
/** Above this Courant number, a step that fails is the user's to shorten. */
export const STABLE_CFL = 1;

/** Takes whole steps: chooses one, tries it, and takes it back if it leaves a cell without density or pressure. */
export class Stepper {
  readonly transport: Transport;
  readonly surroundings: Surroundings;
  tally: Tally = { explicitSteps: 0, implicitSteps: 0, solverIterations: 0, demotedCells: 0, retries: 0 };
  readonly #reconstruction: Reconstruction;
  readonly #stratification: Stratification | undefined;
  readonly #pilot: Pilot;
  readonly #listen: () => SoundReading;
  #survey: Survey;
  #calmest = Infinity;
  // Made when first needed, since many runs need only one of them.
  #explicit: ExplicitAcoustics | undefined;
  #implicit: ImplicitAcoustics | undefined;
  #demote: (() => number) | undefined;

  constructor(
    readonly flow: Flow,
    pace: Pace,
  ) {
    this.#reconstruction = new Reconstruction(flow);
    this.transport = new Transport(flow, this.#reconstruction);
    this.surroundings = new Surroundings(flow);
    this.#stratification = flow.grid.hasGravity ? new Stratification(flow) : undefined;
    this.#pilot = new Pilot(flow.grid.problem.mesh, pace);
    this.#listen = soundMeter(flow, flow.stateAt, [flow.state]);
    this.#survey = flow.refresh();
  }

  get steps(): number {
    return this.tally.explicitSteps + this.tally.implicitSteps;
  }

  /**
   * Builds what the first step will need, so that a mesh too large for it is refused now. Explicit fluxes are worked
   * out once, which compiles their kernels and maps their memory. Returns a fault in what the boundaries impose, if any.
   */
  prepare(): Fault | undefined {
    const outlook = this.surroundings.look();
    if (outlook.fault) return outlook.fault;
    if (this.#plan(outlook).acoustics === "implicit") this.#implicitAcoustics();
    else this.#explicitFluxes();
    return undefined;
  }

  /**
   * One step towards `until`, sized so that equal steps land on it. After a fault the flow is as it was.
   * `exactPressure` asks an implicit step for a solve tight enough to read the pressure at any Mach number.
   */
  advance(until: number, exactPressure: boolean): Outcome {
    const { flow } = this;
    const outlook = this.surroundings.look();
    if (outlook.fault) return { fault: outlook.fault };
    const soundRate = Math.max(this.#survey.soundRate, outlook.soundRate);
    this.#calmest = Math.min(this.#calmest, soundRate);
    if (this.#calmest < COLLAPSE * soundRate) return { fault: flow.fastestCell() };

    const course = this.#plan(outlook);
    const { acoustics } = course;
    flow.ringing.value = course.ringing;
    const left = until - flow.time.value;
    for (let limit = Math.min(course.dt, Number.isFinite(left) ? Infinity : 1e6 / soundRate); ; this.tally.retries++) {
      const stepsLeft = Math.max(1, Math.ceil(left / limit - 1e-9));
      const dt = Number.isFinite(left) ? left / stepsLeft : limit;
      const setback = this.#attempt(acoustics, dt, exactPressure || stepsLeft === 1);
      if (!setback) {
        flow.time.value = stepsLeft === 1 ? until : flow.time.value + dt;
        this.#pilot.course = limit < course.dt ? { ...course, ceiling: limit } : course;
        return { dt, acoustics };
      }
      limit = dt * setback.shrink;
      const hopeless = limit * soundRate < COLLAPSE || (this.#pilot.pace.cfl > STABLE_CFL && setback.shrink === 0.5);
      if (hopeless) return { fault: setback.fault };
    }
  }

  save(): StepperMemory {
    const calmest = Number.isFinite(this.#calmest) ? this.#calmest : undefined;
    return { tally: { ...this.tally }, course: this.#pilot.course, calmest, implicit: this.#implicit?.save() };
  }

  /** Call once the flow's amounts and time are back. */
  restore({ tally, course, calmest = Infinity, implicit }: StepperMemory): void {
    this.tally = { ...tally };
    this.#pilot.course = course;
    this.#calmest = calmest;
    if (implicit) this.#implicitAcoustics().restore(implicit);
    else this.#implicit?.forget();
    this.#survey = this.flow.refresh();
  }

  #plan(outlook: Outlook): Course {
    this.#stratification?.invalidate();
    return this.#pilot.plan(this.steps, {
      flowRate: Math.max(this.#survey.flowRate, outlook.flowRate),
      soundRate: Math.max(this.#survey.soundRate, outlook.soundRate),
      inflow: outlook.inflow,
      open: this.surroundings.open,
      forced: this.surroundings.varyInTime,
      buoyancyStep: () => BUOYANCY_LIMIT / (this.#stratification?.frequency() ?? 0),
      forcingStep: () => this.surroundings.longestStep(this.#pilot.pace.end),
      listen: () => this.#implicit?.listen() ?? this.#listen(),
    });
  }

  #implicitAcoustics(): ImplicitAcoustics {
    this.#implicit ??= new ImplicitAcoustics(this.#reconstruction, this.transport, this.#stratification);
    return this.#implicit;
  }

  /** Takes the step, or leaves the flow as it was and says how much shorter to try. */
  #attempt(acoustics: Acoustics, dt: number, exactPressure: boolean): { fault: Fault; shrink: number } | undefined {
    const { flow, tally } = this;
    flow.dt.value = dt;
    this.#reconstruction.calibrate(this.#survey);
    let demoted = 0;
    try {
      for (let round = 0; ; round++) {
        const setback = acoustics === "explicit" ? this.#explicitFluxes() : this.#implicitFluxes(exactPressure);
        if (setback) return setback;
        const survey = this.transport.update();
        if (survey.failures === 0) {
          this.#survey = survey;
          break;
        }
        const fault = flow.firstFailure();
        this.#demote ??= demotion(flow);
        const before = demoted;
        demoted = this.#demote();
        flow.amounts.copy(flow.previous);
        flow.refresh();
        if (demoted === before || round === MAX_DEMOTIONS) return { fault, shrink: 0.5 };
      }
    } finally {
      if (demoted > 0) flow.demoted.values.fill(0);
    }
    tally.demotedCells += demoted;
    tally[`${acoustics}Steps`]++;
    if (acoustics === "implicit") this.#implicit?.remember();
    else this.#implicit?.forget();
    return undefined;
  }

  #explicitFluxes(): undefined {
    this.#explicit ??= new ExplicitAcoustics(this.#reconstruction, this.transport);
    this.#explicit.computeFluxes();
  }

  #implicitFluxes(exactPressure: boolean): { fault: Fault; shrink: number } | undefined {
    const { flow } = this;
    const implicit = this.#implicitAcoustics();
    try {
      const { sweepRate, iterations } = implicit.computeFluxes(exactPressure);
      this.tally.solverIterations += iterations;
      // The step was sized for the old speeds; the faces may have turned out faster.
      const excess = (sweepRate * flow.dt.value) / this.#pilot.pace.cfl;
      if (!(excess > 1.6)) return undefined;
      return { fault: flow.fastestCell(), shrink: 1 / excess };
    } catch (error) {
      if (!(error instanceof SolveError)) throw error;
      const position = pointOf(flow.grid.problem.mesh.cells.centroid, implicit.equation.worstRow());
      return { fault: { variable: "p", position, problem: `could not be solved for (${error.message})` }, shrink: 0.5 };
    }
  }
}
