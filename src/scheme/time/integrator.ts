import type { Stored } from "../../kernel/saved.ts";
import type { Fault } from "../grid/fault.ts";
import type { Contribution } from "../system/contribution.ts";
import type { Solution } from "../system/solution.ts";
import type { Acoustics, Conditions } from "./step-controller.ts";
/** Counts since the start of the run. */
export interface StepCounts {
  explicitSteps: number;
  implicitSteps: number;
  solverIterations: number;
  /** Cells redone at first order to stay positive, added up over the steps. */
  demotedCells: number;
  /** Steps taken back and tried again shorter. */
  retries: number;
  /** Once there are any: cells that took their pressure from the entropy, added up over the steps; and the energy now kept out of the pressure. */
  coldCells?: number;
  withheldEnergy?: number;
}

/** What limits the next step. */
export interface Estimate {
  /** In what the boundaries impose, or in the initial state. */
  readonly fault?: Fault;
  /** Times an explicit step, the Courant number of the fastest waves. */
  readonly waveRate: number;
  /** Given if the step controller is to choose the acoustics; otherwise the step is explicit. */
  readonly conditions?: Conditions;
  /** Whether the fluid is held in place, so that its waves set no limit. */
  readonly isFrozen?: boolean;
  longestStep?(acoustics: Acoustics): number;
}

export interface Step {
  readonly acoustics: Acoustics;
  readonly dt: number;
  /** The time that it lands on. */
  readonly end: number;
  /** Whether to solve tightly enough for the pressure to be read at any Mach number. */
  readonly exactPressure: boolean;
  readonly minDissipation: number;
}

/** Why a step cannot stand. With neither a fault nor an excess, it has left a state that is not admissible. */
export interface Rejection {
  readonly fault?: Fault;
  /** The factor by which it was too long. */
  readonly excess?: number;
  /** What to try before a shorter step: first order round the cells that failed, or a new estimate. */
  readonly remedy?: "first order" | "estimate";
}

/** A method's way from one time to the next. The `TimeStepper` decides how far, and what to do if it fails. */
export interface Integrator<U = unknown, Q = unknown, A = unknown> {
  readonly solution: Solution<U, Q, A>;
  readonly contributions: readonly Contribution[];
  /** Its step, as a share of that of second-order finite volumes with the same Courant number on the same cells. */
  readonly stepShare: number;
  /** How many times a step may be retaken with more cells at first order. */
  readonly fallbackRounds: number;
  estimate(stepsTaken: number): Estimate;
  /** Builds what such a step needs, so that a mesh too large for it is refused before the run. */
  prepare(acoustics: Acoustics): void;
  /** After a rejection the state stays as it failed, until `rollBack`. */
  take(step: Step, counts: StepCounts): Rejection | undefined;
  rollBack(): void;
  save(): Stored;
  /** Call once the conserved variables and the time are back. */
  restore(stored: Stored): void;
}
