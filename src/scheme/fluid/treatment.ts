import type { Scalar, Vector } from "../../formula/scalar.ts";
import type { Pass, Store } from "../../kernel/kernel.ts";
import type { BackgroundState, Conserved, Primitive } from "../../physics/model.ts";
import type { Balance } from "../balances/balance.ts";
import type { Cell } from "../grid/cell.ts";
import type { BoundaryFace, Face, FaceSide } from "../grid/face.ts";
import type { View } from "../lagrange-projection/implicit/face-states.ts";
import type { Prediction, Workspace } from "../lagrange-projection/implicit/workspace.ts";
import type { Transport } from "../lagrange-projection/transport.ts";
import type { Flow } from "./flow.ts";
import type { BalancedReconstruction } from "./hydrostatic-reconstruction.ts";
import type { Slopes } from "./reconstruction.ts";

/** The parts of a flow that are there before its treatment. */
export type BareFlow = Pick<Flow, "grid" | "state" | "forces" | "dt">;

export type TreatmentType = (flow: BareFlow, balance: Balance) => Treatment;

/** All that the scheme does differently for different kinds of fluid, by the pass that asks. The usual one is in `gas/`. */
export interface Treatment {
  readonly hydrostatic: BalancedReconstruction;
  /** Whether the fluid can lie in layers, which forces then act on. */
  readonly hasBuoyancy: boolean;
  readonly slopes: SlopeRules;
  readonly boundaries?: BoundaryRules;
  readonly explicit: ExplicitRules;
  implicit(work: Workspace): ImplicitRules;
  readonly update?: UpdateRules;
  readonly stepping?: PaceRules;
}

export interface SlopeRules {
  /** The jump in pressure that goes with a jump from a cell's state. */
  pressureJump(cell: Cell, jump: Primitive): Scalar;
  /** The pressure's derivative, from the state's and the shares of those that the limiter keeps. */
  pressureSlope(cell: Cell, slope: Primitive, kept: Primitive): Scalar;
  /** The share of the pressure that a jump must reach for the flow to be rough, if that takes more than a shock. */
  readonly shockJump?: number;
}

export interface BoundaryRules {
  /** Brings `share` up to date with the state. */
  measure(): void;
  /** A face's share, per area, of a total that its boundary is given. */
  share(face: BoundaryFace): Scalar | undefined;
  /** Completes the state on a closed boundary, whose condition serves any fluid and so speaks of the pressure. */
  onWall(surface: Primitive): Primitive;
}

export interface ExplicitRules {
  /** The factor on a face's velocity in the outflows that `compress` is given. */
  conveyed(state: Primitive): Scalar;
  /** Completes the half step of a cell, given the outflow through each side, and dt/2V as `share`. */
  compress(
    cell: Cell,
    advected: Omit<Primitive, "u">,
    outflows: readonly Scalar[],
    share: Scalar,
  ): Omit<Primitive, "u">;
  /** Impedances are carried from a cell to its faces in proportion to this. */
  impedanceUnit(background: BackgroundState, state: Pick<Primitive, "drho">): Scalar;
}

/** What is known of a cell before its density and pressure are forecast. */
export interface Predictor extends Slopes {
  readonly motion: Pick<Prediction, "drift" | "shock" | "dissipation">;
  /** The rate at which processes change the pressure. */
  readonly heating: Scalar;
  /** The stratification's gradient, if there is buoyancy. */
  readonly layering: Vector | undefined;
}

/** In the order of a step. */
export interface ImplicitRules {
  /** Brings the last step's Π up to date with what has happened since. */
  readonly resume?: Pass;
  /** Measures what `predict` needs. */
  readonly prepare?: Pass;
  /** Stores a cell's forecast, its surplus and its changes to the faces. */
  predict(cell: Cell, outset: Predictor, store: Store): void;
  /** The state on a face half a step on, given the one that follows linearly from the cell's. */
  halfStep(faceSide: FaceSide, linear: Primitive): Primitive;
  /** β_f */
  innerBeta(face: Face, left: View, right: View, shock: Scalar): Scalar;
  boundaryBeta(face: BoundaryFace, inside: View, outside: Primitive): Scalar;
  /** Turns a row's residual into a share of the cell's volume. `swell` is Vβ/dt. */
  residualWeight(cell: Cell, swell: Scalar): Scalar;
  /** Takes up the solution ψ, and returns the state that gravity pulls on, if there are forces to need it. */
  correct(cell: Cell, psi: Scalar, store: Store): Primitive | undefined;
}

export interface UpdateRules {
  /** The amounts that a cell keeps, given those that the step would leave it. */
  calm(cell: Cell, conserved: Conserved): Conserved;
  /** Makes a pass that cuts the fluxes out of the cells that they would overdraw. */
  rationing(transport: Transport): Pass;
}

export interface PaceRules {
  /** The rate of the waves that limit even an implicit step, given that at which the flow sweeps the cell. */
  waveRate(cell: Cell, state: Primitive, sweepRate: Scalar): Scalar;
  /** Beside c, the speed whose rounding a cell's state holds. */
  roundingSpeed(cell: Cell, c: Scalar): Scalar;
}
