import { f, vec } from "../../formula/notation.ts";
import { type Scalar, ZERO } from "../../formula/scalar.ts";
import { dot, select, sum } from "../../formula/tree.ts";
import { inTurn, type Kernel, type Store } from "../../kernel/kernel.ts";
import type { Index } from "../../kernel/place.ts";
import { atPoint } from "../../kernel/sample.ts";
import { type Indexed, perCell } from "../../kernel/saved.ts";
import type { Field } from "../../kernel/storage.ts";
import { type BedloadLaw, bedWaves } from "../../physics/bedload.ts";
import type { Conserved, Primitive } from "../../physics/model.ts";
import { thermodynamics } from "../../physics/thermodynamics.ts";
import type { Flow } from "../fluid/flow.ts";
import type { Process, TransportedStep } from "../fluid/process.ts";
import type { Cell } from "../grid/cell.ts";
import type { BoundaryFace, Face } from "../grid/face.ts";
import { leastSquares } from "../grid/least-squares.ts";
import { faceChanges, limiterFactors, localBounds } from "../grid/slopes.ts";
import type { Values } from "../system/system.ts";
import type { Acoustics } from "../time/step-controller.ts";
import type { Bed } from "./bed.ts";
import type { WaterTreatment } from "./treatment.ts";

export interface SedimentSetup {
  readonly law: BedloadLaw;
  readonly porosity: number;
  /** Whether the bed and the water each see the other half a step on, or as it was. */
  readonly isCoupled: boolean;
  /** In each cell at the start, if any. */
  readonly deposit?: Float64Array;
}

/** What the water of a cell does to its bed. */
interface Drive {
  /** The volume of bed that moves with a volume of water. */
  readonly load: Scalar;
  /** The speed at which wiggles in the bed must be damped beyond what upwinding does. */
  readonly damping: Scalar;
}

/** The largest Courant number of the waves that the bed adds or speeds up. */
const COURANT = 0.6;

/**
 * The Exner equation (1 - porosity) ∂z/∂t + div q_b = 0, as in Chalons and Del Grosso (2022), (3.10) and (3.11): the
 * bed rides on the faces' own flow of water, with the load of the cell upstream. A lake therefore keeps its bed, and
 * sediment passes only through faces.
 */
export class Sediment implements Process {
  readonly #bed: Bed;
  /** How far each cell's bed has risen since the start, and during the last step. */
  readonly #cells: Field<{ readonly deposit: Scalar; readonly gain: Scalar }>;
  readonly #drives: Field<Drive>;
  /** For each side, the load on the face. */
  readonly #loads: Field<Scalar>;
  readonly #fluxes: Field<Scalar>;
  readonly #rates: Kernel<Record<Acoustics, unknown>>;
  readonly #measure: Kernel<Record<"deposit" | "energy" | "size" | "change", unknown>>;
  readonly #show: () => void;
  #move: (() => void) | undefined;

  constructor(
    readonly flow: Flow,
    readonly setup: SedimentSetup,
  ) {
    const { grid, state } = flow;
    this.#bed = (flow.treatment as WaterTreatment).bed;
    this.#cells = grid.cellField({ deposit: ZERO, gain: ZERO });
    this.#drives = grid.cellField({ load: ZERO, damping: ZERO });
    this.#loads = grid.sideField(ZERO);
    this.#fluxes = grid.faceField(ZERO);
    this.#rates = grid.eachCell("sediment", (cell) => {
      const { surface, bed, advective } = this.#waves(cell, state.at(cell));
      const added = f`2 * ${bed} + ${advective}`;
      return {
        explicit: ["max", f`${cell.inverseWidth} * (${added} + norm(${state.at(cell).u}) + ${surface})`],
        implicit: ["max", f`${cell.inverseWidth} * 2 * ${added}`],
      };
    });
    this.#measure = grid.eachCell("totals", (cell) => {
      const [{ deposit, gain }, h] = [this.#cells.at(cell), state.at(cell).drho];
      return {
        deposit: ["sum", f`${cell.volume} * ${deposit}`],
        energy: ["sum", f`${cell.volume} * ${this.#bed.water.g} * ${h} * ${deposit}`],
        size: ["sum", f`${cell.volume} * ${h}^2`],
        change: ["sum", f`${cell.volume} * ${gain}^2`],
      };
    });
    this.#show = this.#planShowing();
    setup.deposit?.forEach((deposit, cell) => {
      this.#cells.values[2 * cell] = deposit;
    });
    this.#show();
  }

  longestStep(acoustics: Acoustics): number {
    return COURANT / this.#rates()[acoustics];
  }

  follow({ fluxes }: TransportedStep): undefined {
    this.#move ??= this.#planMoving(fluxes);
  }

  accept(): void {
    this.#move?.();
    this.#show();
  }

  fields(cell: Index): Values {
    return { deposit: this.#cells.at(cell).deposit };
  }

  totals(): Record<string, number> {
    const { deposit, energy } = this.#measure();
    return { deposit, energy };
  }

  unsteadiness(): number {
    const { size, change } = this.#measure();
    return change > 0 ? Math.sqrt(change / size) / this.flow.dt.value : 0;
  }

  save(): Indexed {
    return perCell(this.#cells.values.slice(), this.#cells.width);
  }

  restore({ values }: Indexed): void {
    this.#cells.values.set(values);
    this.#show();
  }

  /** No more grains move than water, which keeps the laws finite at a dry front. */
  #load(cell: Cell, state: Primitive): Scalar {
    const { law, porosity } = this.setup;
    const h = thermodynamics(this.flow.grid.problem.model, state, cell.background).rho;
    const speed = f`norm(${state.u})`;
    const bedload = law({ h, speed, at: (formula) => atPoint(formula, cell.position(), 0) });
    return f`${1 / (1 - porosity)} * if(${speed} > 0, min(1, ${bedload} / (${h} * ${speed})), 0)`;
  }

  #waves(cell: Cell, state: Primitive): ReturnType<typeof bedWaves> {
    const { c } = thermodynamics(this.flow.grid.problem.model, state, cell.background);
    return bedWaves(this.#load(cell, state), f`norm(${state.u})`, c);
  }

  #planMoving(water: Field<Conserved>): () => void {
    const { grid, dt } = this.flow;
    const drives = this.#drives;
    return inTurn(
      grid.eachCell("sediment", (cell, store) => store(drives.at(cell), this.#drive(cell))),
      grid.eachBoundaryFace(({ left, right }, store) => store(drives.at(right.cell), drives.at(left.cell))),
      grid.exchange({ cells: [drives] }),
      grid.eachCell("sediment", (cell, store) => this.#reconstruct(cell, store)),
      grid.exchange({ sides: [this.#loads] }),
      grid.eachFace(
        "sediment",
        (face, store) => store(this.#fluxes.at(face), this.#innerFlux(face, water.at(face).mass)),
        (face, store) => store(this.#fluxes.at(face), this.#boundaryFlux(face, water.at(face).mass)),
      ),
      grid.eachCell("sediment", (cell, store) => {
        const gain = f`-${dt} / ${cell.volume} * ${sum(cell.sides, ({ sign, face }) => f`${sign} * ${this.#fluxes.at(face)}`)}`;
        store(this.#cells.at(cell), { deposit: f`${this.#cells.at(cell).deposit} + ${gain}`, gain });
      }),
    );
  }

  #drive(cell: Cell): Drive {
    const { grid, previous, state } = this.flow;
    const [before, after] = [grid.problem.model.primitive(previous.at(cell), cell.background), state.at(cell)];
    const mean = { ...before, drho: f`(${before.drho} + ${after.drho}) / 2`, u: vec`(${before.u} + ${after.u}) / 2` };
    const seen = this.setup.isCoupled ? mean : before;
    // Under supercritical flow the bed's waves run upstream, against the upwinding.
    const { bed, froude } = this.#waves(cell, seen);
    return { load: this.#load(cell, seen), damping: f`2 * ${bed} * max(0, min(1, 4 * ${froude} - 3))` };
  }

  #reconstruct(cell: Cell, store: Store): void {
    const { order, limiter } = this.flow.grid.problem;
    const { load } = this.#drives.at(cell);
    const jumps = cell.sides.map(({ neighbour }) => f`${this.#drives.at(neighbour).load} - ${load}`);
    const [gradient, { above, below }] = [leastSquares(cell, jumps), localBounds(jumps)];
    const linear = cell.sides.map(({ toFace }) => dot(toFace, gradient));
    const flattening = f`max(0, min(1, 2 - ${above} / (${load} + ${below} + 1e-300) / 4))`;
    const kept =
      order === 1
        ? ZERO
        : limiterFactors(cell, limiter, { above, below, ranges: load, sizes: load, flattening }, linear);
    faceChanges(cell, jumps, gradient, kept).forEach((change, s) => {
      store(this.#loads.at(cell.sides[s].own), f`max(0, ${load} + ${change})`);
    });
  }

  #innerFlux({ left, right, area }: Face, water: Scalar): Scalar {
    const load = select(f`${water} > 0`, this.#loads.at(left.side), this.#loads.at(right.side));
    const damping = f`max(${this.#drives.at(left.cell).damping}, ${this.#drives.at(right.cell).damping})`;
    const wiggle = f`${this.#bed.levels.at(right.side)} - ${this.#bed.levels.at(left.side)}`;
    return f`${water} * ${load} - ${area} * ${damping} / 2 * ${wiggle}`;
  }

  /** Unless a boundary says what it supplies, water enters with the load that it can carry. */
  #boundaryFlux({ left, area, boundary, position }: BoundaryFace, water: Scalar): Scalar {
    const supply = boundary.formulas.bedload as Scalar | undefined;
    const entering = supply
      ? f`-${area} * ${atPoint(supply, position, this.flow.halfTime)} * ${1 / (1 - this.setup.porosity)}`
      : f`${water} * ${this.#drives.at(left.cell).load}`;
    return f`if(${water} < 0, ${entering}, ${water} * ${this.#loads.at(left.side)})`;
  }

  /** Hands the deposits to the water. */
  #planShowing(): () => void {
    const { grid } = this.flow;
    const { deposit, lastDeposit } = this.#bed;
    return inTurn(
      grid.eachCell("sediment", (cell, store) => {
        const own = this.#cells.at(cell);
        store(deposit.at(cell), f`${own.deposit} + ${this.setup.isCoupled ? 0.5 : 0} * ${own.gain}`);
        store(lastDeposit.at(cell), own.gain);
      }),
      this.#bed.planSpreading(),
    );
  }
}
