import type { Stored } from "../../../../kernel/saved.ts";
import { type Indexed, perCell, perRank } from "../../../../kernel/saved.ts";
import { SolveError } from "../../../../linear/outcome.ts";
import type { Conserved, Primitive } from "../../../../physics/model.ts";
import { StepEstimator } from "../../../fluid/step-estimator.ts";
import type { FluidAuxiliary } from "../../../fluid/system.ts";
import { RUNGE_KUTTA } from "../../../time/runge-kutta.ts";
import { GROWTH, StepController, type StepPlan, type StepSettings } from "../../../time/step-controller.ts";
import type { Outcome } from "../../../time/stepper.ts";
import { type LinesMemory, LinesStepper, type Plan } from "../../integrator.ts";
import type { FluidReconstruction } from "../fluid.ts";
import type { CwenoOperator } from "../operator.ts";
import { ImplicitStep } from "./step.ts";

/** Against an explicit step, an implicit one costs this many times more here than at order 2, which the pilot knows. */
const DEARER = 2;
/** After so many failed solves in a row, as on very skewed cells, `auto` steps explicitly for good. */
const MOST_STALLS = 4;

interface Memory extends LinesMemory {
  readonly course?: Stored;
  readonly stalls?: number;
  /** If an implicit step was ever taken. */
  readonly implicit?: { readonly pressure: Indexed; readonly solver: Indexed<Uint8Array> };
}

/** Steps of order 3 whose acoustics may be implicit. What those need is made when the first is taken. */
export class AcousticStepper extends LinesStepper<Conserved, Primitive, FluidAuxiliary> {
  readonly #controller: StepController;
  readonly #lookout: StepEstimator;
  #implicit: ImplicitStep | undefined;
  #planned: StepPlan | undefined;
  /** Solves that have failed in a row. */
  #stalls = 0;

  constructor(
    operator: CwenoOperator<Conserved, Primitive, FluidAuxiliary>,
    readonly reconstruction: FluidReconstruction,
    stepping: StepSettings,
  ) {
    super(operator, RUNGE_KUTTA[3], stepping);
    this.#controller = new StepController(reconstruction.problem.grid, {
      ...stepping,
      cfl: operator.stepShare * stepping.cfl,
    });
    this.#lookout = new StepEstimator(reconstruction);
  }

  override advance(until: number, exactPressure: boolean): Outcome {
    const outcome = super.advance(until, exactPressure);
    if (!("fault" in outcome) || this.#stalls < MOST_STALLS) return outcome;
    if (this.#hasGivenUp()) return super.advance(until, exactPressure);
    const problem = "could not be solved for, there or elsewhere; use explicit acoustics, or order 2";
    return { fault: { ...outcome.fault, variable: "the pressure", problem } };
  }

  override save(): Memory {
    const solver = this.#implicit?.solver;
    const implicit = solver && {
      pressure: perCell(solver.pressure.values.slice()),
      solver: perRank(solver.twoPoint.linear.saveState()),
    };
    return { ...super.save(), course: this.#controller.save(), stalls: this.#stalls, implicit };
  }

  override restore({ course, stalls = 0, implicit, ...memory }: Memory): void {
    super.restore(memory);
    this.#controller.restore(course);
    this.#stalls = stalls;
    if (!implicit) {
      this.#implicit = undefined;
      return;
    }
    const { solver } = this.#implicitStep();
    solver.pressure.values.set(implicit.pressure.values);
    solver.twoPoint.linear.restoreState(implicit.solver.values);
  }

  protected override plan(explicit: number): Plan {
    if (this.#hasGivenUp()) {
      this.#planned = undefined;
      return super.plan(explicit);
    }
    const wasImplicit = this.#controller.last?.acoustics === "implicit";
    const now = this.#lookout.look(this.stepping.end, wasImplicit ? this.#implicit?.solver.pressure : undefined);
    const { explicitSteps, implicitSteps } = this.tally;
    this.#planned = this.#controller.choose(explicitSteps + implicitSteps, {
      ...now,
      soundRate: now.soundRate / DEARER,
    });
    return this.#planned.acoustics === "implicit" ? this.#planned : super.plan(explicit);
  }

  protected override take(plan: Plan, dt: number, end: number, exactPressure: boolean): boolean {
    const isTaken =
      plan.acoustics === "implicit"
        ? this.#takeImplicit(dt, end, exactPressure)
        : super.take(plan, dt, end, exactPressure);
    const planned = this.#planned;
    if (isTaken) this.#controller.last = planned;
    else this.#planned = planned && { ...planned, ceiling: (GROWTH * dt) / 2 };
    return isTaken;
  }

  #hasGivenUp(): boolean {
    return this.#stalls >= MOST_STALLS && this.stepping.acoustics === "auto";
  }

  #implicitStep(): ImplicitStep {
    this.#implicit ??= new ImplicitStep(this.reconstruction, this.stages);
    return this.#implicit;
  }

  #takeImplicit(dt: number, end: number, exactPressure: boolean): boolean {
    if (this.#hasGivenUp()) return false;
    const step = this.#implicitStep();
    const { pressure } = step.solver;
    const before = pressure.values.slice();
    step.links.buoyancy.value = this.#lookout.frequency();
    step.iterations = 0;
    try {
      if (step.take(dt, end, exactPressure)) {
        this.#stalls = 0;
        return true;
      }
    } catch (error) {
      if (!(error instanceof SolveError)) throw error;
      this.#stalls++;
    } finally {
      this.tally.solverIterations += step.iterations;
    }
    pressure.values.set(before);
    return false;
  }
}
