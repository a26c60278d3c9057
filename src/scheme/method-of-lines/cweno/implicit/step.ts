import { linearise } from "../../../../formula/linearise.ts";
import { f, vec } from "../../../../formula/notation.ts";
import type { Scalar, Vector } from "../../../../formula/scalar.ts";
import { toScalar } from "../../../../formula/scalar.ts";
import { dot, minus, plus, scale } from "../../../../formula/tree.ts";
import type { Kernel, Store } from "../../../../kernel/kernel.ts";
import type { Field, Table } from "../../../../kernel/storage.ts";
import type { Conserved, Primitive } from "../../../../physics/model.ts";
import { thermodynamics } from "../../../../physics/thermodynamics.ts";
import type { FluidAuxiliary } from "../../../fluid/system.ts";
import type { Cell } from "../../../grid/cell.ts";
import type { Face } from "../../../grid/face.ts";
import { DIAGONAL, STAGES, WEIGHTS } from "../../../time/imex.ts";
import type { Step, StepCounts } from "../../../time/integrator.ts";
import { divergence } from "../../divergence.ts";
import type { RungeKutta } from "../../integrator.ts";
import type { FluidReconstruction } from "../fluid.ts";
import { Acoustics } from "./acoustics.ts";
import { LinearisedFluxes } from "./linearised-fluxes.ts";
import { PressureSolver } from "./pressure.ts";

/** A step is rejected above this advective Courant number, since the flow has then sped up beyond its estimate. */
const MAX_COURANT = 3;

/**
 * A semi-implicit Runge-Kutta step (Huang, Xing and Xiong 2022, (3.20) to (3.23)). Its rates are H(U_E, U_I): U_E gives
 * the advected quantities, and U_I, on which H depends linearly, gives the faces' speeds and pressures.
 */
export class ImplicitStep {
  readonly linearised: LinearisedFluxes;
  readonly solver: PressureSolver;
  readonly #acoustics: Acoustics;
  /** U_I - U_E, before the stage's own rate. */
  readonly #offset: Table<Conserved>;
  /** The sources, less the part p ∇β/β that is implicit. */
  readonly #buoyancy: Table<Conserved>;
  readonly #fluxes: Field<Conserved>;
  readonly #start: Kernel;
  readonly #predict: Kernel;
  readonly #computeFluxes: Kernel<{ courant: unknown }>;
  /** For each stage: finds its rate, and sets U_E of the next. */
  readonly #advance: readonly Kernel[];

  constructor(
    readonly reconstruction: FluidReconstruction,
    readonly stages: RungeKutta<Conserved, Primitive, FluidAuxiliary>,
  ) {
    const { onFaces, problem } = reconstruction;
    const { grid } = problem;
    const { conserved, loads } = reconstruction.unknowns;
    this.linearised = new LinearisedFluxes(reconstruction);
    this.#acoustics = new Acoustics(reconstruction, this.linearised);
    this.solver = new PressureSolver(this.#acoustics);
    this.#offset = grid.cellTable(conserved.shape);
    this.#buoyancy = grid.cellTable(conserved.shape);
    this.#fluxes = grid.faceField(conserved.shape);
    const rates = STAGES.slice(1).map(() => grid.cellTable(conserved.shape));
    this.#start = grid.eachCell("update", (cell, store) => {
      store([stages.solution.previous.at(cell), this.#offset.at(cell)], [conserved.at(cell), conserved.shape]);
    });
    this.#predict = grid.eachCell("pressure", (cell, store) => this.#predictCell(cell, store));
    const courant = (face: Face): Scalar =>
      f`abs(${this.linearised.field.at(face).speed} + ${this.#acoustics.du.at(face)}) * ${grid.spacing(face).areaPerVolume}`;
    this.#computeFluxes = grid.eachFace(
      "fluxes",
      (face, store) => {
        store(this.#fluxes.at(face), this.#flux(face, this.#acoustics.innerForce(face)));
        return { courant: ["max", courant(face)] };
      },
      (face, store) => {
        const force = this.#acoustics.boundaryForce(face);
        const flux = this.#flux(face, force);
        const backgroundForce = dot(onFaces.weights(face), onFaces.at(grid.problem.background.p, face));
        store(this.#fluxes.at(face), flux);
        store(loads.at(face), { massFlow: flux.mass, force: vec`${force} + ${backgroundForce} * ${face.normal}` });
        return { courant: ["max", courant(face)] };
      },
    );
    this.#advance = STAGES.map((_, s) =>
      grid.eachCell("update", (cell, store) => {
        const known = [...rates.slice(0, s).map((table) => table.at(cell)), this.#rate(cell)];
        const change = (weights: readonly number[]): Conserved => scale(stages.dt, dot(weights.map(toScalar), known));
        const next = STAGES[s + 1];
        store(conserved.at(cell), plus(stages.solution.previous.at(cell), change(next?.explicit ?? WEIGHTS)));
        if (!next) return;
        store(rates[s].at(cell), known[s]);
        store(this.#offset.at(cell), change(next.implicit.map((weight, j) => weight - next.explicit[j])));
      }),
    );
  }

  /** False if a stage fails. It may throw a `SolveError`. */
  take({ dt, end, exactPressure }: Step, counts: StepCounts): boolean {
    const { reconstruction, stages } = this;
    const { time } = reconstruction.unknowns;
    const start = time.value;
    this.linearised.tau.value = DIAGONAL * dt;
    this.#start();
    for (const [s, { implicit }] of STAGES.entries()) {
      const isLast = s === STAGES.length - 1;
      time.value = isLast ? end : start + dt * implicit.reduce((a, b) => a + b, DIAGONAL);
      reconstruction.run();
      this.linearised.measure();
      this.#predict();
      this.#acoustics.reconstructVelocities();
      counts.solverIterations += this.solver.solve(isLast && exactPressure);
      this.#acoustics.computeForces();
      if (!(this.#computeFluxes().courant * dt < MAX_COURANT)) return false;
      stages.addLoads(WEIGHTS[s]);
      this.#advance[s]();
      if (!stages.refresh()) return false;
    }
    return true;
  }

  /** The cell's velocity and pressure at the end of the stage, if no pressure acted. */
  #predictCell(cell: Cell, store: Store): void {
    const { reconstruction, linearised } = this;
    const { inCells, onFaces, unknowns, problem } = reconstruction;
    const { system, conserved } = unknowns;
    const aux = inCells.mean(system.aux, cell);
    const { u, dp } = inCells.average(cell, reconstruction.statesInside(cell));
    const toState = linearise((given) => system.primitive(given, aux), conserved.at(cell));
    // The kinetic energy stays explicit.
    const toPressure = (change: Conserved): Scalar => toState({ ...change, momentum: conserved.shape.momentum }).dp;
    const source = reconstruction.sourceIn(cell);
    const buoyancy = { ...source, momentum: vec`${source.momentum} - ${dp} * ${this.#acoustics.stratification(cell)}` };
    const aOverV = cell.sides.map(({ face, sign }) => f`${sign} * ${onFaces.area(face)} * (1 / ${cell.volume})`);
    const fluxes = cell.sides.map(({ face }) => linearised.field.at(face).flux);
    const rate = minus(buoyancy, dot(aOverV, fluxes));
    const change = plus(this.#offset.at(cell), scale(linearised.tau, rate));
    const { rho, bulkModulus } = thermodynamics(problem.grid.problem.model, unknowns.state.at(cell), aux.background);
    store(this.#buoyancy.at(cell), buoyancy);
    const velocity = vec`${u} + ${toState(change).u} * (${rho} / max(${rho} + ${change.mass}, ${rho}))`;
    store(this.#acoustics.velocities.at(cell), velocity);
    store(this.solver.rows.at(cell), { predictor: f`${dp} + ${toPressure(change)}`, bulkModulus });
    for (const [s, { own, face }] of cell.sides.entries()) {
      const kappa = toPressure(linearised.field.at(face).advected);
      store(this.solver.kappas.at(own), f`${linearised.tau} * ${aOverV[s]} * ${kappa}`);
    }
  }

  #flux(face: Face, force: Vector): Conserved {
    const { flux, advected } = this.linearised.field.at(face);
    const perArea = plus(flux, scale(this.#acoustics.du.at(face), advected));
    const moved = scale(this.reconstruction.onFaces.area(face), perArea);
    return { ...moved, momentum: plus(moved.momentum, force) };
  }

  #rate(cell: Cell): Conserved {
    const rate = minus(this.#buoyancy.at(cell), divergence(cell, this.#fluxes));
    const weight = scale(this.solver.pressure.at(cell), this.#acoustics.stratification(cell));
    return { ...rate, momentum: plus(rate.momentum, weight) };
  }
}
