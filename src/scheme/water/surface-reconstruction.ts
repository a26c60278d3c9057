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
import { MAX_DEPTH_CHANGE, raiseFace, trappedFlow } from "./wet-dry.ts";

/** How the depth and the velocity differ from those of a level surface, on the way to a face. */
type Deviation = Pick<Primitive, "drho" | "u">;

/**
 * 1 for a sheet that friction holds on a slope: its surface is taken as parallel to the bed, since the least error in
 * its tilt would be more than its depth. It falls to 0 as the depth passes the bed's rise across the cell.
 */
function sheetFlowWeight(h: Scalar, rises: readonly Scalar[], slope: Vector, tilt: Vector): Scalar {
  const ramp = (size: Scalar, limit: Scalar): Scalar => f`max(0, min(1, 2 - ${size} / (${limit} + 1e-300)))`;
  const isThin = ramp(h, largest(rises.map((rise) => f`abs(${rise})`)));
  return f`${isThin} * ${ramp(f`norm(${tilt} - ${slope})`, f`norm(${slope}) / 3`)}`;
}

/**
 * The water's surface within each cell: level, tilted to balance friction and rotation, or that of a steady flow.
 * Faces near a shore get the hydrostatic reconstruction of wet-dry.ts.
 */
export class SurfaceReconstruction implements BalancedReconstruction {
  readonly renew: (leastDepth?: number) => void;
  readonly includeFriction: () => void;
  readonly #water: Water;
  readonly #deviations: Field<Deviation>;
  /** For each side, the depth over the face's raised bed less that in the cell. */
  readonly #depthChange: Field<Scalar>;
  /** The acceleration that the tilt balances; the weight of the moving equilibrium; and the acceleration of a film. */
  readonly #tilt: Table<Vector>;
  readonly #steady: Table<Scalar>;
  readonly #filmAcceleration: Table<Vector>;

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
    const isTilted = forces.any && !flows;
    this.#water = bed.water;
    this.#deviations = grid.sideField({ drho: kept(isTilted || flows), u: vector(flows) });
    this.#depthChange = grid.sideField(kept(hasGravity));
    this.#tilt = grid.cellTable(vector(isTilted));
    this.#steady = grid.cellTable(kept(flows));
    this.#filmAcceleration = grid.cellTable(vector(hasGravity));

    const planFit = (fit: (cell: Cell, store: Store) => void): Pass[] => [
      grid.eachCell("balance", fit),
      grid.exchange({ sides: [this.#deviations] }),
    ];
    const raise = (): Pass[] => [
      grid.exchange({ cells: [state] }),
      grid.eachCell("balance", (cell, store) => this.#raiseFaces(cell, store)),
      grid.exchange({ sides: [this.#depthChange] }),
    ];
    const raisedFaces = hasGravity ? raise() : [];
    const tilt = (acceleration: (cell: Cell) => Vector): Pass[] =>
      planFit((cell, store) => this.#fitTilt(cell, acceleration(cell), store));
    const level = (): void => {
      this.#deviations.values.fill(0);
      this.#tilt.fill(0);
    };
    const geostrophic = grid.problem.rotation ? tilt((cell) => forces.coriolis(cell, state.at(cell).u)) : [level];
    const moving = flows ? planFit((cell, store) => this.#fitFlow(cell, store)) : [];
    const refit = inTurn(...(isTilted ? geostrophic : moving), ...raisedFaces);
    this.renew = isTilted || flows || bed.water.hasMobileBed ? refit : this.#unlessDeep(refit);
    this.includeFriction = isTilted
      ? inTurn(...tilt((cell) => forces.acceleration(cell, forces.meanVelocity(cell))), ...raisedFaces)
      : () => {};
  }

  atFace(state: Primitive, way: CellToFace): Primitive {
    return this.onFace(state, way, this.state.shape);
  }

  atBoundary(state: Primitive, { left: way }: BoundaryFace): Primitive {
    return this.atFace(state, way);
  }

  onFace(state: Primitive, { side }: CellToFace, change: Primitive): Primitive {
    const deviation = this.#deviations.at(side);
    const depthChange = this.grid.background.hasGravity ? this.#depthChange.at(side) : deviation.drho;
    const drho = f`${state.drho} + ${depthChange} + ${change.drho}`;
    return columnUpTo(this.#water, { drho, u: vec`${state.u} + ${deviation.u} + ${change.u}` });
  }

  /** Depths follow from the flow through the faces, which includes the equilibrium's variation. */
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
    return minus(this.#filmAcceleration.at(cell), this.#tilt.at(cell));
  }

  /** -g h ∇(bed) */
  gravitySource(cell: Cell, state: Primitive): Vector {
    if (this.#depthChange.width + this.#deviations.width === 0) return this.state.shape.u;
    const [own, start] = [columnUpTo(this.#water, state), this.state.at(cell)];
    const momentumFlux = ({ drho, u }: Primitive, area: Vector): Vector => vec`${drho} * dot(${u}, ${area}) * ${u}`;
    const force = sum(cell.sides, ({ area, here }) => {
      // Only the moving equilibrium's part of the reconstruction is accelerated.
      const still = { ...start, drho: f`${start.drho} - (1 - ${this.isSteady(cell)}) * ${this.bed.rise(here)}` };
      const gain = minus(momentumFlux(this.atFace(start, here), area), momentumFlux(still, area));
      const flows = this.balance.flows ? f`${this.isSteady(cell)} > 0` : ZERO;
      return vec`${area} * (${this.atFace(state, here).dp} - ${own.dp}) + ${flows} * ${gain}`;
    });
    return vec`${force} * (1 / ${cell.volume}) + ${own.drho} * ${this.netAcceleration(cell)}`;
  }

  potentialGain({ cell, side, dPhi }: FaceSide): Scalar {
    if (!this.grid.background.hasGravity) return ZERO;
    const toRaisedBed = f`${this.#deviations.at(side).drho} - ${this.#depthChange.at(side)}`;
    return f`${this.#water.g} * (${this.bed.deposit.at(cell)} + ${toRaisedBed}) - ${dPhi}`;
  }

  /** Level surfaces over a fixed bed stay as they are for as long as no cell is thin enough to raise a face's bed. */
  #unlessDeep(refit: () => void): (leastDepth?: number) => void {
    const { step } = this.grid.eachCell("balance", ({ sides }) => ({
      step: ["max", largest(sides.map(({ here }) => f`abs(${this.bed.rise(here)})`))],
    }))();
    let wasDeep = false;
    return (leastDepth = 0) => {
      const isDeep = MAX_DEPTH_CHANGE * leastDepth > step;
      if (!(isDeep && wasDeep)) refit();
      wasDeep = isDeep;
    };
  }

  /** A thin cell's surface tilts only as far as it has water for, beyond making its surface parallel to the bed. */
  #fitTilt(cell: Cell, acceleration: Vector, store: Store): void {
    const h = this.state.at(cell).drho;
    const tilts = cell.sides.map(({ toFace }) => f`dot(${acceleration}, ${toFace}) * ${1 / this.#water.g}`);
    const shares = cell.sides.map(({ here }, s) => {
      const maxTilt = f`${MAX_DEPTH_CHANGE} * ${h} + max(0, if(${tilts[s]} > 0, 1, -1) * ${this.bed.rise(here)})`;
      return f`if(abs(${tilts[s]}) > ${maxTilt}, ${maxTilt} / abs(${tilts[s]}), 1)`;
    });
    const share = f`${isWet(this.#water, h)} * ${smallest(shares)}`;
    const rises = cell.sides.map(({ here }) => this.bed.rise(here));
    const slope = vec`${sum(cell.sides, ({ area }, s) => scale(rises[s], area))} * (${this.#water.g} / ${cell.volume})`;
    const sheet = this.grid.background.hasGravity ? sheetFlowWeight(h, rises, slope, scale(share, acceleration)) : ZERO;
    store(this.#tilt.at(cell), vec`(1 - ${sheet}) * ${share} * ${acceleration} + ${sheet} * ${slope}`);
    cell.sides.forEach(({ own }, s) => {
      store(this.#deviations.at(own).drho, f`(1 - ${sheet}) * ${share} * ${tilts[s]} + ${sheet} * ${rises[s]}`);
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
    const isAdmissible = smallest(changes.map(({ drho }) => f`abs(${drho}) < ${MAX_DEPTH_CHANGE} * ${state.drho}`));
    const trust = this.balance.trust?.({ own, u: state.u, up }) ?? ONE;
    store(this.#steady.at(cell), f`${isAdmissible} * ${trust}`);
    cell.sides.forEach(({ here }, s) => {
      const deviation = { drho: f`${changes[s].drho} + ${this.bed.rise(here)}`, u: changes[s].u };
      store(
        this.#deviations.at(here.side),
        select(isAdmissible, scale(trust, deviation), { drho: ZERO, u: this.state.shape.u }),
      );
    });
  }

  #raiseFaces(cell: Cell, store: Store): void {
    const { drho: h, u } = this.state.at(cell);
    const drop = (way: CellToFace): Scalar => f`${this.#deviations.at(way.side).drho} - ${this.bed.rise(way)}`;
    const raisedFaces = cell.sides.map(({ neighbour, here, there, isInner }) => {
      const beyond = { h: f`if(${isInner()}, ${this.state.at(neighbour).drho}, 0)`, drop: drop(there) };
      return raiseFace({ h, drop: drop(here) }, beyond, isInner());
    });
    cell.sides.forEach(({ own }, s) => {
      store(this.#depthChange.at(own), raisedFaces[s].depthChange);
    });
    const force = sum(cell.sides, ({ area }, s) => scale(raisedFaces[s].thrust, area));
    const trapped = trappedFlow(cell, (index) => this.state.at(index), raisedFaces);
    const perMass = f`if(${isWet(this.#water, h)}, 1 / (${h} * ${cell.volume}), 0)`;
    store(this.#filmAcceleration.at(cell), vec`${perMass} * (${this.#water.g} * ${force} - ${trapped} * ${u})`);
  }
}
