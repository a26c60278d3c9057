import type { Pass } from "../../kernel/kernel.ts";
import type { Indexed, Stored } from "../../kernel/saved.ts";
import { storedAs } from "../../kernel/saved.ts";
import { SolveError } from "../../linear/outcome.ts";
import type { Conserved, Primitive } from "../../physics/model.ts";
import { waterOf } from "../../physics/water.ts";
import { acousticIndicator } from "../fluid/acoustic-indicator.ts";
import { holdsVacuum, type Statistics } from "../fluid/flow.ts";
import type { Process } from "../fluid/process.ts";
import { Reconstruction } from "../fluid/reconstruction.ts";
import { StepEstimator } from "../fluid/step-estimator.ts";
import { BUOYANCY_LIMIT } from "../fluid/stratification.ts";
import type { FluidAuxiliary } from "../fluid/system.ts";
import { backgroundContrast } from "../fluid/unresolved-cells.ts";
import { fluidUnsteadiness } from "../fluid/unsteadiness.ts";
import type { Contribution } from "../system/contribution.ts";
import { Diagnosis } from "../time/diagnosis.ts";
import type { Estimate, Integrator, Rejection, Step, StepCounts } from "../time/integrator.ts";
import type { AcousticIndicator, Acoustics, StepSettings } from "../time/step-controller.ts";
import { DualEnergy } from "./dual-energy.ts";
import { ExplicitAcoustics } from "./explicit.ts";
import { ImplicitAcoustics } from "./implicit/implicit.ts";
import { ThinGasAcoustics } from "./thin-gas.ts";
import { Transport } from "./transport.ts";
import type { SplitFlow } from "./treatment.ts";
import { TwoStep } from "./two-step/two-step.ts";
import { WithheldEnergy } from "./withheld-energy.ts";

interface Memory {
  /** Of the last step. */
  readonly dt: number;
  readonly implicit?: Stored;
  readonly withheld?: Indexed;
  readonly processes: readonly unknown[];
}

const MEMORY = storedAs<Memory>({ dt: "dt", implicit: "implicit", withheld: "withheldEnergy", processes: "processes" });

/** An implicit step stands if its faces exceed the Courant number by no more than this factor. */
const TOLERABLE_EXCESS = 1.6;
/** Departures in density that span less than this share of a typical one count as even. */
const EVEN_DENSITY = 0.5;

const COLD_GAS_NOTE =
  "some gas is so cold or thin that it takes its pressure from its entropy, except in shocks. The total energy is still conserved, " +
  "but a part of it, tally.withheldEnergy in the summary, is in neither the pressure nor the velocity";

/** A step of the Lagrange-projection scheme: acoustics, transport, and the processes that follow. */
export class LagrangeProjection implements Integrator<Conserved, Primitive, FluidAuxiliary> {
  readonly stepShare = 1;
  readonly fallbackRounds = 3;
  readonly contributions: readonly Contribution[];
  readonly #estimator: StepEstimator;
  readonly #reconstruction: Reconstruction;
  readonly #transport: Transport;
  readonly #indicator: () => AcousticIndicator;
  readonly #isFrozen: boolean;
  readonly #isBackgroundSteep: boolean;
  /** Takes the place of both acoustic steps below. */
  readonly #twoStep: TwoStep | undefined;
  // Made when first needed, since many runs need only one of them.
  #explicit: ExplicitAcoustics | TwoStep | undefined;
  #implicit: ImplicitAcoustics | undefined;
  #thinGas: ThinGasAcoustics | undefined;
  #withheld: WithheldEnergy | undefined;
  #dualEnergy: DualEnergy | undefined;
  #limitOutflows: Pass | undefined;
  #hasNotedColdGas = false;
  /** Of the state that the last step left. */
  #statistics: Statistics;
  /** Whether the step under way has changed the conserved variables. */
  #isUpdated = false;

  constructor(
    readonly solution: SplitFlow,
    readonly stepping: StepSettings,
    readonly processes: readonly Process[],
    readonly onNote: (note: string) => void,
  ) {
    const flow = solution;
    this.#estimator = new StepEstimator(flow, stepping.end);
    this.#reconstruction = new Reconstruction(flow);
    this.#transport = new Transport(flow, this.#reconstruction, processes);
    this.#indicator = acousticIndicator(flow, this.#transport.primitiveSource, flow.stateAt, [flow.state]);
    this.#isFrozen = processes.some(({ freezesFlow }) => freezesFlow);
    if (flow.grid.problem.flux.isTwoStep)
      this.#twoStep = new TwoStep(this.#transport, stepping.acoustics === "implicit");
    this.#isBackgroundSteep = backgroundContrast(flow.grid) > 1;
    this.#statistics = flow.refresh();
    this.contributions = [
      this.#transport,
      { unsteadiness: fluidUnsteadiness(flow), totals: () => ({ energy: this.#withheld?.total ?? 0 }) },
      ...processes,
    ];
  }

  estimate(stepsTaken: number): Estimate {
    const [{ hydrostatic, grid }, estimator, isFrozen] = [this.solution, this.#estimator, this.#isFrozen];
    const { flowRate, vectorRate, soundRate, leastDensity, mostDensity } = this.#statistics;
    hydrostatic.renew(leastDensity);
    const isEven = mostDensity - leastDensity < EVEN_DENSITY * grid.problem.typical.rho;
    const now = estimator.conditions(
      { flowRate: isEven ? vectorRate : flowRate, soundRate },
      () => this.#implicit?.indicator() ?? this.#indicator(),
    );
    const { sound = 0, cutoff = 0 } = this.#twoStep?.rates() ?? {};
    const waveRate = Math.max(now.soundRate, sound);
    const buoyancyStep = (): number =>
      stepsTaken > 0 && this.#staysAtRest() ? Infinity : Math.min(BUOYANCY_LIMIT / cutoff, now.buoyancyStep());
    // Empty cells have no waves to keep a step from missing what the boundaries let in.
    const followsBoundaries = isFrozen || grid.problem.model.mayBeEmpty;
    const longestStep = (acoustics: Acoustics): number =>
      Math.min(
        followsBoundaries ? now.forcingStep() : Infinity,
        ...this.processes.map((process) => process.longestStep?.(acoustics) ?? Infinity),
      );
    const conditions = isFrozen ? undefined : { ...now, soundRate: waveRate, buoyancyStep };
    return { fault: now.fault, waveRate, conditions, isFrozen, longestStep };
  }

  prepare(acoustics: Acoustics): void {
    if (acoustics === "explicit") this.#explicitFluxes();
    else if (!this.#twoStep) this.#implicitAcoustics();
  }

  take(step: Step, counts: StepCounts): Rejection | undefined {
    const flow = this.solution;
    flow.dt.value = step.dt;
    flow.minDissipation.value = step.minDissipation;
    this.#isUpdated = false;
    if (this.#isFrozen) {
      flow.previous.copy(flow.conserved);
      return this.#follow(step, this.#statistics);
    }
    this.#reconstruction.calibrate(this.#statistics);
    if (flow.grid.background.isUnsteady) {
      flow.movingBackground?.moveTo(flow.time.value + step.dt / 2);
      flow.hydrostatic.renew();
      flow.movingBackground?.measure();
    }
    const rejection = step.acoustics === "explicit" ? this.#explicitFluxes() : this.#implicitFluxes(step, counts);
    if (rejection) return rejection;
    flow.movingBackground?.moveTo(step.end);
    const dualEnergy = step.acoustics === "explicit" ? this.#neededDualEnergy() : undefined;
    dualEnergy?.predict(this.#statistics);
    const updated = this.#update();
    const { cells, ...statistics } = dualEnergy?.correct() ?? { ...updated, cells: 0 };
    if (statistics.failures > 0) return { remedy: "first order" };
    const objection = this.#follow(step, statistics);
    if (!objection && dualEnergy) this.#acceptColdGas(dualEnergy, cells, counts);
    return objection;
  }

  rollBack(): void {
    const flow = this.solution;
    if (this.#isUpdated) flow.conserved.copy(flow.previous);
    flow.movingBackground?.moveTo(flow.time.value);
    flow.refresh();
  }

  save(): Stored {
    const processes = this.processes.map((process) => process.save());
    return MEMORY.write({
      dt: this.solution.dt.value,
      implicit: this.#implicit?.save(),
      withheld: this.#withheld?.save(),
      processes,
    });
  }

  restore(stored: Stored): void {
    const [flow, { dt, implicit, withheld, processes }] = [this.solution, MEMORY.read(stored)];
    flow.dt.value = dt;
    if (implicit) this.#implicitAcoustics().restore(implicit);
    else this.#implicit?.forget();
    (withheld ? this.#withheldEnergy() : this.#withheld)?.restore(withheld);
    for (const [i, process] of this.processes.entries()) process.restore(processes[i]);
    flow.grid.background.moveTo(flow.time.value);
    this.#statistics = flow.refresh();
  }

  #explicitFluxes(): undefined {
    if (this.#isThinOrCold()) {
      this.#thinGas ??= new ThinGasAcoustics(this.#reconstruction, this.#transport);
      this.#thinGas.computeFluxes();
    } else {
      this.#explicit ??= this.#twoStep ?? new ExplicitAcoustics(this.#reconstruction, this.#transport);
      this.#explicit.computeFluxes();
    }
  }

  /** Whether any cell may be unresolved, need its entropy, or have energy to take back. */
  #isThinOrCold(): boolean {
    if (this.#twoStep || this.solution.grid.problem.model.mayBeEmpty) return false;
    if (this.#withheld?.isHeld) return true;
    return this.#isBackgroundSteep || this.#statistics.coldness > 0 || holdsVacuum(this.#statistics);
  }

  /** After explicit fluxes, if the step needs it. */
  #neededDualEnergy(): DualEnergy | undefined {
    const [{ problem, background }, acoustics] = [this.solution.grid, this.#thinGas];
    if (!problem.dualEnergy || !problem.model.keepsEnergy || background.isUnsteady) return undefined;
    if (!acoustics || !this.#isThinOrCold()) return undefined;
    this.#dualEnergy ??= new DualEnergy(acoustics, this.#withheldEnergy());
    return this.#dualEnergy;
  }

  #withheldEnergy(): WithheldEnergy {
    this.#withheld ??= new WithheldEnergy(this.#transport);
    return this.#withheld;
  }

  #acceptColdGas({ withheld }: DualEnergy, cells: number, counts: StepCounts): void {
    withheld.accept();
    if (cells === 0 && !counts.coldCells) return;
    counts.coldCells = (counts.coldCells ?? 0) + cells;
    counts.withheldEnergy = withheld.total;
    if (!this.#hasNotedColdGas) this.onNote(COLD_GAS_NOTE);
    this.#hasNotedColdGas = true;
  }

  #implicitAcoustics(): ImplicitAcoustics {
    this.#implicit ??= new ImplicitAcoustics(this.#reconstruction, this.#transport, this.#estimator.stratification);
    return this.#implicit;
  }

  #implicitFluxes({ dt, exactPressure }: Step, counts: StepCounts): Rejection | undefined {
    const implicit = this.#twoStep ?? this.#implicitAcoustics();
    try {
      const { advectionRate, iterations } = implicit.computeFluxes(exactPressure);
      counts.solverIterations += iterations;
      // The step was sized for the old speeds; the faces may have turned out faster.
      const excess = (advectionRate * dt) / this.stepping.cfl;
      return excess > TOLERABLE_EXCESS ? { excess } : undefined;
    } catch (error) {
      if (!(error instanceof SolveError)) throw error;
      const position =
        this.#implicit?.equation.system.worstPlace() ?? new Diagnosis(this.solution).fastestPoint().position;
      const variable = waterOf(this.solution.grid.problem.model) ? "h" : "p";
      return { fault: { variable, position, problem: `could not be solved for (${error.message})` } };
    }
  }

  /** Applies the fluxes, and again with less if they would take more from a cell than it holds and can be limited. */
  #update(): Statistics {
    const [statistics, rules] = [this.#transport.update(), this.solution.treatment.update];
    this.#isUpdated = true;
    if (statistics.failures === 0 || !rules) return statistics;
    this.rollBack();
    this.#limitOutflows ??= rules.outflowLimiter(this.#transport);
    this.#limitOutflows();
    return this.#transport.update();
  }

  /** Lets the processes follow the transported flow, and accepts the step if none objects. */
  #follow({ acoustics, end, exactPressure }: Step, transported: Statistics): Rejection | undefined {
    let statistics = transported;
    this.#isUpdated = true;
    for (const process of this.processes) {
      const rejection = process.follow?.({ acoustics, exactPressure, fluxes: this.#transport.fluxes });
      if (rejection) return "problem" in rejection ? { fault: rejection } : rejection;
      if (process.changesFlow) statistics = this.solution.refresh();
      if (statistics.failures > 0) return {};
    }
    this.#statistics = statistics;
    for (const process of this.processes) process.accept?.();
    if (acoustics === "implicit") this.#implicit?.remember();
    else this.#implicit?.forget();
    this.solution.time.value = end;
    return undefined;
  }

  /** Whether steps leave every departure exactly zero, so that buoyancy has nothing to act on. */
  #staysAtRest(): boolean {
    const { movingBackground, system } = this.solution;
    const isDriven =
      movingBackground || system.source || this.#estimator.boundaries.varyInTime || this.processes.length > 0;
    return !isDriven && Object.entries(this.#statistics).every(([name, x]) => !/^(least|most)/.test(name) || x === 0);
  }
}
