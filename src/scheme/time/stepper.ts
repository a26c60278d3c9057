// What every method's steps have in common.
import type { Fault } from "../grid/fault.ts";
import type { Acoustics } from "./step-controller.ts";

/** Counts since the start of the run. */
export interface StepCounts {
  explicitSteps: number;
  implicitSteps: number;
  solverIterations: number;
  /** Cells redone at first order to stay positive, added up over the steps. */
  demotedCells: number;
  /** Steps taken back and tried again shorter. */
  retries: number;
}

export const noCounts = (): StepCounts => ({
  explicitSteps: 0,
  implicitSteps: 0,
  solverIterations: 0,
  demotedCells: 0,
  retries: 0,
});

export type Outcome = { readonly dt: number; readonly acoustics: Acoustics } | { readonly fault: Fault };

/** Why a step was taken back: a fault, or a length that was too great by a factor. */
export interface Rejection {
  readonly fault?: Fault;
  readonly excess?: number;
}

/** A step that has shrunk by this factor during the run has collapsed. */
export const COLLAPSE = 1e-5;
/** Above this Courant number, a step that fails is the user's to shorten. */
export const STABLE_CFL = 1;
/** Retries end at this share of the natural step. */
const SHORTEST = 1e-4;

export interface Stride {
  readonly now: number;
  readonly until: number;
  /** The longest step to try, and the one to measure retries against. */
  readonly allowed: number;
  readonly natural: number;
  readonly cfl: number;
}

/** The step that stood, and the bound that it was sized for. */
export interface Taken {
  readonly dt: number;
  readonly limit: number;
}

/** Tries ever shorter steps, each sized so that equal ones land on `until`. Returns the last setback if none stands. */
export function stride(
  { now, until, allowed, natural, cfl }: Stride,
  tally: StepCounts,
  attempt: (dt: number, end: number) => Rejection | undefined,
): Taken | Rejection {
  for (let limit = allowed; ; tally.retries++) {
    const stepsLeft = until < Infinity ? Math.max(1, Math.ceil((until - now) / limit - 1e-9)) : Infinity;
    const dt = stepsLeft < Infinity ? (until - now) / stepsLeft : limit;
    const rejection = attempt(dt, stepsLeft === 1 ? until : now + dt);
    if (!rejection) return { dt, limit };
    limit = dt / (rejection.excess ?? 2);
    const isUsersChoice = cfl > STABLE_CFL && rejection.excess === undefined;
    if (isUsersChoice || !(limit >= SHORTEST * Math.min(natural, allowed))) return rejection;
  }
}
