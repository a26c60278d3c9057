import { derivative } from "../../formula/derivative.ts";
import { f, vec } from "../../formula/notation.ts";
import { ONE, type Scalar, type Vector, ZERO } from "../../formula/scalar.ts";
import { POSITION } from "../../formula/scope.ts";
import { cross, dot, minus, plus, scale, select, smallest, sum, zeros } from "../../formula/tree.ts";
import { inTurn, type Store } from "../../kernel/kernel.ts";
import { ABSENT } from "../../kernel/place.ts";
import { atPoint } from "../../kernel/sample.ts";
import type { Field, Table } from "../../kernel/storage.ts";
import type { Primitive } from "../../physics/model.ts";
import { thermodynamics } from "../../physics/thermodynamics.ts";
import type { Balance } from "../balances/balance.ts";
import type { Cell, CellToFace } from "../grid/cell.ts";
import type { BoundaryFace, FaceSide } from "../grid/face.ts";
import { inSpace } from "../grid/rotate.ts";
import type { Forces } from "./forces.ts";
import { backgroundInertia, inertialDPhi } from "./moving-background.ts";
import type { FluidGrid } from "./problem.ts";

/** What is worked out once a step for each side. */
interface Correction {
  /** What other forces than gravity add to ΔΦ. */
  readonly extraDPhi: Scalar;
  /** The exact change less the Taylor series, which follows the state through the step. */
  readonly remainder: Primitive;
}

/** The Taylor series changes the density by no more than this share, for gas so cold that a cell spans a scale height. */
const MAX_DENSITY_CHANGE = 0.5;
/** Up to this share of the Rossby radius, a cell's profile balances the Coriolis force. */
const RESOLVED_ROTATION = 0.2;
/** Likewise for a source's force, as the share of ρc² that it changes the pressure by on the way to a face. */
const RESOLVED_SOURCE = 0.1;
/** The exact change is used while it keeps the density within this factor. */
const MAX_CONTRAST = 4;

/**
 * How a cell's state would vary across the cell if it were in balance. Only what departs from that is reconstructed
 * or drives a flow, and the gravity source is the force that this profile would exert on the cell's faces.
 */
export class HydrostaticReconstruction {
  /** Fits the profiles to the state, balancing all forces but friction. The least ρ' may be given, if known. */
  readonly renew: (leastDensity?: number) => void;
  /** Balances friction too, once that is predicted. */
  readonly includeFriction: () => void;
  readonly #corrections: Field<Correction>;
  /** The acceleration beside gravity that the profile holds; and the share of it that is a steady flow. */
  readonly #cells: Table<{ readonly balancedAcceleration: Vector; readonly steady: Scalar }>;

  constructor(
    readonly grid: FluidGrid,
    readonly state: Field<Primitive>,
    readonly forces: Forces,
    readonly balance: Balance,
    sourceAcceleration?: (cell: Cell) => Vector,
  ) {
    const kept = (isNeeded: unknown): Scalar => (isNeeded ? ZERO : ABSENT);
    const vector = (isNeeded: unknown): Vector => state.shape.u.map(() => kept(isNeeded));
    const balancesForces = (forces.any || Boolean(sourceAcceleration)) && !balance.flows && !balance.isFlat;
    const { change, flows } = balance;
    this.#corrections = grid.sideField({
      extraDPhi: kept(balancesForces || grid.background.moves),
      remainder: { drho: kept(change), u: vector(flows || grid.background.moves), dp: kept(change || balancesForces) },
    });
    this.#cells = grid.cellTable({ balancedAcceleration: vector(balancesForces), steady: kept(flows) });
    const refit = (balancedAcceleration: (cell: Cell) => Vector): (() => void) =>
      this.#corrections.width === 0
        ? () => {}
        : inTurn(
            grid.exchange({ cells: [state] }),
            grid.eachCell("balance", (cell, store) =>
              this.#fit(
                cell,
                balancesForces
                  ? vec`${balancedAcceleration(cell)} + ${sourceAcceleration ? this.#resolvedPart(cell, sourceAcceleration(cell)) : 0}`
                  : vector(true),
                store,
              ),
            ),
            grid.exchange({ sides: [this.#corrections] }),
          );
    this.renew = refit((cell) => scale(this.#resolvesRotation(cell), forces.coriolis(cell, state.at(cell).u)));
    this.includeFriction = refit((cell) => {
      const u = forces.meanVelocity(cell);
      return vec`${forces.acceleration(cell, u)} - (1 - ${this.#resolvesRotation(cell)}) * ${forces.coriolis(cell, u)}`;
    });
  }

  /** A state carried to a face. */
  atFace(state: Primitive, { side, dPhi }: CellToFace): Primitive {
    const { extraDPhi, remainder } = this.#corrections.at(side);
    return this.balance.isFlat ? state : plus(state, plus(this.#taylor(state, dPhi, extraDPhi), remainder));
  }

  /** The same with a reconstructed change. */
  onFace(state: Primitive, path: CellToFace, change: Primitive): Primitive {
    return plus(this.atFace(state, path), change);
  }

  /** How far the potential that the fluid meets on a face lies above the given one. */
  potentialGain(_: FaceSide): Scalar {
    return ZERO;
  }

  /** Like `atFace`, but in hydrostatic balance even where the profile is flat. */
  atBoundary(state: Primitive, face: BoundaryFace): Primitive {
    if (!this.balance.isFlat) return this.atFace(state, face.left);
    // Along a curved wall the flow's inertia may hold up the weight. The wall's condition adds the pressure of that.
    const centrifugal = face.boundary.isClosed
      ? f`${face.depth} * dot(${state.u}, ${dot(state.u, face.curvature)})`
      : ZERO;
    const { mesh, rotation = zeros(3) } = this.grid.problem;
    const omega = rotation.map((formula) => atPoint(formula, face.position, 0));
    const coriolis = f`-2 * ${face.depth} * dot(${inSpace(mesh, face.normal)}, ${cross(omega, inSpace(mesh, state.u))})`;
    const change = this.#taylor(state, face.left.dPhi, f`-${centrifugal} - ${coriolis}`);
    return plus(state, { ...change, dp: f`${change.dp} - ${state.drho} * ${centrifugal}` });
  }

  /** The rates at which ρ' and p' change, moving at the cell's velocity, in the hydrostatic profile or the whole one. */
  alongFlow(
    cell: Cell,
    state: Primitive,
    which: "hydrostatic" | "whole" = "hydrostatic",
  ): Pick<Primitive, "drho" | "dp"> {
    const { rho } = thermodynamics(this.grid.problem.model, state, cell.background);
    const held = this.balance.isFlat ? ZERO : state.drho;
    const gradient =
      this.balance.flows && which === "whole"
        ? this.#pressureGradient(cell, state)
        : vec`${rho} * ${this.#cells.at(cell).balancedAcceleration} - ${held} * (${cell.gradPhi} - ${backgroundInertia(this.grid, cell)})`;
    const dp = f`dot(${state.u}, ${gradient})`;
    const resolved = smallest(cell.sides.map(({ here }) => this.resolved(state, here.dPhi)));
    return { drho: f`${resolved} * ${dp} * ${this.#compressibility(state)}`, dp };
  }

  /** The share of the profile that is a steady flow, in which compression undoes `alongFlow`. */
  isSteady(cell: Cell): Scalar {
    return this.#cells.at(cell).steady;
  }

  /** What the unbalanced pressure leaves of gravity's acceleration, less what it holds of other forces. */
  netAcceleration(cell: Cell): Vector {
    return vec`-${this.#cells.at(cell).balancedAcceleration} - ${this.balance.isFlat ? cell.gradPhi : 0}`;
  }

  /** -ρ'∇φ */
  gravitySource(cell: Cell, state: Primitive): Vector {
    if (!this.balance.change) return vec`-${state.drho} * ${cell.gradPhi}`;
    const { balancedAcceleration, steady } = this.#cells.at(cell);
    const momentumFlux = ({ drho, u }: Primitive, area: Vector): Vector => vec`${drho} * dot(${u}, ${area}) * ${u}`;
    const start = this.state.at(cell);
    // Only the steady flow's share of the profile is accelerated.
    const inertia = sum(cell.sides, ({ area, here }) => {
      const still = plus(start, scale(f`1 - ${steady}`, this.#taylor(start, here.dPhi)));
      return minus(momentumFlux(this.atFace(start, here), area), momentumFlux(still, area));
    });
    return vec`${this.#pressureGradient(cell, state)} - ${state.drho} * ${balancedAcceleration} + ${this.balance.flows ? inertia : 0} / ${cell.volume}`;
  }

  /**
   * 1, but 0 where friction holds up a gas whose scale height the cell does not resolve. Such gas drifts, and its
   * density must be taken from upwind.
   */
  resolved(state: Primitive, dPhi: Scalar): Scalar {
    if (!this.grid.problem.friction) return ONE;
    return f`max(0, min(1, 2 - abs(${dPhi} * ${this.#compressibility(state)}) * ${1 / MAX_DENSITY_CHANGE}))`;
  }

  /** 1, but 0 where a cell is as wide as the Rossby radius c/2Ω. Balancing the Coriolis force there would amplify sound. */
  #resolvesRotation(cell: Cell): Scalar {
    if (!this.grid.problem.rotation) return ONE;
    const { c } = thermodynamics(this.grid.problem.model, this.state.at(cell), cell.background);
    return f`max(0, min(1, 2 - 2 * ${this.forces.spin(cell)} / (${RESOLVED_ROTATION} * ${c} * ${cell.inverseWidth})))`;
  }

  #resolvedPart(cell: Cell, acceleration: Vector): Vector {
    const { c } = thermodynamics(this.grid.problem.model, this.state.at(cell), cell.background);
    const force = f`norm(${acceleration}) / (${RESOLVED_SOURCE} * ${c}^2 * ${cell.inverseWidth})`;
    // Supersonic gas answers a force with its inertia, and not with its pressure.
    const size = f`max(${force}, norm(${this.state.at(cell).u}) / ${c})`;
    return vec`max(0, min(1, 2 - ${size})) * ${acceleration}`;
  }

  #pressureGradient(cell: Cell, state: Primitive): Vector {
    const force = sum(cell.sides, ({ area, here }) => vec`${area} * (${this.atFace(state, here).dp} - ${state.dp})`);
    return vec`${force} * (1 / ${cell.volume})`;
  }

  #compressibility(state: Primitive): Scalar {
    const { model, background } = this.grid.problem;
    // Only balances that have no background look at the state.
    return this.balance.compressibility(thermodynamics(model, state, { ...background, potential: ZERO }));
  }

  #taylor(state: Primitive, gravity: Scalar, extraDPhi: Scalar = ZERO): Primitive {
    const dPhi = f`${gravity} + ${extraDPhi}`;
    const densityChange = f`${this.resolved(state, gravity)}
      * max(${-MAX_DENSITY_CHANGE}, min(${MAX_DENSITY_CHANGE}, ${dPhi} * ${this.#compressibility(state)}))`;
    return {
      drho: f`-${state.drho} * ${densityChange}`,
      u: this.state.shape.u,
      dp: f`-${state.drho} * ${dPhi} * (1 - ${densityChange} / 2)`,
    };
  }

  #fit(cell: Cell, balancedAcceleration: Vector, store: Store): void {
    const state = this.state.at(cell);
    const own = thermodynamics(this.grid.problem.model, state, cell.background);
    const ofForces = cell.sides.map(({ toFace }) => f`-dot(${balancedAcceleration}, ${toFace})`);
    const extraDPhis = cell.sides.map((side, s) => f`${ofForces[s]} + ${inertialDPhi(this.grid, cell, side)}`);
    const dPhis = cell.sides.map(({ here }, s) => f`${here.dPhi} + ${extraDPhis[s]}`);
    const series = cell.sides.map(({ here }, s) => this.#taylor(state, here.dPhi, extraDPhis[s]));
    const up = this.balance.flows ? verticalDirection(this.grid, cell, state.u) : this.state.shape.u;
    const exact = cell.sides.map(({ neighbour, there, isInner }, s): Primitive => {
      const rho = f`if(${isInner()}, ${this.state.at(neighbour).drho}, ${own.rho})`;
      const path = { own, u: state.u, dPhi: dPhis[s], beyond: { rho, dPhi: there.dPhi }, up };
      return { ...series[s], ...this.balance.change?.(path) };
    });
    const isUsable = smallest(
      exact.map(({ drho, dp }) => {
        const contrast = f`1 + ${drho} / ${own.rho}`;
        return f`${1 / MAX_CONTRAST} < ${contrast} && ${contrast} < ${MAX_CONTRAST} && ${own.shiftedP} + ${dp} > 0`;
      }),
    );
    const trust = this.balance.trust?.({ own, u: state.u, up }) ?? ONE;
    store(this.#cells.at(cell), { balancedAcceleration, steady: f`${isUsable} * ${trust}` });
    cell.sides.forEach(({ here, backgroundUChange }, s) => {
      const remainder = select(
        isUsable,
        scale(f`${trust} * ${this.resolved(state, here.dPhi)}`, minus(exact[s], series[s])),
        this.state.shape,
      );
      const background = { drho: ZERO, u: backgroundUChange, dp: f`-${cell.background.rho} * ${ofForces[s]}` };
      store(this.#corrections.at(here.side), { extraDPhi: extraDPhis[s], remainder: plus(remainder, background) });
    });
  }
}

/** What the scheme asks of the profiles of any fluid. */
export type BalancedReconstruction = Omit<HydrostaticReconstruction, "grid" | "state" | "forces">;

/** The exact direction of ∇φ or, where that vanishes, the flow's. */
export function verticalDirection({ problem: { mesh, potential } }: FluidGrid, cell: Cell, u: Vector): Vector {
  const gravity = mesh.axes.map((axis) => atPoint(derivative(potential, POSITION[axis]), cell.position(), 0));
  const along = select(f`norm(${gravity}) > 0`, gravity, u);
  return vec`${along} / max(norm(${along}), 1e-300)`;
}
