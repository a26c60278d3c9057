import type { Scalar, Vector } from "../formula/scalar.ts";
import type { EquationOfState } from "./eos/eos.ts";

/** The hydrostatic background at a point. Without one, `rho` is zero and `p` is a constant reference pressure. */
export interface BackgroundState {
  readonly rho: Scalar;
  readonly p: Scalar;
  readonly potential: Scalar;
}

/** Density and pressure are departures from the background, so that a small signal keeps its digits. */
export interface Primitive {
  readonly drho: Scalar;
  readonly u: Vector;
  readonly dp: Scalar;
}

/** Conserved variables, as departures from the background; or their fluxes. Energy includes the potential. */
export interface Conserved {
  readonly mass: Scalar;
  readonly momentum: Vector;
  readonly energy: Scalar;
}

/** What an acoustic step gives a face: its normal speed u* and its pressure departure Π*. */
export interface FaceMotion {
  readonly speed: Scalar;
  readonly pressure: Scalar;
  /** A flux of momentum along the face. */
  readonly shear?: Vector;
}

/** The pointwise formulas that the scheme needs of a fluid. */
export interface Model {
  conserved(state: Primitive, background: BackgroundState): Conserved;
  primitive(conserved: Conserved, background: BackgroundState): Primitive;
  /** Whole values, background included, and the speed of sound. All can be divided by, even in an empty cell. */
  whole(state: Omit<Primitive, "u">, background: BackgroundState): Record<"rho" | "p" | "c", Scalar>;
  /** Whether the flow can go on from a state. False also for NaN. */
  admissible(state: Primitive, background: BackgroundState): Scalar;
  /** The conserved variables of the background itself, which departures leave out. */
  conservedBackground(background: BackgroundState): Pick<Conserved, "mass" | "energy">;
  /** Through a face with the given motion, per area. The background's own pressure force is left out. */
  flux(upwind: Primitive, background: BackgroundState, normal: Vector, motion: FaceMotion): Conserved;
  readonly eos: EquationOfState;
  /** If not, the energy is neither stored nor moved, though `conserved` still gives it. */
  readonly keepsEnergy: boolean;
  /** The variable that is reconstructed and solved for to get the pressure. If that is the density, there is no other. */
  readonly pressureVariable: "dp" | "drho";
  /** Whether the density may be 0. */
  readonly mayBeEmpty: boolean;
  /** 1 if there is enough fluid to move, otherwise 0. */
  isFilled(state: Primitive): Scalar;
  /** A typical density and pressure, if not those of the first cell. */
  readonly typical?: { readonly rho: number; readonly p: number };
}
