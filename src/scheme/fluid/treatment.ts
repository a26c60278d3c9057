import type { Scalar } from "../../formula/scalar.ts";
import type { Primitive } from "../../physics/model.ts";
import type { Balance } from "../balances/balance.ts";
import type { Cell } from "../grid/cell.ts";
import type { BoundaryFace } from "../grid/face.ts";
import type { Flow } from "./flow.ts";
import type { BalancedReconstruction } from "./hydrostatic-reconstruction.ts";

/** The parts of a flow that are there before its treatment. */
export type BareFlow = Pick<Flow, "grid" | "state" | "forces" | "dt" | "sourceAcceleration">;

export type TreatmentType<T extends Treatment = Treatment> = (flow: BareFlow, balance: Balance) => T;

/** All that the scheme does differently for different kinds of fluid, by the pass that asks. The usual one is in `gas/`. */
export interface Treatment {
  readonly hydrostatic: BalancedReconstruction;
  /** Whether the fluid can lie in layers, which forces then act on. */
  readonly hasBuoyancy: boolean;
  readonly slopes: SlopeRules;
  readonly boundaries?: BoundaryRules;
  readonly waves?: WaveRules;
}

export interface SlopeRules {
  /** The jump in pressure that goes with a jump from a cell's state. */
  pressureJump(cell: Cell, jump: Primitive): Scalar;
  /** The pressure's derivative, from the state's and the shares of those that the limiter keeps. */
  pressureSlope(cell: Cell, slope: Primitive, kept: Primitive): Scalar;
  /** The share of the pressure that a jump must reach for the limiter to see a shock, if not the usual one. */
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

export interface WaveRules {
  /** The rate of the waves that limit even an implicit step, given that at which the flow crosses the cell. */
  waveRate(cell: Cell, state: Primitive, advectionRate: Scalar): Scalar;
  /** Beside c, the speed whose rounding a cell's state holds. */
  roundingSpeed(cell: Cell, c: Scalar): Scalar;
}
