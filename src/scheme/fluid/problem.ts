import type { Scalar, Vector } from "../../formula/scalar.ts";
import type { OutputField } from "../../physics/fields/field.ts";
import type { Flux } from "../../physics/fluxes/flux.ts";
import type { Model } from "../../physics/model.ts";
import type { Source } from "../../physics/source.ts";
import type { Grid } from "../grid/grid.ts";
import type { Background, GridSetup } from "../grid/setup.ts";
import type { Limiter } from "../limiters/limiter.ts";

/** The fluid at a point, where `at` gives the value of a formula of x, y and z. */
export interface FluidPoint {
  readonly rho: Scalar;
  /** What it would be after the time `lapse`, were there no friction. */
  readonly u: Vector;
  readonly lapse: Scalar;
  at(formula: Scalar): Scalar;
}

export type FluidGrid = Grid<Problem>;

/** Everything that defines a fluid's discrete equations. Formulas are of x, y and z. */
export interface Problem extends GridSetup {
  readonly model: Model;
  /** The rate α of the force -αρu. */
  readonly friction?: (point: FluidPoint) => Scalar;
  /** The x, y and z components of Ω, for the Coriolis force. */
  readonly rotation?: Vector;
  readonly sources: readonly Source[];
  /** What the results hold. */
  readonly fields: readonly OutputField[];
  /** A background that the scheme is not given, though results show the departures from it. */
  readonly reference?: Background;
  /** Of shallow water, at the start. */
  readonly bed?: Scalar;
  /** A typical density and pressure. */
  readonly typical: { readonly rho: number; readonly p: number };
  readonly order: 1 | 2;
  readonly limiter: Limiter;
  readonly flux: Flux;
  /** Whether cold gas may take its pressure from an entropy equation. */
  readonly dualEnergy?: boolean;
}

/** Whether anything but its own pressure drives the fluid. */
export const hasForces = ({ background, problem }: FluidGrid): boolean =>
  background.hasGravity || background.moves || Boolean(problem.friction ?? problem.rotation);
