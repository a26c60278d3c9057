import { f, vec } from "../formula/notation.ts";
import type { Scalar, Vector } from "../formula/scalar.ts";
import { polytropicGas } from "./eos/barotropic.ts";
import { euler } from "./euler.ts";
import type { Conserved, Model, Primitive } from "./model.ts";

/** A smaller fraction of the dry depth is flushed to zero, before it reaches the slow subnormal numbers. */
const FLUSH_TO_ZERO = 1e-20;
const ROUNDING = 32 * Number.EPSILON;

/** What sets shallow water apart from other fluids: its pressure follows from its depth everywhere, and that may be 0. */
export interface Water {
  readonly g: number;
  /** A typical depth, and the one below which water stays where it is. */
  readonly depth: number;
  readonly dryDepth: number;
  readonly hasMobileBed: boolean;
}

interface WaterModel extends Model {
  readonly water: Water;
}

/** The shallow-water equations: a barotropic fluid with ρ = h and p = g h²/2, whose potential is g times the bed. */
export function shallowWater(water: Water): WaterModel {
  const { g, depth, dryDepth } = water;
  const fluid = euler({
    ...polytropicGas({ K: g / 2, gamma: 2 }),
    isentrope: (h, _, dH) => ({ rho: f`${dH} * ${1 / g}`, p: f`${dH} * (${h} + ${dH} * ${0.5 / g})` }),
  });
  return {
    ...fluid,
    water,
    pressureVariable: "drho",
    mayBeEmpty: true,
    isFilled: ({ drho }) => isWet(water, drho),
    typical: { rho: depth, p: (g / 2) * depth ** 2 },
    // Dry land counts as a film of the dry depth.
    whole({ drho }) {
      const h = f`max(${drho}, ${dryDepth})`;
      return { rho: h, p: f`${g / 2} * ${h}^2`, c: f`sqrt(${g} * ${h})` };
    },
    admissible: ({ drho, u }) => f`0 <= ${drho} && ${drho} + dot(${u}, ${u}) < ${Infinity}`,
    // Below the dry depth the velocity is desingularised, and goes to zero with h.
    primitive: ({ mass, momentum }) => column(water, mass, vec`${momentum} * (${mass} / max(${mass}, ${dryDepth})^2)`),
  };
}

/** The water that a model is of, if it is. */
export function waterOf(model: Model): Water | undefined {
  return (model as Partial<WaterModel>).water;
}

/** The state of water with this depth. */
export function column({ g }: Water, h: Scalar, u: Vector): Primitive {
  return { drho: h, u, dp: f`${g / 2} * ${h}^2` };
}

/** The same for a surface at this height above the bed, which may be below it. */
export function columnUpTo(water: Water, { drho, u }: Pick<Primitive, "drho" | "u">): Primitive {
  return column(water, f`max(0, ${drho})`, u);
}

export function depthAt({ g }: Water, pressure: Scalar): Scalar {
  return f`sqrt(${2 / g} * max(0, ${pressure}))`;
}

export function isWet({ dryDepth }: Water, h: Scalar): Scalar {
  return f`${h} > ${dryDepth}`;
}

/**
 * The conserved variables after a step, with a bounded velocity: the forces on a cell that has lost more than half its
 * water act on that half, not on what is left. Any other wet cell is unchanged.
 */
export function withBoundedVelocity({ dryDepth }: Water, before: Primitive, after: Conserved): Conserved {
  const mass = f`if(abs(${after.mass}) < ${FLUSH_TO_ZERO * dryDepth}, 0, ${after.mass})`;
  const share = f`min(1, ${mass} * (1 / max(${before.drho} / 2, ${dryDepth})))`;
  return { ...after, mass, momentum: vec`${share} * ${after.momentum} + (1 - ${share}) * ${mass} * ${before.u}` };
}

/**
 * Water at rest ignores a force that is only the round-off of its pressures, which would otherwise add up step after
 * step. `lambda` is dt ΣA/(2V), and `phi` the bed's potential.
 */
export function keptAtRest({ g }: Water, before: Primitive, after: Conserved, lambda: Scalar, phi: Scalar): Conserved {
  const noise = f`${ROUNDING} * ${lambda} * ${before.drho} * (${g} * ${before.drho} + abs(${phi}))`;
  const isStill = f`dot(${before.u}, ${before.u}) == 0 && dot(${after.momentum}, ${after.momentum}) < ${noise}^2`;
  return { ...after, momentum: vec`if(${isStill}, 0, ${after.momentum})` };
}

/**
 * Manning's rate g n² |u|/h^(4/3), at the speed that this friction leaves of `u` within the time `dt`. Taken at the
 * old speed, stiff friction would make a film's velocity flip between two values.
 */
export function manningRate({ g, dryDepth }: Water, n: Scalar, h: Scalar, u: Vector, dt: Scalar): Scalar {
  const explicit = f`${g} * ${n}^2 * norm(${u}) * max(${h}, ${dryDepth})^${-4 / 3}`;
  return f`2 * ${explicit} / (1 + sqrt(1 + 4 * ${dt} * ${explicit}))`;
}
