import { InputError } from "../../base/errors.ts";
import { f } from "../../formula/notation.ts";
import { type Scalar, ZERO } from "../../formula/scalar.ts";
import type { Fold } from "../../kernel/emit.ts";
import type { Kernel, Store } from "../../kernel/kernel.ts";
import type { StoppingRule } from "../../linear/system.ts";
import { ghostState } from "../closure.ts";
import type { Face } from "../face.ts";
import type { Reconstruction } from "../reconstruction.ts";
import type { Stratification } from "../stratification.ts";
import type { Transport } from "../transport.ts";
import { correct, decelerate, predict } from "./cells.ts";
import { type Crossing, crossBoundary, crossInner } from "./crossings.ts";
import { linkBoundary, linkInner } from "./links.ts";
import { PressureEquation } from "./pressure-equation.ts";
import { describeSpacing, type Spacing } from "./spacing.ts";
import { Workspace } from "./workspace.ts";

/** With no last step to start from, the solve is repeated, so that ill-prepared data leave no bad guess. */
const FIRST_STEP_SOLVES = 4;
/** What a loose solve leaves undone stays in the stored pressure, and the next step makes up for it. */
const LOOSE = 1e-2;
/** A tight solve leaves this share of the pressure's variation. */
const TIGHT = 1e-5;

export interface ImplicitMemory {
  /** Of the last step, or 0 if that was not implicit. */
  readonly dt: number;
  /** Π° and u°. */
  readonly pressure: Float64Array;
  readonly speed: Float64Array;
  readonly solver: Uint8Array;
}

/**
 * The implicit acoustic step: BDF2 in flux form, with one scalar symmetric solve. Its unknowns, the cells' pressure Π
 * and the faces' speed u*, are means over the step. Only the flow's own speed and buoyancy limit that step.
 */
export class ImplicitAcoustics {
  readonly #work: Workspace;
  readonly #equation: PressureEquation;
  readonly #start: Kernel;
  readonly #predict: readonly Kernel[];
  readonly #assemble: Kernel<Record<"stiffness" | "least" | "most" | "dynamic", unknown>>;
  readonly #correct: readonly Kernel[];
  readonly #cross: Kernel<{ sweepRate: unknown }>;
  readonly #last: { dt: number; readonly pressure: Float64Array; readonly speed: Float64Array };

  constructor(
    reconstruction: Reconstruction,
    transport: Transport,
    readonly stratification: Stratification | undefined,
  ) {
    const { flow } = transport;
    const { grid } = flow;
    const work = new Workspace(flow);
    const equation = new PressureEquation(work);
    const uncompressed = grid.cellTable(ZERO);
    const spacings = new Map(
      [...grid.innerFaces, ...grid.boundaryFaces].map((face) => [face, describeSpacing(grid, face)]),
    );
    const spacing = (face: Face): Spacing => spacings.get(face) as Spacing;
    this.#work = work;
    this.#equation = equation;
    this.#last = { dt: 0, pressure: work.pressure.values.slice(), speed: work.speed.values.slice() };
    this.#start = grid.eachCell("half step", (cell, store) => store(work.pressure.at(cell), flow.state.at(cell).dp));

    const decelerationPasses = [
      grid.eachBoundaryFace((face, store) => {
        store(work.drivingAt(face.right.cell), ghostState(flow, face, work.drivingAt, flow.halfTime));
        store(work.forecast.at(face.right.cell).rho, work.forecast.at(face.left.cell).rho);
      }),
      grid.exchange({ cells: [work.forecast, work.buoyancy, work.pressure, work.correction], sides: [work.changes] }),
      grid.eachCell("pressure gradients", (cell, store) => decelerate(work, cell, store)),
      grid.exchange({ cells: [work.deceleration] }),
    ];
    this.#predict = [
      ...reconstruction.passes(work.laggedAt, [flow.state, work.pressure]),
      grid.eachCell("half step", (cell, store) => {
        const slopes = reconstruction.slopes(cell, work.laggedAt);
        store(uncompressed.at(cell), predict(work, cell, slopes, stratification?.gradient.at(cell), store));
      }),
      ...decelerationPasses,
      grid.eachFace(
        "matrix",
        (face, store) => store(work.links.at(face), linkInner(work, face, spacing(face))),
        (face, store) => store(work.links.at(face), linkBoundary(work, face, spacing(face), store)),
      ),
    ];
    this.#assemble = grid.eachCell("matrix", (cell, store) => {
      equation.assemble(cell, uncompressed.at(cell), store);
      const [{ rho, c }, { u, dp }] = [work.forecast.at(cell), work.laggedAt(cell)];
      return {
        stiffness: ["max", f`${rho} * ${c}^2`],
        least: ["min", dp],
        most: ["max", dp],
        dynamic: ["max", f`${rho} * dot(${u}, ${u})`],
      };
    });
    this.#correct = [
      grid.eachCell("correction", (cell, store) => {
        correct(work, cell, equation.solution.at(cell), transport, store);
      }),
      ...decelerationPasses,
    ];
    const carry = (face: Face, { motion, states }: Crossing, store: Store): { sweepRate: [Fold, Scalar] } => {
      store(work.speed.at(face), motion.speed);
      transport.carry(face, motion, states, store);
      return { sweepRate: ["max", f`abs(${motion.speed}) * ${spacing(face).sweep}`] };
    };
    this.#cross = grid.eachFace(
      "fluxes",
      (face, store) => carry(face, crossInner(work, face, spacing(face)), store),
      (face, store) => carry(face, crossBoundary(work, face, spacing(face)), store),
    );
  }

  /** `sweepRate` times the step is the largest share of a cell that passes through one face. May throw a `SolveError`. */
  computeFluxes(exactPressure: boolean): { sweepRate: number; iterations: number } {
    const [work, last] = [this.#work, this.#last];
    const { dt, grid } = work.flow;
    const ratio = last.dt > 0 && grid.problem.order === 2 ? dt.value / last.dt : 0;
    work.omega.value = (1 + ratio) / (1 + 2 * ratio);
    work.pressure.values.set(last.pressure);
    work.speed.values.set(last.speed);
    if (last.dt === 0) this.#start();
    this.stratification?.frequency();

    let iterations = 0;
    for (let solves = last.dt > 0 ? 1 : FIRST_STEP_SOLVES; solves > 0; solves--) {
      for (const pass of this.#predict) pass();
      const { stiffness, least, most, dynamic } = this.#assemble();
      const clean = (TIGHT * Math.max(most - least, dynamic)) / stiffness;
      const stop: StoppingRule =
        exactPressure && solves === 1 ? { relative: 1e-13, absolute: clean } : { relative: LOOSE };
      iterations += grid.team.stopwatch.time("linear solver", () => this.#equation.system.solve(stop)).iterations;
      for (const pass of this.#correct) pass();
    }
    return { sweepRate: this.#cross().sweepRate, iterations };
  }

  /** The step was accepted, and the next will start from it. */
  remember(): void {
    this.#last.dt = this.#work.flow.dt.value;
    this.#last.pressure.set(this.#work.pressure.values);
    this.#last.speed.set(this.#work.speed.values);
  }

  forget(): void {
    this.#last.dt = 0;
  }

  worstRow(): number {
    return this.#equation.worstRow();
  }

  save(): ImplicitMemory {
    const { dt, pressure, speed } = this.#last;
    return { dt, pressure: pressure.slice(), speed: speed.slice(), solver: this.#equation.system.saveState() };
  }

  restore({ dt, pressure, speed, solver }: ImplicitMemory): void {
    if (pressure.length !== this.#last.pressure.length || speed.length !== this.#last.speed.length) {
      throw new InputError("the saved state belongs to another mesh");
    }
    this.#last.dt = dt;
    this.#last.pressure.set(pressure);
    this.#last.speed.set(speed);
    this.#equation.system.restoreState(solver);
  }
}
