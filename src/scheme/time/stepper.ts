import { once } from "../../base/once.ts";
import type { Stored } from "../../kernel/saved.ts";
import { storedAs } from "../../kernel/saved.ts";
import type { Point } from "../../mesh/mesh.ts";
import type { Fault } from "../grid/fault.ts";
import { Diagnosis } from "./diagnosis.ts";
import type { Integrator, Rejection, Step, StepCounts } from "./integrator.ts";
import type { StepSettings } from "./step-controller.ts";
import { GROWTH, StepController } from "./step-controller.ts";
export type Outcome = Pick<Step, "dt" | "acoustics"> | { readonly fault: Fault };

/** Above this Courant number, a step that fails is the user's to shorten. */
export const STABLE_CFL = 1;
/** A step that has shrunk by this factor during the run has collapsed. */
const COLLAPSE = 1e-5;
/** Retries end at this share of an explicit step. */
const SHORTEST = 1e-4;
/** As an acoustic Courant number, the longest step of a run with no end time. */
const LONGEST = 1e9;

const MEMORY = storedAs<{ counts: Stored; lowestRate: number; plan?: Stored }>({
  counts: "tally",
  lowestRate: "calmest",
  plan: "course",
});
const COUNTS = storedAs<StepCounts>({
  explicitSteps: "explicitSteps",
  implicitSteps: "implicitSteps",
  solverIterations: "solverIterations",
  demotedCells: "demotedCells",
  retries: "retries",
  coldCells: "coldCells",
  withheldEnergy: "withheldEnergy",
});

/** The driver of every method: it sizes a step, falls back to first order where that fails, and then shortens it. */
export class TimeStepper {
  counts: StepCounts = { explicitSteps: 0, implicitSteps: 0, solverIterations: 0, demotedCells: 0, retries: 0 };
  readonly diagnosis = once(() => new Diagnosis(this.integrator.solution));
  /** Of a cell that failed, the last time that the order was lowered. */
  lastFallback: Point | undefined;
  readonly #controller: StepController;
  #lowestRate = Infinity;

  constructor(
    readonly integrator: Integrator,
    readonly settings: StepSettings,
  ) {
    const cfl = integrator.stepShare * settings.cfl;
    this.#controller = new StepController(integrator.solution.grid, { ...settings, cfl });
  }

  get #steps(): number {
    return this.counts.explicitSteps + this.counts.implicitSteps;
  }

  /** Makes ready for the first step. Returns a fault in what the boundaries impose, if any. */
  prepare(): Fault | undefined {
    const { fault, conditions, isFrozen } = this.integrator.estimate(0);
    if (!fault && !isFrozen)
      this.integrator.prepare(conditions ? this.#controller.choose(0, conditions).acoustics : "explicit");
    return fault;
  }

  /** One step towards `until`, sized so that equal steps land on it. After a fault the solution is as it was. */
  advance(until: number, exactPressure: boolean): Outcome {
    const { fault, waveRate, conditions, isFrozen, longestStep } = this.integrator.estimate(this.#steps);
    if (fault) return { fault };
    if (!isFrozen && this.#lowestRate < COLLAPSE * waveRate) return { fault: this.diagnosis().fastestPoint() };
    if (waveRate > 0) this.#lowestRate = Math.min(this.#lowestRate, waveRate);

    const { cfl, maxStep } = this.#controller.stepping;
    const plan = conditions && this.#controller.choose(this.#steps, conditions);
    const { acoustics, minDissipation } = plan ?? { acoustics: isFrozen ? "implicit" : "explicit", minDissipation: 0 };
    const wanted = Math.min(acoustics === "explicit" ? cfl / waveRate : (plan?.dt ?? Infinity), maxStep);
    const endless = until < Infinity ? Infinity : Math.min(LONGEST / waveRate, Number.MAX_VALUE);
    const allowed = Math.min(wanted, endless, longestStep?.(acoustics) ?? Infinity);

    const now = this.integrator.solution.time.value;
    const shortest = SHORTEST * Math.min(allowed, 1 / waveRate, until - now);
    for (let limit = allowed; ; this.counts.retries++) {
      const stepsLeft = until < Infinity ? Math.max(1, Math.ceil((until - now) / limit - 1e-9)) : Infinity;
      const dt = stepsLeft < Infinity ? (until - now) / stepsLeft : limit;
      const end = stepsLeft === 1 ? until : now + dt;
      const step = { acoustics, dt, end, minDissipation, exactPressure: exactPressure || end === until };
      const rejection = this.#attempt(step);
      if (!rejection) {
        this.counts[`${acoustics}Steps`]++;
        this.#controller.last =
          plan && limit < wanted ? { ...plan, ceiling: limit < allowed ? limit : GROWTH * limit } : plan;
        return { dt, acoustics };
      }
      if (rejection.remedy === "estimate") return this.advance(until, exactPressure);
      limit = dt / (rejection.excess ?? 2);
      // Gas that gravity sets moving from rest overshoots a very long step by its square.
      if (limit < shortest && dt > cfl / waveRate) limit = cfl / waveRate;
      const isUsersChoice = this.settings.cfl > STABLE_CFL && rejection.excess === undefined;
      if (isUsersChoice || !(limit >= shortest)) return { fault: rejection.fault ?? this.diagnosis().fastestPoint() };
    }
  }

  save(): Stored {
    const own = { counts: COUNTS.write(this.counts), lowestRate: this.#lowestRate, plan: this.#controller.save() };
    return { ...this.integrator.save(), ...MEMORY.write(own) };
  }

  /** Call once the conserved variables and the time are back. */
  restore(stored: Stored): void {
    const { counts, lowestRate, plan } = MEMORY.read(stored);
    this.counts = COUNTS.read(counts);
    this.#lowestRate = lowestRate;
    this.#controller.restore(plan);
    this.integrator.restore(stored);
  }

  /** Takes the step, or leaves the solution as it was and says why not. No value is clipped, which would break conservation. */
  #attempt(step: Step): Rejection | undefined {
    const { integrator } = this;
    let cells = 0;
    try {
      for (let round = 0; ; round++) {
        const rejection = integrator.take(step, this.counts);
        if (!rejection) {
          this.counts.demotedCells += cells;
          return undefined;
        }
        const before = cells;
        if (rejection.remedy === "first order") {
          cells = this.diagnosis().fallBack();
          if (round === 0) this.lastFallback = this.diagnosis().firstFailure().position;
        }
        const isFinal = cells === before || round === integrator.fallbackRounds;
        const fault = rejection.fault ?? (isFinal && !rejection.excess ? this.diagnosis().firstFailure() : undefined);
        integrator.rollBack();
        if (isFinal) return { ...rejection, fault };
      }
    } finally {
      if (cells > 0) integrator.solution.firstOrder.values.fill(0);
    }
  }
}
