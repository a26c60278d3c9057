import { f, vec } from "../../formula/notation.ts";
import { type Scalar, ZERO } from "../../formula/scalar.ts";
import { dot, select, sum } from "../../formula/tree.ts";
import { inTurn, type Kernel, type Store } from "../../kernel/kernel.ts";
import type { Index } from "../../kernel/place.ts";
import { atPoint } from "../../kernel/sample.ts";
import { type Indexed, perCell } from "../../kernel/saved.ts";
import type { Field } from "../../kernel/storage.ts";
import type { BedWaves } from "../../physics/bedload.ts";
import { type BedloadLaw, bedWaves } from "../../physics/bedload.ts";
import type { Conserved, Primitive } from "../../physics/model.ts";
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

/** The bed load that a cell's water carries. */
interface Bedload {
  /** The volume of bed that moves with a volume of water. */
  readonly load: Scalar;
  /** The speed at which oscillations of the bed must be damped beyond what upwinding does. */
  readonly damping: Scalar;
}

/** The largest Courant number of the waves that the bed adds or speeds up. */
const COURANT = 0.6;

/**
 * The Exner equation (1 - porosity) ∂z/∂t + div q_b = 0, as in Chalons and Del Grosso (2022), (3.10) and (3.11): the
 * bed flux is the face's mass flux times the upwind q_b/(h |u|). So a lake at rest keeps its bed, and sediment is
 * conserved.
 */
export class Sediment implements Process {
  readonly #bed: Bed;
  /** How far each cell's bed has risen since the start, and during the last step. */
  readonly #cells: Field<{ readonly deposit: Scalar; readonly gain: Scalar }>;
  readonly #bedloads: Field<Bedload>;
  /** For each side, the load on the face. */
  readonly #loads: Field<Scalar>;
  readonly #fluxes: Field<Scalar>;
  readonly #rates: Kernel<Record<Acoustics, unknown>>;
  readonly #measure: Kernel<Record<"deposit" | "energy" | "size" | "change", unknown>>;
  readonly #updateBed: () => void;
  #exner: (() => void) | undefined;

  constructor(
    readonly flow: Flow,
    readonly setup: SedimentSetup,
  ) {
    const { grid, state } = flow;
    this.#bed = (flow.treatment as WaterTreatment).bed;
    this.#cells = grid.cellField({ deposit: ZERO, gain: ZERO });
    this.#bedloads = grid.cellField({ load: ZERO, damping: ZERO });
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
    this.#updateBed = this.#planBedUpdate();
    setup.deposit?.forEach((deposit, cell) => {
      this.#cells.values[2 * cell] = deposit;
    });
    this.#updateBed();
  }

  longestStep(acoustics: Acoustics): number {
    return COURANT / this.#rates()[acoustics];
  }

  follow({ fluxes }: TransportedStep): undefined {
    this.#exner ??= this.#planExner(fluxes);
  }

  accept(): void {
    this.#exner?.();
    this.#updateBed();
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
    this.#updateBed();
  }

  /** No more grains move than water, which keeps the laws finite at a dry front. */
  #waves(cell: Cell, state: Primitive): BedWaves {
    const { rho: h, c } = this.flow.grid.problem.model.whole(state, cell.background);
    const speed = f`norm(${state.u})`;
    const qb = this.setup.law({ h, speed, at: (formula) => atPoint(formula, cell.position(), 0) });
    const load = f`${1 / (1 - this.setup.porosity)} * if(${speed} > 0, min(1, ${qb} / (${h} * ${speed})), 0)`;
    return bedWaves(load, speed, c);
  }

  #planExner(water: Field<Conserved>): () => void {
    const { grid, dt } = this.flow;
    const bedloads = this.#bedloads;
    const storeFlux = (face: Face | BoundaryFace, store: Store): void => {
      const { mass } = water.at(face);
      store(this.#fluxes.at(face), "boundary" in face ? this.#boundaryFlux(face, mass) : this.#innerFlux(face, mass));
    };
    return inTurn(
      grid.eachCell("sediment", (cell, store) => store(bedloads.at(cell), this.#bedload(cell))),
      grid.eachBoundaryFace(({ left, right }, store) => store(bedloads.at(right.cell), bedloads.at(left.cell))),
      grid.exchange({ cells: [bedloads] }),
      grid.eachCell("sediment", (cell, store) => this.#reconstruct(cell, store)),
      grid.exchange({ sides: [this.#loads] }),
      grid.eachFace("sediment", storeFlux, storeFlux),
      grid.eachCell("sediment", (cell, store) => {
        const gain = f`-${dt} / ${cell.volume} * ${sum(cell.sides, ({ sign, face }) => f`${sign} * ${this.#fluxes.at(face)}`)}`;
        store(this.#cells.at(cell), { deposit: f`${this.#cells.at(cell).deposit} + ${gain}`, gain });
      }),
    );
  }

  #bedload(cell: Cell): Bedload {
    const { grid, previous, state } = this.flow;
    const [before, after] = [grid.problem.model.primitive(previous.at(cell), cell.background), state.at(cell)];
    const mean = { ...before, drho: f`(${before.drho} + ${after.drho}) / 2`, u: vec`(${before.u} + ${after.u}) / 2` };
    // Under supercritical flow the bed's waves run upstream, against the upwinding.
    const { load, bed, froude } = this.#waves(cell, this.setup.isCoupled ? mean : before);
    return { load, damping: f`2 * ${bed} * max(0, min(1, 4 * ${froude} - 3))` };
  }

  #reconstruct(cell: Cell, store: Store): void {
    const { order, limiter } = this.flow.grid.problem;
    const { load } = this.#bedloads.at(cell);
    const jumps = cell.sides.map(({ neighbour }) => f`${this.#bedloads.at(neighbour).load} - ${load}`);
    const [gradient, { above, below }] = [leastSquares(cell, jumps), localBounds(jumps)];
    const linear = cell.sides.map(({ toFace }) => dot(toFace, gradient));
    const flattening = f`max(0, min(1, 2 - ${above} / (${load} + ${below} + 1e-300) / 4))`;
    const bounds = { above, below, ranges: load, sizes: load, flattening };
    const kept = order === 1 ? ZERO : limiterFactors(cell, limiter, bounds, linear);
    faceChanges(cell, jumps, gradient, kept).forEach((change, s) => {
      store(this.#loads.at(cell.sides[s].own), f`max(0, ${load} + ${change})`);
    });
  }

  #innerFlux({ left, right, area }: Face, water: Scalar): Scalar {
    const load = select(f`${water} > 0`, this.#loads.at(left.side), this.#loads.at(right.side));
    const damping = f`max(${this.#bedloads.at(left.cell).damping}, ${this.#bedloads.at(right.cell).damping})`;
    const bedJump = f`${this.#bed.levels.at(right.side)} - ${this.#bed.levels.at(left.side)}`;
    return f`${water} * ${load} - ${area} * ${damping} / 2 * ${bedJump}`;
  }

  /** Unless a boundary says what it supplies, water enters with the load that it can carry. */
  #boundaryFlux({ left, area, boundary, position }: BoundaryFace, water: Scalar): Scalar {
    const supply = boundary.formulas.bedload as Scalar | undefined;
    const entering = supply
      ? f`-${area} * ${atPoint(supply, position, this.flow.halfTime)} * ${1 / (1 - this.setup.porosity)}`
      : f`${water} * ${this.#bedloads.at(left.cell).load}`;
    return f`if(${water} < 0, ${entering}, ${water} * ${this.#loads.at(left.side)})`;
  }

  /** Updates the bed that the water sees. */
  #planBedUpdate(): () => void {
    const { grid } = this.flow;
    const { deposit, lastDeposit } = this.#bed;
    return inTurn(
      grid.eachCell("sediment", (cell, store) => {
        const own = this.#cells.at(cell);
        store(deposit.at(cell), f`${own.deposit} + ${this.setup.isCoupled ? 0.5 : 0} * ${own.gain}`);
        store(lastDeposit.at(cell), own.gain);
      }),
      this.#bed.planFaceValues(),
    );
  }
}
