import { f } from "../../formula/notation.ts";
import { type Scalar, ZERO } from "../../formula/scalar.ts";
import { scale, zeros } from "../../formula/tree.ts";
import type { Kernel, Reduction } from "../../kernel/kernel.ts";
import { ABSENT, type Index } from "../../kernel/place.ts";
import { type Indexed, perCell, perFace, type Stored, storedAs } from "../../kernel/saved.ts";
import type { Field } from "../../kernel/storage.ts";
import { E_FLOOR, type Moments } from "../../physics/radiation/m1.ts";
import type { Flow } from "../fluid/flow.ts";
import type { Process, TransportedStep } from "../fluid/process.ts";
import type { Fault } from "../grid/fault.ts";
import { inSpace } from "../grid/rotate.ts";
import type { Values } from "../system/system.ts";
import type { Rejection } from "../time/integrator.ts";
import { BackwardEuler } from "./backward-euler.ts";
import { MatterCoupling, type Rates } from "./matter-coupling.ts";
import { Medium } from "./medium.ts";
import type { InitialMoments, RadiationSetup } from "./setup.ts";
import { controlStep, type StepHistory } from "./step-control.ts";

type Memory = Record<"moments" | "lastRates" | "speeds", Indexed> & { readonly history: Stored };

const MEMORY = storedAs<Memory>({ moments: "light", lastRates: "trend", speeds: "fans", history: "stride" });
const HISTORY = storedAs<StepHistory>({ last: "last", next: "next", variation: "travelled" });

/** The first step, as a fraction of the time in which light crosses a cell or comes to the gas's temperature. */
const FIRST_STEP = 0.02;
const COURANT = 0.5;
/** Implicit face speeds lag half a step behind a force, which would amplify radiation-acoustic waves. */
const IMPLICIT_LAG = 0.75;

/** Grey M1 radiation, which follows each step of the flow with an implicit one of its own. */
export class Radiation implements Process {
  readonly changesFlow = true;
  readonly freezesFlow: boolean;
  readonly faceSpeeds: Field<Scalar>;
  readonly #medium: Medium;
  readonly #moments: Field<Moments>;
  readonly #solver: BackwardEuler;
  readonly #coupling: MatterCoupling;
  readonly #measure: Kernel<Record<"energy" | "fastestRate" | "acousticRate", Reduction>>;
  /** The signal speeds after the last accepted step. */
  readonly #speeds: Float64Array;
  #history: StepHistory = { last: 0, next: 0, variation: [0, 0] };
  #pending = this.#history;
  /** Below any length at which this step's solve has failed. */
  #maxStep = Infinity;
  #unsteadiness = 0;

  constructor(
    readonly flow: Flow,
    readonly setup: RadiationSetup,
  ) {
    const { grid } = flow;
    this.freezesFlow = setup.frozen;
    this.#moments = grid.cellField<Moments>({ E: ZERO, G: zeros(grid.problem.mesh.dimension) });
    const { shape } = this.#moments;
    const force = shape.G.map(() => (setup.frozen ? ABSENT : ZERO));
    const lastRates = grid.cellTable<Rates>({ moments: shape, heat: ZERO, force });
    this.#medium = new Medium(flow, setup, this.#moments, lastRates);
    this.faceSpeeds = this.#medium.faceSpeeds;
    this.#solver = new BackwardEuler(this.#medium, this.#moments);
    this.#coupling = new MatterCoupling(this.#solver, this.#moments, lastRates);
    this.#speeds = this.#solver.fluxes.speeds.values.slice();
    this.#measure = grid.eachCell("radiation", (cell) => {
      const [{ E }, { opacity }] = [this.#moments.at(cell), this.#medium.cells.at(cell)];
      const { temperature, capacity } = this.#medium.absorber(cell, ZERO);
      const bulkModulus = this.#medium.bulkModulus(cell, E, opacity);
      const hottest = f`max(${temperature}, sqrt(sqrt(${E} / ${setup.a})))`;
      return {
        energy: ["sum", f`${cell.volume} * ${E}`],
        fastestRate: ["max", f`${cell.inverseWidth} + ${opacity} * (1 + 4 * ${setup.a} * ${hottest}^3 / ${capacity})`],
        // The force is explicit, so steps must follow the sound waves that radiation pressure drives.
        acousticRate: ["max", f`sqrt(${bulkModulus} / ${this.#medium.gas(cell).rho}) * ${cell.inverseWidth}`],
      };
    });
  }

  /** Sets the initial radiation, and says if the opacity cannot be used. */
  start({ energy, flux }: InitialMoments): Fault | undefined {
    const { values, width } = this.#moments;
    for (let cell = 0; cell < energy.length; cell++) {
      values[cell * width] = Math.max(energy[cell], E_FLOOR);
      for (let a = 0; a < flux.length; a++) values[cell * width + 1 + a] = flux[a][cell] / this.setup.c;
    }
    const fault = this.#medium.update();
    this.#history = { ...this.#history, next: FIRST_STEP / (this.setup.c * this.#measure().fastestRate) };
    return fault;
  }

  longestStep(): number {
    return this.#history.next;
  }

  follow({ acoustics }: TransportedStep): Rejection | undefined {
    const { time, dt } = this.flow;
    this.#medium.lag.value = acoustics === "implicit" ? IMPLICIT_LAG : 0;
    this.#solver.fluxes.speeds.values.set(this.#speeds);
    const fault = this.#medium.update() ?? this.#solver.solve();
    if (fault) {
      this.#maxStep = dt.value / 2;
      return { fault };
    }
    const integrals = this.#coupling.run();
    const { history, excess } = controlStep(this.#history, integrals, {
      time: time.value,
      dt: dt.value,
      ...this.setup,
    });
    this.#pending = history;
    this.#unsteadiness = Math.max(...integrals.map(({ rate, total }) => rate / total));
    return excess > 0 ? { excess } : undefined;
  }

  accept(): void {
    this.#moments.values.set(this.#solver.moments.values);
    this.#speeds.set(this.#solver.fluxes.speeds.values);
    this.#coupling.accept();
    const acousticLimit = this.setup.frozen ? Infinity : COURANT / this.#measure().acousticRate;
    this.#history = { ...this.#pending, next: Math.min(this.#pending.next, acousticLimit, this.#maxStep) };
    this.#maxStep = Infinity;
  }

  fields(cell: Index): Values {
    const [{ E, G }, { a, c }] = [this.#moments.at(cell), this.setup];
    return { Tr: f`sqrt(sqrt(${E} / ${a}))`, Er: E, Fr: inSpace(this.flow.grid.problem.mesh, scale(c, G)) };
  }

  totals(): Record<string, number> {
    const { energy } = this.#measure();
    return { energy, radiation: energy };
  }

  unsteadiness(): number {
    return this.#unsteadiness;
  }

  save(): Stored {
    const [{ values, width }, { lastRates }] = [this.#moments, this.#coupling];
    return MEMORY.write({
      moments: perCell(values.slice(0, width * this.flow.grid.problem.mesh.cells.count), width),
      lastRates: perCell(lastRates.read(), lastRates.width),
      speeds: perFace(this.#speeds.slice(), this.#solver.fluxes.speeds.width),
      history: HISTORY.write(this.#history),
    });
  }

  restore(stored: Stored): void {
    const { moments, lastRates, speeds, history } = MEMORY.read(stored);
    this.#moments.values.set(moments.values);
    this.#coupling.lastRates.write(lastRates.values);
    this.#speeds.set(speeds.values);
    this.#history = HISTORY.read(history);
    this.#maxStep = Infinity;
  }
}
