import type { Scalar } from "../../formula/scalar.ts";
import type { Field } from "../../kernel/storage.ts";
import { BALANCES } from "../balances/registry.ts";
import type { FluidReconstruction } from "../method-of-lines/cweno/fluid.ts";
import type { Conditions } from "../time/step-controller.ts";
import { acousticIndicator } from "./acoustic-indicator.ts";
import { BoundaryStepLimit } from "./boundary-step-limit.ts";
import { Flow } from "./flow.ts";
import { BUOYANCY_LIMIT, Stratification } from "./stratification.ts";

/** What the pilot asks of a flow. It needs no high order, so a copy of the cells' means is shown to the meters of order 2. */
export class StepEstimator {
  readonly #flow: Flow;
  readonly #copy: () => void;
  readonly #surroundings: BoundaryStepLimit;
  readonly #stratification: Stratification | undefined;
  readonly #listen: Conditions["listen"];

  constructor(readonly reconstruction: FluidReconstruction) {
    const { grid } = reconstruction.problem;
    const { state } = reconstruction.unknowns;
    const flow = new Flow(grid, grid.cellField(state.shape), BALANCES.background());
    this.#flow = flow;
    this.#copy = grid.eachCell("step size", (cell, store) =>
      store(flow.conserved.at(cell), grid.problem.model.conserved(state.at(cell), cell.background)),
    );
    this.#surroundings = new BoundaryStepLimit(flow);
    this.#stratification = grid.background.hasGravity ? new Stratification(flow) : undefined;
    this.#listen = acousticIndicator({ flow, primitiveSource: () => state.shape }, flow.stateAt, [flow.state]);
  }

  /** N, as of the last look. */
  frequency(): number {
    return this.#stratification?.frequency() ?? 0;
  }

  /** After an implicit step its own `pressure` is the one to listen to: the stored one holds the solver's residual. */
  look(end: number, pressure?: Field<Scalar>): Conditions {
    const [flow, surroundings] = [this.#flow, this.#surroundings];
    flow.time.value = this.reconstruction.unknowns.time.value;
    this.#copy();
    this.#stratification?.invalidate();
    const [inside, outside] = [flow.refresh(), surroundings.look()];
    return {
      flowRate: Math.max(inside.flowRate, outside.flowRate),
      soundRate: Math.max(inside.soundRate, outside.soundRate),
      inflow: outside.inflow,
      open: surroundings.open,
      forced: surroundings.varyInTime,
      buoyancyStep: () => BUOYANCY_LIMIT / this.frequency(),
      forcingStep: () => surroundings.longestStep(end),
      listen: () => {
        const { values, width } = flow.state;
        pressure?.values.forEach((dp, cell) => {
          values[width * cell + width - 1] = dp;
        });
        return this.#listen();
      },
    };
  }
}
