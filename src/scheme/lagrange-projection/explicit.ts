import { once } from "../../base/once.ts";
import { f, vec } from "../../formula/notation.ts";
import { isZero, ONE, type Scalar, type Vector, ZERO } from "../../formula/scalar.ts";
import { scale } from "../../formula/tree.ts";
import { inTurn, type Pass, type Reduction, type Store } from "../../kernel/kernel.ts";
import { ABSENT } from "../../kernel/place.ts";
import { type Field, Uniform } from "../../kernel/storage.ts";
import { type AcousticState, IMPEDANCE_MARGIN } from "../../physics/fluxes/flux.ts";
import { hybridFlux, hybridGain, needsHybrid, strongShock } from "../../physics/fluxes/hll.ts";
import type { Conserved, Primitive } from "../../physics/model.ts";
import { thermodynamics } from "../../physics/thermodynamics.ts";
import { boundaryMotion } from "../boundaries/motion.ts";
import { close } from "../fluid/boundary-states.ts";
import type { Reconstruction } from "../fluid/reconstruction.ts";
import { type Sensors, sensors } from "../fluid/sensors.ts";
import type { Cell } from "../grid/cell.ts";
import type { BoundaryFace, Face, FaceSide } from "../grid/face.ts";
import type { Transport } from "./transport.ts";
import type { ExplicitRules, SplitFlow } from "./treatment.ts";

/** What a cell shows to all its faces: its state half a step on, and more. */
interface Interior extends Primitive {
  /** In the treatment's units. */
  readonly impedance: Scalar;
  readonly inverseC: Scalar;
  readonly dissipation: Scalar;
}

/** The states on a face's two sides, and whether it is the left one that crosses. */
export interface Crossing {
  readonly states: readonly [Primitive, Primitive];
  readonly isRightward: Scalar;
}

/**
 * The explicit acoustic step: Hancock's half step in the cells, then the flux on the faces. With the default
 * flux and at first order, this is Bourgeois et al. (2024).
 */
export class ExplicitAcoustics {
  protected readonly flow: SplitFlow;
  readonly #passes: () => void;
  readonly #rules: ExplicitRules;
  readonly #interiors: Field<Interior>;
  /** For each side, A n·u at the start of the step, times what the treatment weights it with. */
  readonly #outflows: Field<Scalar>;

  constructor(
    readonly reconstruction: Reconstruction,
    readonly transport: Transport,
  ) {
    const { flow } = transport;
    const { grid, state } = flow;
    this.flow = flow;
    this.#rules = flow.treatment.explicit;
    this.#interiors = grid.cellField({
      ...state.shape,
      dp: grid.problem.model.pressureVariable === "dp" ? ZERO : ABSENT,
      impedance: ZERO,
      inverseC: ZERO,
      dissipation: ZERO,
    });
    this.#outflows = grid.sideField(ZERO);
    const compression = [
      grid.eachBoundaryFace((face, store) => this.#mirrorOutflow(face, store)),
      grid.exchange({ sides: [this.#outflows] }),
      grid.eachCell("compression", (cell, store) => this.#compress(cell, store)),
    ];
    const prepare = inTurn(
      ...reconstruction.passes(flow.stateAt, [state], flow.time, (cell) => this.gradientShare(cell)),
    );
    const predict = grid.eachCell("half step", (cell, store) => this.#predict(cell, store));
    const complete = inTurn(
      ...(grid.problem.order === 2 ? compression : []),
      grid.exchange({ cells: [this.#interiors], sides: [reconstruction.changes] }),
    );
    const fluxes = (shockOn: (face: Face) => Scalar): Pass =>
      grid.eachFace(
        "fluxes",
        (face, store) => void this.solveInner(face, shockOn(face), store),
        (face, store) => void this.solveBoundary(face, store),
      );
    const [gain, withoutShocks] = [new Uniform(grid.team.heap), fluxes(() => ZERO)];
    const withShocks = once(() => {
      const weights = grid.cellField(ZERO);
      return inTurn(
        grid.eachCell("shocks", (cell, store) => {
          const { strength, converges } = sensors(flow, cell, flow.stateAt);
          store(weights.at(cell), f`${gain} * ${converges} * ${strongShock(strength)}`);
        }),
        grid.exchange({ cells: [weights] }),
        fluxes(({ left, right }) => f`max(${weights.at(left.cell)}, ${weights.at(right.cell)})`),
      );
    });
    this.#passes = () => {
      prepare();
      gain.value = hybridGain(grid.problem.flux, predict().jump);
      complete();
      (gain.value > 0 ? withShocks() : withoutShocks)();
    };
  }

  computeFluxes(): void {
    this.#passes();
  }

  protected isFirstOrder(cell: Cell): Scalar {
    return this.flow.grid.problem.order === 1 ? ONE : this.flow.firstOrder.at(cell);
  }

  protected sensors(cell: Cell): Sensors {
    return sensors(this.flow, cell, this.flow.stateAt);
  }

  /** How much of its gradient a cell lends to neighbours that average theirs. */
  protected gradientShare(_: Cell): Scalar {
    return ONE;
  }

  protected gravitySource(cell: Cell, state: Primitive): Vector {
    return this.flow.hydrostatic.gravitySource(cell, state);
  }

  /** dt/2, or nothing in a cell at first order. */
  #halfStep(cell: Cell): Scalar {
    return f`(1 - ${this.isFirstOrder(cell)}) * (${this.flow.dt} / 2)`;
  }

  /** Reconstructs, and takes the half step but for compression. */
  #predict(cell: Cell, store: Store): { jump: Reduction } {
    const { grid, stateAt, hydrostatic } = this.flow;
    const { model, order } = grid.problem;
    const state = stateAt(cell);
    const { carried, unbalanced, changes } = this.reconstruction.slopes(cell, stateAt);
    const { rho, bulkModulus, c } = thermodynamics(model, state, cell.background);
    const { above, dissipation, strength } = this.sensors(cell);
    const half = this.#halfStep(cell);
    const primitiveSource = this.transport.primitiveSource(cell);
    const balanced = scale(f`1 - ${hydrostatic.isSteady(cell)}`, hydrostatic.alongFlow(cell, state));
    const explicitAcceleration = vec`${this.flow.explicitAcceleration(cell)} + ${primitiveSource.u} - ${carried.u} - ${unbalanced} * (1 / ${rho})`;

    cell.sides.forEach(({ own, here, area }, s) => {
      store(this.reconstruction.changes.at(own), changes[s]);
      const onFace = hydrostatic.onFace(state, here, changes[s]);
      if (order === 2) store(this.#outflows.at(own), f`dot(${area}, ${onFace.u}) * ${this.#rules.fluxWeight(onFace)}`);
    });
    store(this.#interiors.at(cell), {
      drho: f`${state.drho} - ${half} * (${carried.drho} + ${balanced.drho} - ${primitiveSource.drho})`,
      u: this.#halfVelocity(cell, explicitAcceleration),
      dp: f`${state.dp} - ${half} * (${carried.dp} + ${balanced.dp} - ${primitiveSource.dp})`,
      // Gas that a shock is about to hit resists with the shock's mass flux, which can be far above ρc.
      impedance: f`${IMPEDANCE_MARGIN} * sqrt(${rho} * (${bulkModulus} + ${above.dp})) / ${this.#rules.impedanceUnit(cell.background, { drho: rho })}`,
      inverseC: f`1 / ${c}`,
      dissipation,
    });
    if (order === 1) store(this.transport.gravitySource.at(cell), this.gravitySource(cell, state));
    return { jump: ["max", needsHybrid(grid.problem.flux, model, state.u.length) ? strength : ZERO] };
  }

  #halfVelocity(cell: Cell, explicitAcceleration: Vector): Vector {
    const { stateAt, forces } = this.flow;
    const [{ u }, { rate, mobility, stiffness }] = [stateAt(cell), forces.friction(cell)];
    const gain = vec`${this.#halfStep(cell)} * (1 + ${stiffness}) * ${mobility} * (${explicitAcceleration} - ${rate} * (${u} - ${cell.backgroundU}))`;
    // Even at first order, stiff friction leaves nothing of the old velocity.
    return vec`${u} + ${gain} + ${this.isFirstOrder(cell)} * ${stiffness} * (${forces.meanVelocity(cell)} - ${u})`;
  }

  /** Makes the mean of a boundary face's two sides the flow that the boundary allows. */
  #mirrorOutflow(face: BoundaryFace, store: Store): void {
    const relation = close(this.flow, face, this.flow.stateAt, this.flow.time);
    const own = this.#outflows.at(face.left.side);
    const fluxWeight = this.#rules.fluxWeight(relation.outside);
    const imposed = "speed" in relation ? f`${face.area} * ${relation.speed} * ${fluxWeight}` : own;
    store(this.#outflows.at(face.right.side), f`${own} - 2 * ${imposed}`);
  }

  /**
   * The rest of the half step. Its divergence must be the very one that the fluxes will see: with any other,
   * grid-scale eddies grow in a fluid at rest.
   */
  #compress(cell: Cell, store: Store): void {
    const { stateAt } = this.flow;
    const outflows = cell.sides.map(
      ({ own, opposite }) => f`(${this.#outflows.at(own)} - ${this.#outflows.at(opposite)}) / 2`,
    );
    const { drho, dp } = this.#interiors.at(cell);
    const half = this.#rules.compress(cell, { drho, dp }, outflows, f`${this.#halfStep(cell)} / ${cell.volume}`);
    store({ drho, dp }, half);
    store(this.transport.gravitySource.at(cell), this.gravitySource(cell, { ...stateAt(cell), ...half }));
  }

  protected wave(face: Face, faceSide: FaceSide): AcousticState {
    const { grid, hydrostatic, forces } = this.flow;
    const { impedance, inverseC, dissipation, ...half } = this.#interiors.at(faceSide.cell);
    const state = hydrostatic.onFace(half, faceSide, this.reconstruction.changes.at(faceSide.side));
    const a = f`${impedance} * ${this.#rules.impedanceUnit(face.background, state)}`;
    const { rate } = forces.friction(faceSide.cell);
    const drag = isZero(rate)
      ? ZERO
      : f`${rate} * (${face.background.rho} + ${half.drho}) / (2 * ${grid.spacing(face).inverseDistance})`;
    return { state, a, inverseC, dissipation, drag };
  }

  protected flux(face: Face, left: AcousticState, right: AcousticState, shock: Scalar): Conserved {
    const { model, flux } = this.flow.grid.problem;
    return hybridFlux(flux, { ...face, model }, left, right, shock);
  }

  protected solveInner(face: Face, shock: Scalar, store: Store): Crossing {
    const [left, right] = [this.wave(face, face.left), this.wave(face, face.right)];
    const through = this.flux(face, left, right, shock);
    this.transport.pass(face, through, [left.state, right.state], store);
    return { states: [left.state, right.state], isRightward: f`${through.mass} >= 0` };
  }

  protected solveBoundary(face: BoundaryFace, store: Store): Crossing {
    const { grid, stateAt, halfTime } = this.flow;
    const inside = this.wave(face, face.left);
    const relation = close(this.flow, face, stateAt, halfTime, inside.state);
    const motion = boundaryMotion(grid.problem.flux, face.normal, inside, relation);
    this.transport.carry(face, motion, [inside.state, relation.outside], store);
    return { states: [inside.state, relation.outside], isRightward: f`${motion.speed} >= 0` };
  }
}
