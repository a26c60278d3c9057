import type { Fault } from "../grid/fault.ts";
import type { Conditions } from "../time/step-controller.ts";
import { BoundaryStepLimit } from "./boundary-step-limit.ts";
import type { Flow, Statistics } from "./flow.ts";
import { BUOYANCY_LIMIT, Stratification } from "./stratification.ts";
/** Measures what the step controller needs to know of a flow. */
export class StepEstimator {
  readonly boundaries: BoundaryStepLimit;
  readonly stratification: Stratification | undefined;

  /** The run stops at `end`. */
  constructor(
    flow: Flow,
    readonly end: number,
  ) {
    this.boundaries = new BoundaryStepLimit(flow);
    this.stratification = flow.treatment.hasBuoyancy ? new Stratification(flow) : undefined;
  }

  /** The buoyancy frequency N of the state that `conditions` last saw. */
  frequency(): number {
    return this.stratification?.frequency() ?? 0;
  }

  /** Given the rates in the cells. */
  conditions(
    inside: Pick<Statistics, "flowRate" | "soundRate">,
    indicator: Conditions["indicator"],
  ): Conditions & { fault?: Fault } {
    const outside = this.boundaries.measure();
    this.stratification?.invalidate();
    return {
      ...outside,
      flowRate: Math.max(inside.flowRate, outside.flowRate),
      soundRate: Math.max(inside.soundRate, outside.soundRate),
      open: this.boundaries.open,
      forced: this.boundaries.varyInTime,
      buoyancyStep: () => BUOYANCY_LIMIT / this.frequency(),
      forcingStep: () => this.boundaries.longestStep(this.end),
      indicator,
    };
  }
}
