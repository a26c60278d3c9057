import { f, vec } from "../../formula/notation.ts";
import { ONE, type Scalar, type Vector, ZERO } from "../../formula/scalar.ts";
import { largest, minus, scale, select, smallest, sum } from "../../formula/tree.ts";
import { inTurn, type Pass, type Store } from "../../kernel/kernel.ts";
import { ABSENT } from "../../kernel/place.ts";
import type { Field, Table } from "../../kernel/storage.ts";
import type { Primitive } from "../../physics/model.ts";
import { thermodynamics } from "../../physics/thermodynamics.ts";
import { columnUpTo, isWet, type Water } from "../../physics/water.ts";
import type { Balance } from "../balances/balance.ts";
import type { Forces } from "../fluid/forces.ts";
import { type BalancedReconstruction, verticalDirection } from "../fluid/hydrostatic-reconstruction.ts";
import type { FluidGrid } from "../fluid/problem.ts";
import type { Cell, CellToFace } from "../grid/cell.ts";
import type { BoundaryFace, FaceSide } from "../grid/face.ts";
import type { Bed } from "./bed.ts";
import { MOST_CHANGE, sillBetween, trappedFlow } from "./sills.ts";

/** How the depth and the velocity differ from those of a level surface, on the way to a face. */
type Bend = Pick<Primitive, "drho" | "u">;

/**
 * 1 for a sheet that friction holds on a slope: its surface is taken as parallel to the bed, since the least error in
 * its lean would be more than its depth. It falls to 0 as the depth passes the bed's rise across the cell.
 */
function sheetShare(h: Scalar, rises: readonly Scalar[], slope: Vector, lean: Vector): Scalar {
  const fading = (size: Scalar, limit: Scalar): Scalar => f`max(0, min(1, 2 - ${size} / (${limit} + 1e-300)))`;
  const isThin = fading(h, largest(rises.map((rise) => f`abs(${rise})`)));
  return f`${isThin} * ${fading(f`norm(${lean} - ${slope})`, f`norm(${slope}) / 3`)}`;
}

/**
 * The water's surface within each cell: level, leaning on friction and rotation, or that of a steady flow. Faces
 * near a shore are raised into sills.
 */
export class SurfaceReconstruction implements BalancedReconstruction {
  readonly renew: (leastDepth?: number) => void;
  readonly includeFriction: () => void;
  readonly #water: Water;
  readonly #bends: Field<Bend>;
  /** For each side, the depth on the sill less that in the cell. */
  readonly #deepening: Field<Scalar>;
  /** The acceleration that the profile holds; its share of steady flow; and the acceleration of a film. */
  readonly #lean: Table<Vector>;
  readonly #steady: Table<Scalar>;
  readonly #slide: Table<Vector>;

  constructor(
    readonly bed: Bed,
    readonly grid: FluidGrid,
    readonly state: Field<Primitive>,
    forces: Forces,
    readonly balance: Balance,
  ) {
    const kept = (isNeeded: unknown): Scalar => (isNeeded ? ZERO : ABSENT);
    const vector = (isNeeded: unknown): Vector => state.shape.u.map(() => kept(isNeeded));
    const [{ flows }, { hasGravity }] = [balance, grid.background];
    const leans = forces.any && !flows;
    this.#water = bed.water;
    this.#bends = grid.sideField({ drho: kept(leans || flows), u: vector(flows) });
    this.#deepening = grid.sideField(kept(hasGravity));
    this.#lean = grid.cellTable(vector(leans));
    this.#steady = grid.cellTable(kept(flows));
    this.#slide = grid.cellTable(vector(hasGravity));

    const bend = (fit: (cell: Cell, store: Store) => void): Pass[] => [
      grid.eachCell("balance", fit),
      grid.exchange({ sides: [this.#bends] }),
    ];
    const sills = !hasGravity
      ? []
      : [
          grid.exchange({ cells: [state] }),
          grid.eachCell("balance", (cell, store) => this.#raiseSills(cell, store)),
          grid.exchange({ sides: [this.#deepening] }),
        ];
    const lean = (acceleration: (cell: Cell) => Vector): Pass[] =>
      bend((cell, store) => this.#fitLean(cell, acceleration(cell), store));
    const level = (): void => {
      this.#bends.values.fill(0);
      this.#lean.fill(0);
    };
    const turning = grid.problem.rotation ? lean((cell) => forces.coriolis(cell, state.at(cell).u)) : [level];
    const flowing = flows ? bend((cell, store) => this.#fitFlow(cell, store)) : [];
    const refit = inTurn(...(leans ? turning : flowing), ...sills);
    this.renew = leans || flows || bed.water.hasMobileBed ? refit : this.#unlessDeep(refit);
    this.includeFriction = leans
      ? inTurn(...lean((cell) => forces.acceleration(cell, forces.meanVelocity(cell))), ...sills)
      : () => {};
  }

  atFace(state: Primitive, way: CellToFace): Primitive {
    return this.onFace(state, way, this.state.shape);
  }

  atBoundary(state: Primitive, { left: way }: BoundaryFace): Primitive {
    return this.atFace(state, way);
  }

  onFace(state: Primitive, { side }: CellToFace, change: Primitive): Primitive {
    const bend = this.#bends.at(side);
    const deepening = this.grid.background.hasGravity ? this.#deepening.at(side) : bend.drho;
    const drho = f`${state.drho} + ${deepening} + ${change.drho}`;
    return columnUpTo(this.#water, { drho, u: vec`${state.u} + ${bend.u} + ${change.u}` });
  }

  /** Depths follow from the flow through the faces, which has the profile in it. */
  alongFlow(): Pick<Primitive, "drho" | "dp"> {
    return { drho: ZERO, dp: ZERO };
  }

  isSteady(cell: Cell): Scalar {
    return this.#steady.at(cell);
  }

  resolved(): Scalar {
    return ONE;
  }

  netAcceleration(cell: Cell): Vector {
    return minus(this.#slide.at(cell), this.#lean.at(cell));
  }

  /** -g h ∇(bed) */
  gravitySource(cell: Cell, state: Primitive): Vector {
    if (this.#deepening.width + this.#bends.width === 0) return this.state.shape.u;
    const [own, start] = [columnUpTo(this.#water, state), this.state.at(cell)];
    const inertia = ({ drho, u }: Primitive, area: Vector): Vector => vec`${drho} * dot(${u}, ${area}) * ${u}`;
    const force = sum(cell.sides, ({ area, here }) => {
      // Only the steady flow's share of the profile is accelerated.
      const still = { ...start, drho: f`${start.drho} - (1 - ${this.isSteady(cell)}) * ${this.bed.rise(here)}` };
      const gain = minus(inertia(this.atFace(start, here), area), inertia(still, area));
      const flows = this.balance.flows ? f`${this.isSteady(cell)} > 0` : ZERO;
      return vec`${area} * (${this.atFace(state, here).dp} - ${own.dp}) + ${flows} * ${gain}`;
    });
    return vec`${force} * (1 / ${cell.volume}) + ${own.drho} * ${this.netAcceleration(cell)}`;
  }

  potentialGain({ cell, side, dPhi }: FaceSide): Scalar {
    if (!this.grid.background.hasGravity) return ZERO;
    const toSill = f`${this.#bends.at(side).drho} - ${this.#deepening.at(side)}`;
    return f`${this.#water.g} * (${this.bed.deposit.at(cell)} + ${toSill}) - ${dPhi}`;
  }

  /** Level surfaces over a fixed bed stay as they are for as long as no cell is thin enough to need a sill. */
  #unlessDeep(refit: () => void): (leastDepth?: number) => void {
    const { step } = this.grid.eachCell("balance", ({ sides }) => ({
      step: ["max", largest(sides.map(({ here }) => f`abs(${this.bed.rise(here)})`))],
    }))();
    let wasDeep = false;
    return (leastDepth = 0) => {
      const isDeep = MOST_CHANGE * leastDepth > step;
      if (!(isDeep && wasDeep)) refit();
      wasDeep = isDeep;
    };
  }

  /** A thin cell leans only as far as it has water for, beyond making its surface parallel to the bed. */
  #fitLean(cell: Cell, acceleration: Vector, store: Store): void {
    const h = this.state.at(cell).drho;
    const tilts = cell.sides.map(({ toFace }) => f`dot(${acceleration}, ${toFace}) * ${1 / this.#water.g}`);
    const shares = cell.sides.map(({ here }, s) => {
      const room = f`${MOST_CHANGE} * ${h} + max(0, if(${tilts[s]} > 0, 1, -1) * ${this.bed.rise(here)})`;
      return f`if(abs(${tilts[s]}) > ${room}, ${room} / abs(${tilts[s]}), 1)`;
    });
    const share = f`${isWet(this.#water, h)} * ${smallest(shares)}`;
    const rises = cell.sides.map(({ here }) => this.bed.rise(here));
    const slope = vec`${sum(cell.sides, ({ area }, s) => scale(rises[s], area))} * (${this.#water.g} / ${cell.volume})`;
    const sheet = this.grid.background.hasGravity ? sheetShare(h, rises, slope, scale(share, acceleration)) : ZERO;
    store(this.#lean.at(cell), vec`(1 - ${sheet}) * ${share} * ${acceleration} + ${sheet} * ${slope}`);
    cell.sides.forEach(({ own }, s) => {
      store(this.#bends.at(own).drho, f`(1 - ${sheet}) * ${share} * ${tilts[s]} + ${sheet} * ${rises[s]}`);
    });
  }

  /** Morales de Luna et al. (2020), (3.4). A cell whose flow would choke or run dry keeps a level surface. */
  #fitFlow(cell: Cell, store: Store): void {
    const state = this.state.at(cell);
    const own = thermodynamics(this.grid.problem.model, state, cell.background);
    const up = verticalDirection(this.grid, cell, state.u);
    const changes = cell.sides.map(({ here: { dPhi } }) => {
      const path = { own, u: state.u, dPhi, beyond: { rho: own.rho, dPhi }, up };
      return { ...this.state.shape, ...this.balance.change?.(path) };
    });
    const isSound = smallest(changes.map(({ drho }) => f`abs(${drho}) < ${MOST_CHANGE} * ${state.drho}`));
    const trust = this.balance.trust?.({ own, u: state.u, up }) ?? ONE;
    store(this.#steady.at(cell), f`${isSound} * ${trust}`);
    cell.sides.forEach(({ here }, s) => {
      const bend = { drho: f`${changes[s].drho} + ${this.bed.rise(here)}`, u: changes[s].u };
      store(this.#bends.at(here.side), select(isSound, scale(trust, bend), { drho: ZERO, u: this.state.shape.u }));
    });
  }

  #raiseSills(cell: Cell, store: Store): void {
    const { drho: h, u } = this.state.at(cell);
    const drop = (way: CellToFace): Scalar => f`${this.#bends.at(way.side).drho} - ${this.bed.rise(way)}`;
    const sills = cell.sides.map(({ neighbour, here, there, isInner }) => {
      const beyond = { h: f`if(${isInner()}, ${this.state.at(neighbour).drho}, 0)`, drop: drop(there) };
      return sillBetween({ h, drop: drop(here) }, beyond, isInner());
    });
    cell.sides.forEach(({ own }, s) => {
      store(this.#deepening.at(own), sills[s].deepening);
    });
    const force = sum(cell.sides, ({ area }, s) => scale(sills[s].thrust, area));
    const slide = vec`${this.#water.g} * ${force} - ${trappedFlow(cell, (index) => this.state.at(index), sills)} * ${u}`;
    const perMass = f`if(${isWet(this.#water, h)}, 1 / (${h} * ${cell.volume}), 0)`;
    store(this.#slide.at(cell), scale(perMass, slide));
  }
}
