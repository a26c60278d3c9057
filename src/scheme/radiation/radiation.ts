import { f } from "../../formula/notation.ts";
import { type Scalar, ZERO } from "../../formula/scalar.ts";
import { scale, zeros } from "../../formula/tree.ts";
import type { Kernel, Reduction } from "../../kernel/kernel.ts";
import type { Index } from "../../kernel/place.ts";
import { ABSENT } from "../../kernel/place.ts";
import type { Stored } from "../../kernel/saved.ts";
import { type Indexed, perCell, perFace, storedAs } from "../../kernel/saved.ts";
import type { Field } from "../../kernel/storage.ts";
import { DARK, type Light } from "../../physics/radiation/m1.ts";
import type { Flow } from "../fluid/flow.ts";
import type { Process, TransportedStep } from "../fluid/process.ts";
import type { Cell } from "../grid/cell.ts";
import type { Fault } from "../grid/fault.ts";
import { inSpace } from "../grid/rotate.ts";
import type { Values } from "../system/system.ts";
import type { Rejection } from "../time/integrator.ts";
import { Equations } from "./equations.ts";
import { Handover, type Trend } from "./handover.ts";
import { Medium } from "./medium.ts";
import { judge, type Stride } from "./pace.ts";
import type { InitialLight, RadiationSetup } from "./setup.ts";

interface Memory {
  readonly light: Indexed;
  readonly trend: Indexed;
  readonly fans: Indexed;
  readonly stride: Stored;
}

const MEMORY = storedAs<Memory>({ light: "light", trend: "trend", fans: "fans", stride: "stride" });
const STRIDE = storedAs<Stride>({ last: "last", next: "next", travelled: "travelled" });

/** The first step, as a share of the time in which light crosses a cell or comes to the gas's temperature. */
const FIRST_STEP = 0.02;
const COURANT = 0.5;
/** The faces of an implicit step lag half a step behind a push, which would amplify the light's sound. This damps it. */
const IMPLICIT_LAG = 0.75;

/** Grey M1 radiation, which follows each step of the flow with an implicit one of its own. */
export class Radiation implements Process {
  readonly changesFlow = true;
  readonly freezesFlow: boolean;
  readonly faceSpeeds: Field<Scalar>;
  readonly #medium: Medium;
  readonly #light: Field<Light>;
  readonly #equations: Equations;
  readonly #handover: Handover;
  readonly #survey: Kernel<Record<"energy" | "quickest" | "pushing", Reduction>>;
  /** As the last step that stood left them. */
  readonly #fans: Float64Array;
  #stride: Stride = { last: 0, next: 0, travelled: [0, 0] };
  #pending = this.#stride;
  /** Below any length at which this step's solve has failed. */
  #ceiling = Infinity;
  #unsteadiness = 0;

  constructor(
    readonly flow: Flow,
    readonly setup: RadiationSetup,
  ) {
    const { grid } = flow;
    this.freezesFlow = setup.frozen;
    this.#light = grid.cellField<Light>({ E: ZERO, G: zeros(grid.problem.mesh.dimension) });
    const { shape } = this.#light;
    const trend = grid.cellTable<Trend>({
      light: shape,
      heat: ZERO,
      force: shape.G.map(() => (setup.frozen ? ABSENT : ZERO)),
    });
    this.#medium = new Medium(flow, setup, this.#light, trend);
    this.faceSpeeds = this.#medium.faceSpeeds;
    this.#equations = new Equations(this.#medium, this.#light);
    this.#handover = new Handover(this.#equations, this.#light, trend);
    this.#fans = this.#equations.tolls.fans.values.slice();
    this.#survey = grid.eachCell("radiation", (cell) => {
      const [{ E }, { opacity }] = [this.#light.at(cell), this.#medium.cells.at(cell)];
      const { temperature, capacity } = this.#medium.absorber(cell, ZERO);
      const hottest = f`max(${temperature}, sqrt(sqrt(${E} / ${setup.a})))`;
      return {
        energy: ["sum", f`${cell.volume} * ${E}`],
        quickest: ["max", f`${cell.inverseWidth} + ${opacity} * (1 + 4 * ${setup.a} * ${hottest}^3 / ${capacity})`],
        pushing: ["max", this.#pushingRate(cell)],
      };
    });
  }

  /** Sets the initial light, and says if the opacity cannot be used. */
  start({ energy, flux }: InitialLight): Fault | undefined {
    const { values, width } = this.#light;
    for (let cell = 0; cell < energy.length; cell++) {
      values[cell * width] = Math.max(energy[cell], DARK);
      for (let a = 0; a < flux.length; a++) values[cell * width + 1 + a] = flux[a][cell] / this.setup.c;
    }
    const fault = this.#medium.look();
    this.#stride = { ...this.#stride, next: FIRST_STEP / (this.setup.c * this.#survey().quickest) };
    return fault;
  }

  longestStep(): number {
    return this.#stride.next;
  }

  follow({ acoustics }: TransportedStep): Rejection | undefined {
    const { time, dt } = this.flow;
    this.#medium.lag.value = acoustics === "implicit" ? IMPLICIT_LAG : 0;
    this.#equations.tolls.fans.values.set(this.#fans);
    const fault = this.#medium.look() ?? this.#equations.solve();
    if (fault) {
      this.#ceiling = dt.value / 2;
      return { fault };
    }
    const progress = this.#handover.run();
    const { stride, excess } = judge(this.#stride, progress, { time: time.value, dt: dt.value, ...this.setup });
    this.#pending = stride;
    this.#unsteadiness = Math.max(...progress.map(({ rate, amount }) => rate / amount));
    return excess > 0 ? { excess } : undefined;
  }

  accept(): void {
    this.#light.values.set(this.#equations.light.values);
    this.#fans.set(this.#equations.tolls.fans.values);
    this.#handover.accept();
    const pushed = this.setup.frozen ? Infinity : COURANT / this.#survey().pushing;
    this.#stride = { ...this.#pending, next: Math.min(this.#pending.next, pushed, this.#ceiling) };
    this.#ceiling = Infinity;
  }

  fields(cell: Index): Values {
    const [{ E, G }, { a, c }] = [this.#light.at(cell), this.setup];
    return { Tr: f`sqrt(sqrt(${E} / ${a}))`, Er: E, Fr: inSpace(this.flow.grid.problem.mesh, scale(c, G)) };
  }

  totals(): Record<string, number> {
    const { energy } = this.#survey();
    return { energy, radiation: energy };
  }

  unsteadiness(): number {
    return this.#unsteadiness;
  }

  save(): Stored {
    const [{ values, width }, { trend }] = [this.#light, this.#handover];
    return MEMORY.write({
      light: perCell(values.slice(0, width * this.flow.grid.problem.mesh.cells.count), width),
      trend: perCell(trend.read(), trend.width),
      fans: perFace(this.#fans.slice(), this.#equations.tolls.fans.width),
      stride: STRIDE.write(this.#stride),
    });
  }

  restore(stored: Stored): void {
    const { light, trend, fans, stride } = MEMORY.read(stored);
    this.#light.values.set(light.values);
    this.#handover.trend.write(trend.values);
    this.#fans.set(fans.values);
    this.#stride = STRIDE.read(stride);
    this.#ceiling = Infinity;
  }

  /** The force is explicit, so steps must follow the sound that trapped light carries. */
  #pushingRate(cell: Cell): Scalar {
    const bulkModulus = this.#medium.bulkModulus(cell, this.#light.at(cell).E, this.#medium.cells.at(cell).opacity);
    return f`sqrt(${bulkModulus} / ${this.#medium.gas(cell).rho}) * ${cell.inverseWidth}`;
  }
}
