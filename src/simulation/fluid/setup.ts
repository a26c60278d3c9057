import type { Scalar, Vector } from "../../formula/scalar.ts";
import type { BalanceRequest } from "../../scheme/fluid/balance-choice.ts";
import type { Problem } from "../../scheme/fluid/problem.ts";
import type { ProcessType } from "../../scheme/fluid/process.ts";
import type { TreatmentType } from "../../scheme/fluid/treatment.ts";
import type { Background } from "../../scheme/grid/setup.ts";
import type { SplitTreatment } from "../../scheme/lagrange-projection/treatment.ts";
import type { StepSettings } from "../../scheme/time/step-controller.ts";

/**
 * Each field is a formula or one value a cell, three for the velocity. `drho` and `dp`, departures from the
 * background, may replace `rho` and `p`. A field left out is that of the background.
 */
export interface InitialState {
  readonly rho?: Scalar | Float64Array;
  readonly drho?: Scalar | Float64Array;
  readonly u?: Vector | Float64Array;
  readonly p?: Scalar | Float64Array;
  readonly dp?: Scalar | Float64Array;
}

/** A fluid with a density, a velocity and a pressure, and how to solve for it. */
export interface FluidSetup extends Omit<Problem, "background" | "typical"> {
  /** The one that the scheme holds. */
  readonly background?: Background;
  readonly treatment: TreatmentType<SplitTreatment>;
  readonly balance: BalanceRequest;
  readonly initial: InitialState;
  readonly processes: readonly ProcessType[];
  readonly stepping: StepSettings;
  /** Is told what was chosen. */
  onNote(note: string): void;
}
