import type { Scalar, Vector } from "../../formula/scalar.ts";
import type { Pass, Store } from "../../kernel/kernel.ts";
import type { BackgroundState, Conserved, Primitive } from "../../physics/model.ts";
import type { Flow } from "../fluid/flow.ts";
import type { Slopes } from "../fluid/reconstruction.ts";
import type { Treatment } from "../fluid/treatment.ts";
import type { Cell } from "../grid/cell.ts";
import type { BoundaryFace, Face, FaceSide } from "../grid/face.ts";
import type { SideState } from "./implicit/face-states.ts";
import type { Prediction, Workspace } from "./implicit/workspace.ts";
import type { Transport } from "./transport.ts";
export type SplitFlow = Flow<SplitTreatment>;

/** What the acoustic and transport steps do differently for different kinds of fluid. */
export interface SplitTreatment extends Treatment {
  readonly explicit: ExplicitRules;
  implicit(work: Workspace): ImplicitRules;
  readonly update?: UpdateRules;
}

export interface ExplicitRules {
  /** The factor on a face's velocity in the outflows that `compress` is given. */
  fluxWeight(state: Primitive): Scalar;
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

/** What is known of a cell before its density and pressure are predicted. */
export interface Predictor extends Slopes {
  readonly motion: Pick<Prediction, "acceleration" | "shock" | "omega" | "dissipation">;
  /** The rates at which sources and processes change the state. */
  readonly source: Primitive;
  /** The stratification's gradient, if there is buoyancy. */
  readonly stratification: Vector | undefined;
}

/** In the order of a step. */
export interface ImplicitRules {
  /** Brings the last step's Π up to date with what has happened since. */
  readonly resume?: Pass;
  /** Measures what `predict` needs. */
  readonly prepare?: Pass;
  /** At a shock, the limiter takes slopes as this much steeper, beyond what it does in an explicit step. */
  shockMargin?(cell: Cell): Scalar;
  /** ω in a cell, given its sensors. */
  omega(cell: Cell, sensors: Record<"shock" | "dissipation" | "divergence", Scalar>): Scalar;
  /** Stores a cell's prediction, its pressure defect and its changes to the faces. */
  predict(cell: Cell, predictor: Predictor, store: Store): void;
  /** The state on a face half a step on, given the one that follows linearly from the cell's. */
  halfStep(faceSide: FaceSide, linear: Primitive): Primitive;
  /** β_f */
  innerBeta(face: Face, left: SideState, right: SideState, shock: Scalar): Scalar;
  boundaryBeta(face: BoundaryFace, inside: SideState, outside: Primitive): Scalar;
  /** Turns a row's residual into a share of the cell's volume. `volumeRate` is Vβ/dt. */
  residualWeight(cell: Cell, volumeRate: Scalar): Scalar;
  /** Takes up the solution ψ, and returns the state that gravity acts on, if there are forces to need it. */
  correct(cell: Cell, psi: Scalar, store: Store): Primitive | undefined;
}

export interface UpdateRules {
  /** The conserved variables that a cell keeps, given those that the step would leave it. */
  regularise(cell: Cell, conserved: Conserved): Conserved;
  /** Makes a pass that cuts the fluxes out of the cells that they would empty. */
  outflowLimiter(transport: Transport): Pass;
}
