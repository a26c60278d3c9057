import { f, vec } from "../../formula/notation.ts";
import { ONE, type Scalar, ZERO } from "../../formula/scalar.ts";
import { dot, each, minus, plus, scale, sum } from "../../formula/tree.ts";
import { inTurn, type Kernel, type Pass, type Store } from "../../kernel/kernel.ts";
import { ABSENT, type Index } from "../../kernel/place.ts";
import { type Indexed, perCell, perFace, perRank, type Stored, storedAs } from "../../kernel/saved.ts";
import { type Field, type Table, Uniform } from "../../kernel/storage.ts";
import { SolveError } from "../../linear/outcome.ts";
import { hasTurningSides } from "../../mesh/periodic/motion.ts";
import { thermodynamics } from "../../physics/thermodynamics.ts";
import type { Flow } from "../fluid/flow.ts";
import type { Process, Supply, TransportedStep } from "../fluid/process.ts";
import type { Cell } from "../grid/cell.ts";
import type { Face } from "../grid/face.ts";
import type { Fault } from "../grid/fault.ts";
import type { Rejection } from "../time/integrator.ts";
import type { Component } from "./corrector.ts";
import { Corrector, EXPLICIT_LIMIT } from "./corrector.ts";
import { type DiffusiveFlux, type LinearisedFlux, linearisedFlux } from "./fluxes.ts";
import { type Coefficients, type DiffusedVariables, Medium } from "./medium.ts";
import { accuracySums, allowedGrowth, type Sums } from "./step-control.ts";

/** The last step's length, and the limit on the next. */
interface StepSizes {
  readonly dt: number;
  readonly maxStep: number;
}

interface Memory extends StepSizes {
  readonly mean: Indexed;
  readonly deferredHeat: Indexed;
  readonly solvers: readonly Indexed<Uint8Array>[];
}

const MEMORY = storedAs<Memory>({
  dt: "dt",
  maxStep: "ceiling",
  mean: "mean",
  deferredHeat: "owed",
  solvers: "solvers",
});

/**
 * Viscosity and heat conduction, by BDF2 in flux form: the mean flux of a step is ω F(new state) + (1 - ω) times the
 * last mean. The flow takes its step with the last mean, so a steady state does not depend on the step. The rest is
 * added afterwards, implicitly if it is stiff.
 */
export class Diffusion implements Process {
  readonly changesFlow = true;
  readonly medium: Medium;
  readonly #mean: Field<DiffusiveFlux>;
  /** Its `flux` is what the step adds to the mean. */
  readonly #estimates: Field<LinearisedFlux>;
  readonly #changes: Field<DiffusedVariables>;
  /**
   * Heat that a step has computed but not yet added. Added at a fixed density, it would swamp the pressure of a
   * slow flow, so a step whose pressure is read leaves it to the next.
   */
  readonly #deferredHeat: Table<Scalar>;
  readonly #newDeferredHeat: Table<Scalar>;
  readonly #defers: Uniform;
  readonly #omega: Uniform;
  readonly #correctors: readonly Corrector[];
  readonly #estimate: () => void;
  readonly #apply: () => Sums;
  readonly #commit: Kernel;
  #step: StepSizes;
  #next: StepSizes;

  constructor(
    readonly flow: Flow,
    coefficients: Coefficients,
  ) {
    const { grid, dt } = flow;
    const medium = new Medium(flow, coefficients);
    const { u, T } = medium.values.shape;
    this.medium = medium;
    this.#mean = grid.faceField({ momentum: u, work: u[0], heat: T });
    this.#estimates = grid.faceField({ flux: this.#mean.shape, coupling: { u, T }, u });
    this.#changes = grid.cellField({ u, T });
    this.#deferredHeat = grid.cellTable(T);
    this.#newDeferredHeat = grid.cellTable(T);
    this.#defers = new Uniform(grid.team.heap);
    this.#omega = new Uniform(grid.team.heap, 1);

    const estimate = (face: Face, store: Store): void => {
      const { flux, coupling, u } = linearisedFlux(medium, face);
      const weighted = scale(this.#omega, { flux: minus(flux, this.#mean.at(face)), coupling });
      store(this.#estimates.at(face), { ...weighted, u });
    };
    this.#estimate = inTurn(medium.renew, grid.eachFace("diffusion", estimate, estimate));
    const component = (pick: (values: DiffusedVariables) => Scalar): Component => ({
      flux: (face) => pick(byVariable(this.#estimates.at(face).flux)),
      coupling: (face) => pick(this.#estimates.at(face).coupling),
      change: (cell) => pick(this.#changes.at(cell)),
    });
    const components = { viscous: u.map((_, axis) => component((v) => v.u[axis])), thermal: [component((v) => v.T)] };
    this.#correctors = (["viscous", "thermal"] as const)
      .filter((kind) => medium.properties.shape.capacity[kind] !== ABSENT)
      .map((kind) => new Corrector(grid, dt, (cell) => medium.properties.at(cell).capacity[kind], components[kind]));
    const correctFlux = (face: Face, store: Store): void => this.#correctFlux(face, store);
    const correctFluxes = inTurn(
      grid.exchange({ cells: [this.#changes] }),
      grid.eachFace("diffusion", correctFlux, correctFlux),
    );
    const update = grid.eachCell("diffusion", (cell, store) => this.#update(cell, store));
    this.#apply = () => {
      correctFluxes();
      return update();
    };
    const commit = (face: Face, store: Store): void =>
      store(this.#mean.at(face), plus(this.#mean.at(face), this.#estimates.at(face).flux));
    this.#commit = grid.eachFace("diffusion", commit, commit);

    this.#estimate();
    this.#commit();
    this.#step = { dt: 0, maxStep: EXPLICIT_LIMIT / Math.max(...this.#correctors.map((c) => c.measure().rate)) };
    this.#next = this.#step;
  }

  longestStep(): number {
    return this.#step.maxStep;
  }

  supply(cell: Cell): Supply {
    const { momentum, work, heat } = inflow(cell, this.#mean);
    return { momentum, energy: f`${work} + ${heat} + ${this.#deferredHeat.at(cell)} / max(${this.flow.dt}, 1e-300)` };
  }

  instantaneousSupply(): { measure: Pass; at(cell: Cell): Supply } {
    const [medium, { grid, time }] = [this.medium, this.flow];
    const fluxes = grid.faceField(this.#mean.shape);
    const storeFlux = (face: Face, store: Store): void => store(fluxes.at(face), linearisedFlux(medium, face).flux);
    const compute = inTurn(medium.renew, grid.eachFace("diffusion", storeFlux, storeFlux));
    const measure = (): void => {
      medium.time.value = time.value;
      compute();
    };
    const at = (cell: Cell): Supply => {
      const { momentum, work, heat } = inflow(cell, fluxes);
      return { momentum, energy: f`${work} + ${heat}` };
    };
    return { measure, at };
  }

  follow({ acoustics, exactPressure }: TransportedStep): Fault | Rejection | undefined {
    const { grid, time, dt } = this.flow;
    const ratio = this.#step.dt > 0 && grid.problem.order === 2 ? dt.value / this.#step.dt : 0;
    this.#omega.value = (1 + ratio) / (1 + 2 * ratio);
    this.#defers.value = Number(acoustics === "implicit" && exactPressure);
    this.medium.time.value = time.value + dt.value;
    this.#estimate();
    const fault = this.medium.findFault();
    if (fault) return fault;
    const rates = this.#correctors.map(({ measure }) => measure().rate);
    try {
      for (const [i, corrector] of this.#correctors.entries()) corrector.correct(rates[i]);
    } catch (error) {
      if (error instanceof SolveError) return { excess: 2 };
      throw error;
    }
    const accurate = dt.value * allowedGrowth(this.#apply(), grid.problem.mesh.dimension);
    const safe = rates.map((rate) => EXPLICIT_LIMIT / rate);
    // The components are solved for one by one, which a periodic side that turns them does not allow.
    const turns = this.medium.coefficients.viscosity && hasTurningSides(grid.problem.mesh);
    this.#next = { dt: dt.value, maxStep: Math.min(Math.max(accurate, Math.min(...safe)), turns ? safe[0] : Infinity) };
    return undefined;
  }

  accept(): void {
    this.#commit();
    this.#deferredHeat.copy(this.#newDeferredHeat);
    this.#step = this.#next;
  }

  force(face: number): ArrayLike<number> {
    const { values, width, shape } = this.#mean;
    return this.medium.coefficients.viscosity
      ? values.subarray(face * width, face * width + shape.momentum.length)
      : [];
  }

  heat(face: number): number {
    const { values, width } = this.#mean;
    return this.medium.coefficients.conductivity ? values[(face + 1) * width - 1] : 0;
  }

  save(): Stored {
    const mean = perFace(this.#mean.values.slice(), this.#mean.width);
    const solvers = this.#correctors.map((corrector) => perRank(corrector.save()));
    return MEMORY.write({
      ...this.#step,
      mean,
      deferredHeat: perCell(this.#deferredHeat.read(), this.#deferredHeat.width),
      solvers,
    });
  }

  restore(stored: Stored): void {
    const { mean, deferredHeat, solvers, ...step } = MEMORY.read(stored);
    this.#step = step;
    this.#mean.values.set(mean.values);
    this.#deferredHeat.write(deferredHeat.values);
    for (const [i, corrector] of this.#correctors.entries()) corrector.restore(solvers[i].values);
  }

  /** Adds the flux that the implicit changes drive. Those in the ghosts of physical boundaries are zero. */
  #correctFlux(face: Face, store: Store): void {
    const { flux, coupling, u } = this.#estimates.at(face);
    const fall = minus(this.#changes.at(face.left.cell), this.#changes.at(face.right.cell));
    const { u: momentum, T: heat } = each([coupling, fall], (a, b) => f`${a} * ${b}`);
    store(flux, plus(flux, { momentum, work: dot(u, momentum), heat }));
  }

  #update(cell: Cell, store: Store): ReturnType<typeof accuracySums> {
    const { conserved, state, dt, grid } = this.flow;
    const rates = inflow(cell, { at: (face) => this.#estimates.at(face).flux });
    const { momentum, work, heat } = scale(dt, rates);
    const energy = f`${work} + (1 - ${this.#defers}) * ${heat}`;
    store(conserved.at(cell), plus(conserved.at(cell), { mass: ZERO, momentum, energy }));
    store(this.#newDeferredHeat.at(cell), f`${this.#defers} * ${heat}`);
    // That of a quantity which does not diffuse is absent.
    const capacity = each([this.medium.properties.at(cell).capacity], (value) => (value === ABSENT ? ONE : value));
    return accuracySums({
      volume: cell.volume,
      value: this.medium.values.at(cell),
      correction: { u: vec`${momentum} / ${capacity.viscous}`, T: f`${heat} / ${capacity.thermal}` },
      c: thermodynamics(grid.problem.model, state.at(cell), cell.background).c,
      heatingRate: f`${inflow(cell, this.#mean).heat} / ${capacity.thermal}`,
    });
  }
}

const byVariable = ({ momentum, heat }: DiffusiveFlux): DiffusedVariables => ({ u: momentum, T: heat });

/** Per volume. */
function inflow(cell: Cell, fluxes: { at(face: Index): DiffusiveFlux }): DiffusiveFlux {
  const outflow = sum(cell.sides, ({ sign, face }) => scale(sign, fluxes.at(face)));
  return scale(f`-1 / ${cell.volume}`, outflow);
}
