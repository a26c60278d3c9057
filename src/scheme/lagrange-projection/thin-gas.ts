import { f } from "../../formula/notation.ts";
import { isZero, ONE, type Scalar, type Vector, ZERO } from "../../formula/scalar.ts";
import { largest, scale, select } from "../../formula/tree.ts";
import type { Store } from "../../kernel/kernel.ts";
import type { Field } from "../../kernel/storage.ts";
import type { DensityAndPressure } from "../../physics/eos/eos.ts";
import { faceStates } from "../../physics/fluxes/face-state.ts";
import { type AcousticState, acousticStateOf, IMPEDANCE_MARGIN } from "../../physics/fluxes/flux.ts";
import { positiveImpedances } from "../../physics/fluxes/relaxation.ts";
import { threeWaves } from "../../physics/fluxes/three-waves.ts";
import type { Conserved, Primitive } from "../../physics/model.ts";
import type { Reconstruction } from "../fluid/reconstruction.ts";
import type { Sensors } from "../fluid/sensors.ts";
import { UnresolvedCells } from "../fluid/unresolved-cells.ts";
import type { Cell } from "../grid/cell.ts";
import type { BoundaryFace, Face, FaceSide } from "../grid/face.ts";
import { type Crossing, ExplicitAcoustics } from "./explicit.ts";
import type { Transport } from "./transport.ts";

/**
 * The explicit acoustic step while some gas is very thin or cold. It gives the same fluxes, but for those of unresolved
 * cells, and records what the entropy equation needs. Other flows pay for neither.
 */
export class ThinGasAcoustics extends ExplicitAcoustics {
  readonly unresolved: UnresolvedCells;
  /** For each face, the whole density and pressure of the gas that crosses it. */
  readonly upwind: Field<DensityAndPressure>;

  constructor(reconstruction: Reconstruction, transport: Transport) {
    super(reconstruction, transport);
    this.unresolved = new UnresolvedCells(this.flow);
    this.upwind = this.flow.grid.faceField({ rho: ZERO, p: ZERO });
  }

  override computeFluxes(): void {
    this.unresolved.find();
    super.computeFluxes();
  }

  protected override isFirstOrder(cell: Cell): Scalar {
    return f`max(${super.isFirstOrder(cell)}, ${this.unresolved.flags.at(cell)})`;
  }

  /** The jump from an unresolved neighbour is not the one that will be on the face. */
  protected override sensors(cell: Cell): Sensors {
    const found = super.sensors(cell);
    return { ...found, above: select(this.#isBeside(cell), scale(0, found.above), found.above) };
  }

  /** Nor is the gradient that thin gas finds from it. */
  protected override gradientShare(cell: Cell): Scalar {
    return f`if(${this.#isBeside(cell)}, ${super.sensors(cell).flattening}, 1)`;
  }

  protected override gravitySource(cell: Cell, state: Primitive): Vector {
    const { unresolved } = this;
    return select(unresolved.flags.at(cell), unresolved.gravitySource(cell), super.gravitySource(cell, state));
  }

  protected override wave(face: Face, faceSide: FaceSide): AcousticState {
    const [{ grid, state }, { cell }] = [this.flow, faceSide];
    const resolved = super.wave(face, faceSide);
    const { u } = this.flow.hydrostatic.atFace(state.at(cell), faceSide);
    const bounded = {
      ...this.unresolved.onFace(cell, face.background),
      u: grid.background.moves ? u : state.at(cell).u,
    };
    const own = acousticStateOf({ ...face, model: grid.problem.model }, bounded, ONE);
    // Beside an unresolved cell, the limiter's bounds may not keep thin gas positive. Under stiff friction that is harmless.
    const isStiff = isZero(resolved.drag) ? ZERO : f`${resolved.drag} > ${resolved.a}`;
    const isPositive = f`max(${isStiff}, ${grid.problem.model.admissible(resolved.state, face.background)})`;
    return select(f`${this.unresolved.flags.at(cell)} || !${isPositive}`, { ...own, drag: resolved.drag }, resolved);
  }

  protected override flux(face: Face, left: AcousticState, right: AcousticState, shock: Scalar): Conserved {
    const { flags } = this.unresolved;
    const point = { ...face, model: this.flow.grid.problem.model };
    const [L, R] = faceStates(point, left, right);
    const [aL, aR] = positiveImpedances(L, R);
    // Beside an unresolved cell, only the states on the face can tell how hard each side will be hit.
    const isNear = f`${flags.at(face.left.cell)} || ${flags.at(face.right.cell)}`;
    const hit = (side: AcousticState, a: Scalar): AcousticState => ({
      ...side,
      a: f`if(${isNear}, ${IMPEDANCE_MARGIN} * ${a}, ${side.a})`,
    });
    const usual = super.flux(face, hit(left, aL), hit(right, aR), f`(1 - ${isNear}) * ${shock}`);
    // A split flux would drag thin gas after dense gas, however fast that leaves, and never open a vacuum.
    const isParting = f`${R.un} - ${L.un} > max(${L.c}, ${R.c})`;
    return select(isParting, threeWaves(point, L, R, aL, aR), usual);
  }

  protected override solveInner(face: Face, shock: Scalar, store: Store): Crossing {
    const lowered = { ...face, background: this.unresolved.background(face) };
    return this.#record(lowered, super.solveInner(lowered, shock, store), store);
  }

  protected override solveBoundary(face: BoundaryFace, store: Store): Crossing {
    const lowered = { ...face, background: this.unresolved.background(face) };
    return this.#record(lowered, super.solveBoundary(lowered, store), store);
  }

  #isBeside(cell: Cell): Scalar {
    return largest(cell.sides.map(({ neighbour }) => this.unresolved.flags.at(neighbour)));
  }

  #record(face: Face, crossing: Crossing, store: Store): Crossing {
    const { drho, dp } = select(crossing.isRightward, ...crossing.states);
    store(this.upwind.at(face), { rho: f`${face.background.rho} + ${drho}`, p: f`${face.background.p} + ${dp}` });
    return crossing;
  }
}
