import { f, vec } from "../../formula/notation.ts";
import { ONE, type Scalar, type Vector, ZERO } from "../../formula/scalar.ts";
import { cross, minus, plus, scale, zeros } from "../../formula/tree.ts";
import type { Store } from "../../kernel/kernel.ts";
import { ABSENT, type Index } from "../../kernel/place.ts";
import { atPoint } from "../../kernel/sample.ts";
import type { Field, Table } from "../../kernel/storage.ts";
import type { Conserved, Primitive } from "../../physics/model.ts";
import type { Cell } from "../grid/cell.ts";
import { inSpace } from "../grid/rotate.ts";
import type { FluidGrid } from "./problem.ts";

/** How a cell answers a steady push during one step of du/dt = push - αu. */
export interface Friction {
  /** α */
  readonly rate: Scalar;
  /** The share of dt × push that the velocity gains: (1 - e^(-α dt))/(α dt). */
  readonly mobility: Scalar;
  /** From 0 with no friction to 1 where it is stiff. The mean velocity has gained (1 + stiffness)/2 of the whole gain. */
  readonly stiffness: Scalar;
}

const NONE: Friction = { rate: ZERO, mobility: ONE, stiffness: ZERO };

/** Friction and the Coriolis force. They act on the velocity relative to the background's. */
export class Forces {
  readonly any: boolean;
  /** For `grid.exchange`. */
  readonly frictions: Field<Friction>;
  /** Predicted for the step. */
  readonly #meanVelocity: Table<Vector>;

  constructor(
    readonly grid: FluidGrid,
    readonly state: Field<Primitive>,
    readonly dt: Scalar,
  ) {
    const { friction, rotation } = grid.problem;
    const kept = friction ? ZERO : ABSENT;
    this.any = Boolean(friction || rotation);
    this.frictions = grid.cellField({ rate: kept, mobility: kept, stiffness: kept });
    this.#meanVelocity = grid.cellTable(state.shape.u.map(() => kept));
  }

  /** α, for any state of the cell; or for the one that friction leaves of it within `lapse`. */
  rate(cell: Cell, { drho, u }: Primitive, lapse: Scalar = ZERO): Scalar {
    const { friction } = this.grid.problem;
    if (!friction) return ZERO;
    const at = (formula: Scalar): Scalar => atPoint(formula, cell.position(), 0);
    return friction({ at, rho: f`${cell.background.rho} + ${drho}`, u, lapse });
  }

  friction(cell: Index): Friction {
    return this.grid.problem.friction ? this.frictions.at(cell) : NONE;
  }

  meanVelocity(cell: Cell): Vector {
    return this.#meanVelocity.at(cell);
  }

  /** Solves for the step under the acceleration `push`, which has the Coriolis force in it. */
  predict(cell: Cell, push: Vector, store: Store): void {
    const state = this.state.at(cell);
    const half = f`${this.dt} / 2`;
    const rate = this.rate(cell, { ...state, u: vec`${state.u} + ${half} * ${push}` }, half);
    const z = f`${rate} * ${this.dt}`;
    const decay = f`-expm1(-${z})`;
    const mobility = f`if(${z} > 0, ${decay} / ${z}, 1)`;
    const stiffness = f`if(${z} < 1e-3, ${z} / 6, 2 / ${decay} - 2 / ${z} - 1)`;
    const gain = vec`${this.dt} * ${mobility} * (${push} - ${rate} * (${state.u} - ${cell.backgroundU}))`;
    store(this.frictions.at(cell), { rate, mobility, stiffness });
    store(this.#meanVelocity.at(cell), vec`${state.u} + (1 + ${stiffness}) / 2 * ${gain}`);
  }

  /** -2Ω × u */
  coriolis(cell: Cell, u: Vector): Vector {
    return coriolis(this.grid, cell, u);
  }

  acceleration(cell: Cell, u: Vector): Vector {
    return vec`${this.coriolis(cell, u)} - ${this.friction(cell).rate} * (${u} - ${cell.backgroundU})`;
  }

  /**
   * Turns the conserved variables that a step without these forces would end with into those of a step with them. Friction is
   * integrated exactly, and the work against it leaves the fluid. Rotation is by the midpoint rule, and does no work.
   */
  applied(cell: Cell, before: Conserved, free: Conserved): Conserved {
    if (!this.any) return free;
    const { dt } = this;
    const { rate, mobility, stiffness } = this.friction(cell);
    const [rho0, rho1] = [before, free].map(({ mass }) => f`${cell.background.rho} + ${mass}`);
    const start = vec`${before.momentum} - ${rho0} * ${cell.backgroundU}`;
    const pushed = vec`${free.momentum} - ${rho1} * ${cell.backgroundU} - ${start}`;
    const turning = vec`2 * ${start} + (${before.mass} + ${free.mass}) * ${cell.backgroundU}`;
    const net = vec`${mobility} * (${pushed} - ${dt} * (${rate} * ${start} + ${turned(this.grid, cell, turning)}))`;
    // (1 + τ Ω×)⁻¹
    const tau = f`${mobility} * ${dt}`;
    const once = turned(this.grid, cell, net);
    const unturned = vec`(${tau}^2 * ${turned(this.grid, cell, once)} - ${tau} * ${once}) / (1 + (${tau} * ${this.spin(cell)})^2)`;
    const end = plus(start, plus(net, unturned));

    const gain = vec`${end} / ${rho1} - ${start} / ${rho0}`;
    const mean = vec`${start} / ${rho0} + (1 + ${stiffness}) / 2 * ${gain}`;
    const work = f`${rate} * ${dt} * dot(${mean}, ${mean} + ${cell.backgroundU}) + ${stiffness} / 2 * dot(${gain}, ${gain})`;
    return {
      mass: free.mass,
      momentum: vec`${end} + ${rho1} * ${cell.backgroundU}`,
      energy: f`${free.energy} - (${rho0} + ${rho1}) / 2 * ${work}`,
    };
  }

  /** The same as dt tends to 0, per volume and time. */
  source(cell: Cell, { drho, u }: Primitive): Conserved {
    const rho = f`${cell.background.rho} + ${drho}`;
    const energy = f`-${rho} * ${this.friction(cell).rate} * dot(${u} - ${cell.backgroundU}, ${u})`;
    return { mass: ZERO, momentum: scale(rho, this.acceleration(cell, u)), energy };
  }

  /** |Ω| */
  spin(cell: Cell): Scalar {
    return f`norm(${omega(this.grid, cell)})`;
  }
}

const omega = ({ problem }: FluidGrid, cell: Cell): Vector =>
  problem.rotation?.map((formula) => atPoint(formula, cell.position(), 0)) ?? zeros(3);

/** Ω × v */
function turned(grid: FluidGrid, cell: Cell, v: Vector): Vector {
  const { mesh } = grid.problem;
  const product = cross(omega(grid, cell), inSpace(mesh, v));
  return mesh.axes.map((axis) => product[axis]);
}

/** -2Ω × (u - ū) */
export const coriolis = (grid: FluidGrid, cell: Cell, u: Vector): Vector =>
  vec`-2 * ${turned(grid, cell, minus(u, cell.backgroundU))}`;
