import type { Pass } from "../../../../kernel/kernel.ts";
import type { Indexed, Stored } from "../../../../kernel/saved.ts";
import { perCell, perRank, storedAs } from "../../../../kernel/saved.ts";
import { SolveError } from "../../../../linear/outcome.ts";
import type { Conserved, Primitive } from "../../../../physics/model.ts";
import { BALANCES } from "../../../balances/registry.ts";
import { acousticIndicator } from "../../../fluid/acoustic-indicator.ts";
import { Flow } from "../../../fluid/flow.ts";
import { StepEstimator } from "../../../fluid/step-estimator.ts";
import type { FluidAuxiliary } from "../../../fluid/system.ts";
import type { TreatmentType } from "../../../fluid/treatment.ts";
import type { Estimate, Rejection, Step, StepCounts } from "../../../time/integrator.ts";
import { RUNGE_KUTTA } from "../../../time/runge-kutta.ts";
import type { AcousticIndicator, StepSettings } from "../../../time/step-controller.ts";
import { RungeKutta } from "../../integrator.ts";
import type { FluidReconstruction } from "../fluid.ts";
import type { CwenoOperator } from "../operator.ts";
import { ImplicitStep } from "./step.ts";

/** Against an explicit step, an implicit one costs this many times more here than at order 2. */
const RELATIVE_COST = 2;
/** After so many failed solves in a row, as on very skewed cells, `auto` steps explicitly for good. */
const MAX_FAILED_SOLVES = 4;

const MEMORY = storedAs<{ failedSolves?: number; implicit?: Stored }>({ failedSolves: "stalls", implicit: "implicit" });
const SOLVER = storedAs<{ pressure: Indexed; solver: Indexed<Uint8Array> }>({ pressure: "pressure", solver: "solver" });

/** Steps of order 3 whose acoustics may be implicit. The implicit solver is built on first use. */
export class SemiImplicitRungeKutta extends RungeKutta<Conserved, Primitive, FluidAuxiliary> {
  /** Sizing a step needs no high order, so the estimators of order 2 work on this copy of the cells' means. */
  readonly #flow: Flow;
  readonly #copy: Pass;
  readonly #estimator: StepEstimator;
  readonly #indicator: () => AcousticIndicator;
  #implicit: ImplicitStep | undefined;
  /** Solves that have failed in a row. */
  #failedSolves = 0;

  constructor(
    readonly reconstruction: FluidReconstruction,
    operator: CwenoOperator<Conserved, Primitive, FluidAuxiliary>,
    readonly setup: { readonly treatment: TreatmentType; readonly stepping: StepSettings },
  ) {
    super(operator, RUNGE_KUTTA[3]);
    const [{ grid }, { state }] = [reconstruction.problem, this.solution];
    const flow = new Flow(grid, grid.cellField(state.shape), setup.treatment, BALANCES.background());
    this.#flow = flow;
    this.#copy = grid.eachCell("step size", (cell, store) =>
      store(flow.conserved.at(cell), grid.problem.model.conserved(state.at(cell), cell.background)),
    );
    this.#estimator = new StepEstimator(flow, setup.stepping.end);
    this.#indicator = acousticIndicator(flow, () => state.shape, flow.stateAt, [flow.state]);
  }

  override estimate(stepsTaken: number): Estimate {
    const explicit = super.estimate(stepsTaken);
    if (this.#hasGivenUp()) return explicit;
    this.#flow.time.value = this.solution.time.value;
    this.#copy();
    const now = this.#estimator.conditions(this.#flow.refresh(), (wasImplicit) => {
      // After an implicit step, the stored pressure holds the solver's residual.
      const [{ values, width }, solved] = [this.#flow.state, wasImplicit ? this.#implicit?.solver.pressure : undefined];
      solved?.values.forEach((dp, cell) => {
        values[width * cell + width - 1] = dp;
      });
      return this.#indicator();
    });
    return { ...explicit, conditions: { ...now, soundRate: now.soundRate / RELATIVE_COST } };
  }

  override save(): Stored {
    const solver = this.#implicit?.solver;
    const implicit =
      solver &&
      SOLVER.write({ pressure: perCell(solver.pressure.read()), solver: perRank(solver.twoPoint.linear.saveState()) });
    return MEMORY.write({ failedSolves: this.#failedSolves, implicit });
  }

  override restore(stored: Stored): void {
    super.restore(stored);
    const { failedSolves = 0, implicit } = MEMORY.read(stored);
    this.#failedSolves = failedSolves;
    this.#implicit = implicit && this.#implicitStep();
    if (!implicit) return;
    const [{ solver }, saved] = [this.#implicitStep(), SOLVER.read(implicit)];
    solver.pressure.write(saved.pressure.values);
    solver.twoPoint.linear.restoreState(saved.solver.values);
  }

  protected override takeStages(step: Step, counts: StepCounts): Rejection | undefined {
    if (step.acoustics === "explicit") return super.takeStages(step, counts);
    const implicit = this.#implicitStep();
    const before = implicit.solver.pressure.read();
    implicit.linearised.buoyancy.value = this.#estimator.frequency();
    let rejection: Rejection = { remedy: "first order" };
    try {
      if (implicit.take(step, counts)) {
        this.#failedSolves = 0;
        return undefined;
      }
    } catch (error) {
      if (!(error instanceof SolveError)) throw error;
      this.#failedSolves++;
      const problem = "could not be solved for, there or elsewhere; use explicit acoustics, or order 2";
      const fault = { variable: "the pressure", position: implicit.solver.twoPoint.worstPlace(), problem };
      rejection = { fault, remedy: this.#hasGivenUp() ? "estimate" : undefined };
    }
    implicit.solver.pressure.write(before);
    return rejection;
  }

  #hasGivenUp(): boolean {
    return this.#failedSolves >= MAX_FAILED_SOLVES && this.setup.stepping.acoustics === "auto";
  }

  #implicitStep(): ImplicitStep {
    this.#implicit ??= new ImplicitStep(this.reconstruction, this);
    return this.#implicit;
  }
}
