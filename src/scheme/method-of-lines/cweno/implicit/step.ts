import { linearise } from "../../../../formula/linearise.ts";
import { f, vec } from "../../../../formula/notation.ts";
import type { Scalar, Vector } from "../../../../formula/scalar.ts";
import { dot, minus, plus, scale, sum } from "../../../../formula/tree.ts";
import type { Kernel, Store } from "../../../../kernel/kernel.ts";
import type { Field, Table } from "../../../../kernel/storage.ts";
import type { Conserved, Primitive } from "../../../../physics/model.ts";
import { thermodynamics } from "../../../../physics/thermodynamics.ts";
import type { FluidAuxiliary } from "../../../fluid/system.ts";
import type { Cell } from "../../../grid/cell.ts";
import type { Face } from "../../../grid/face.ts";
import { DIAGONAL, STAGES, WEIGHTS } from "../../../time/imex.ts";
import type { Step, StepCounts } from "../../../time/integrator.ts";
import type { RungeKutta } from "../../integrator.ts";
import type { FluidReconstruction } from "../fluid.ts";
import { Acoustics } from "./acoustics.ts";
import { Links } from "./links.ts";
import { PressureSolver } from "./pressure.ts";

/** A step is given up if a face sweeps this many times its cell, since the flow then sped up beyond its forecast. */
const WILDEST_SWEEP = 3;

/**
 * A semi-implicit Runge-Kutta step (Huang, Xing and Xiong 2022, (3.20) to (3.23)). Its rates are H(U_E, U_I): the explicit
 * amounts give what is carried, and the implicit ones, on which H depends linearly, the faces' speeds and pressures.
 */
export class ImplicitStep {
  readonly links: Links;
  readonly solver: PressureSolver;
  readonly #acoustics: Acoustics;
  /** The implicit amounts less the explicit ones, before the stage's own rate. */
  readonly #lag: Table<Conserved>;
  /** The sources, less the weight that the explicit pressure brings. */
  readonly #buoyancy: Table<Conserved>;
  readonly #fluxes: Field<Conserved>;
  readonly #start: Kernel;
  readonly #predict: Kernel;
  readonly #cross: Kernel<{ sweep: unknown }>;
  /** For each stage: finds its rate, and sets the amounts of the next. */
  readonly #advance: readonly Kernel[];

  constructor(
    readonly reconstruction: FluidReconstruction,
    readonly stages: RungeKutta<Conserved, Primitive, FluidAuxiliary>,
  ) {
    const { grid } = reconstruction.problem;
    const { conserved, loads } = reconstruction.unknowns;
    this.links = new Links(reconstruction);
    this.#acoustics = new Acoustics(reconstruction, this.links);
    this.solver = new PressureSolver(this.#acoustics);
    this.#lag = grid.cellTable(conserved.shape);
    this.#buoyancy = grid.cellTable(conserved.shape);
    this.#fluxes = grid.faceField(conserved.shape);
    const rates = STAGES.slice(1).map(() => grid.cellTable(conserved.shape));
    this.#start = grid.eachCell("update", (cell, store) => {
      store([stages.solution.previous.at(cell), this.#lag.at(cell)], [conserved.at(cell), conserved.shape]);
    });
    this.#predict = grid.eachCell("pressure", (cell, store) => this.#forecast(cell, store));
    const sweep = (face: Face): Scalar =>
      f`abs(${this.links.field.at(face).speed} + ${this.#acoustics.gains.at(face)}) * ${grid.spacing(face).sweep}`;
    this.#cross = grid.eachFace(
      "fluxes",
      (face, store) => {
        store(this.#fluxes.at(face), this.#flux(face, this.#acoustics.innerForce(face)));
        return { sweep: ["max", sweep(face)] };
      },
      (face, store) => {
        const force = this.#acoustics.boundaryForce(face);
        const flux = this.#flux(face, force);
        const still = dot(
          reconstruction.onFaces.weights(face),
          reconstruction.onFaces.at(grid.problem.background.p, face),
        );
        store(this.#fluxes.at(face), flux);
        store(loads.at(face), { massFlow: flux.mass, force: vec`${force} + ${still} * ${face.normal}` });
        return { sweep: ["max", sweep(face)] };
      },
    );
    this.#advance = STAGES.map((_, s) =>
      grid.eachCell("update", (cell, store) => {
        const known = [...rates.slice(0, s).map((table) => table.at(cell)), this.#rate(cell)];
        const change = (weights: readonly number[]): Conserved =>
          scale(
            stages.dt,
            sum(weights, (weight, j) => scale(weight, known[j])),
          );
        const next = STAGES[s + 1];
        store(conserved.at(cell), plus(stages.solution.previous.at(cell), change(next?.explicit ?? WEIGHTS)));
        if (!next) return;
        store(rates[s].at(cell), known[s]);
        store(this.#lag.at(cell), change(next.implicit.map((weight, j) => weight - next.explicit[j])));
      }),
    );
  }

  /** False if a stage fails. It may throw a `SolveError`. */
  take({ dt, end, exactPressure }: Step, counts: StepCounts): boolean {
    const { reconstruction, stages } = this;
    const { time } = reconstruction.unknowns;
    const start = time.value;
    this.links.tau.value = DIAGONAL * dt;
    this.#start();
    for (const [s, { implicit }] of STAGES.entries()) {
      const isLast = s === STAGES.length - 1;
      time.value = isLast ? end : start + dt * implicit.reduce((a, b) => a + b, DIAGONAL);
      reconstruction.run();
      this.links.measure();
      this.#predict();
      this.#acoustics.carryVelocities();
      counts.solverIterations += this.solver.solve(isLast && exactPressure);
      this.#acoustics.press();
      if (!(this.#cross().sweep * dt < WILDEST_SWEEP)) return false;
      stages.addLoads(WEIGHTS[s]);
      this.#advance[s]();
      if (!stages.refresh()) return false;
    }
    return true;
  }

  /** The cell's velocity and pressure at the end of the stage, if no pressure acted. */
  #forecast(cell: Cell, store: Store): void {
    const { reconstruction, links } = this;
    const { inCells, onFaces, unknowns, problem } = reconstruction;
    const { system, conserved } = unknowns;
    const aux = inCells.mean(system.aux, cell);
    const { u, dp } = inCells.average(cell, reconstruction.statesInside(cell));
    const toState = linearise((given) => system.primitive(given, aux), conserved.at(cell));
    // The kinetic energy stays explicit.
    const toPressure = (change: Conserved): Scalar => toState({ ...change, momentum: conserved.shape.momentum }).dp;
    const source = reconstruction.sourceIn(cell);
    const buoyancy = { ...source, momentum: vec`${source.momentum} - ${dp} * ${this.#acoustics.stratification(cell)}` };
    const sweeps = cell.sides.map(({ face, sign }) => f`${sign} * ${onFaces.area(face)} * (1 / ${cell.volume})`);
    const rate = minus(
      buoyancy,
      dot(
        sweeps,
        cell.sides.map(({ face }) => links.field.at(face).flux),
      ),
    );
    const change = plus(this.#lag.at(cell), scale(links.tau, rate));
    const { rho, bulkModulus } = thermodynamics(problem.grid.problem.model, unknowns.state.at(cell), aux.background);
    store(this.#buoyancy.at(cell), buoyancy);
    store(
      this.#acoustics.velocities.at(cell),
      vec`${u} + ${toState(change).u} * (${rho} / max(${rho} + ${change.mass}, ${rho}))`,
    );
    store(this.solver.rows.at(cell), { forecast: f`${dp} + ${toPressure(change)}`, bulkModulus });
    for (const [s, { own, face }] of cell.sides.entries()) {
      store(this.solver.reliefs.at(own), f`${links.tau} * ${sweeps[s]} * ${toPressure(links.field.at(face).carried)}`);
    }
  }

  #flux(face: Face, force: Vector): Conserved {
    const { flux, carried } = this.links.field.at(face);
    const moved = scale(
      this.reconstruction.onFaces.area(face),
      plus(flux, scale(this.#acoustics.gains.at(face), carried)),
    );
    return { ...moved, momentum: plus(moved.momentum, force) };
  }

  #rate(cell: Cell): Conserved {
    const outflow = sum(cell.sides, ({ sign, face }) => scale(sign, this.#fluxes.at(face)));
    const rate = minus(this.#buoyancy.at(cell), scale(f`1 / ${cell.volume}`, outflow));
    return {
      ...rate,
      momentum: vec`${rate.momentum} + ${this.solver.pressure.at(cell)} * ${this.#acoustics.stratification(cell)}`,
    };
  }
}
