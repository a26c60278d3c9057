import { f, vec } from "../../formula/notation.ts";
import { ONE, type Scalar, type Vector, ZERO } from "../../formula/scalar.ts";
import { dot, minus, plus, scale, sum } from "../../formula/tree.ts";
import type { BoundaryFace, Face } from "../grid/face.ts";
import { type DiffusedVariables, holdsTemperature, type Medium, type ViscousAndThermal } from "./medium.ts";

/** Through a whole face, along its normal. */
export interface DiffusiveFlux {
  readonly momentum: Vector;
  /** That of the viscous stress. */
  readonly work: Scalar;
  readonly heat: Scalar;
}

/** A face's flux, and a two-point approximation of its Jacobian. */
export interface LinearisedFlux {
  readonly flux: DiffusiveFlux;
  /** For each component of the velocity, and for the temperature: the flux falls by this times their jump. */
  readonly coupling: DiffusedVariables;
  /** On the face. */
  readonly u: Vector;
}

/** -τ·n, with Stokes' hypothesis. */
function viscousFlux(mu: Scalar, gradient: readonly DiffusedVariables[], normal: Vector): Vector {
  const divergence = sum(gradient, ({ u }, axis) => u[axis]);
  const transposed = gradient.map(({ u }) => dot(normal, u));
  return vec`-1 * (${mu} * (${dot(normal, gradient).u} + ${transposed} - 2 / 3 * ${divergence} * ${normal}))`;
}

/** The cells' mean gradient, with its part along the normal set by their jump. Linear fields are exact on any mesh. */
function estimate(medium: Medium, face: Face, mean: readonly DiffusedVariables[]): LinearisedFlux {
  const { left, right, normal, area } = face;
  const { d, inverseDistance, response, share, skew } = medium.flow.grid.spacing(face);
  const own = medium.values.at(left.cell);
  const jump = minus(medium.values.at(right.cell), own);
  const normalCorrection = scale(inverseDistance, minus(jump, dot(d, mean)));
  const gradient = mean.map((along, axis) => plus(along, scale(normal[axis], normalCorrection)));
  const { viscous, thermal }: ViscousAndThermal = scale(area, medium.conductance(left.cell, right.cell, share));
  const { u } = plus(plus(own, scale(share, jump)), dot(skew, mean));
  const momentum = viscousFlux(viscous, gradient, normal);
  return {
    flux: { momentum, work: dot(u, momentum), heat: f`-${thermal} * ${dot(normal, gradient).T}` },
    // It must not fall far short of the truth, skewness and compression included; too much is harmless.
    coupling: { u: u.map(() => f`4 / 3 * ${viscous} * ${response}`), T: f`${thermal} * ${response}` },
    u,
  };
}

export function linearisedFlux(medium: Medium, face: Face | BoundaryFace): LinearisedFlux {
  if ("boundary" in face) return atBoundary(medium, face);
  const { gradients } = medium;
  return estimate(medium, face, scale(1 / 2, plus(gradients.at(face.left.cell), gradients.at(face.right.cell))));
}

/** Here the couplings are to a change of zero beyond the face. */
function atBoundary(medium: Medium, face: BoundaryFace): LinearisedFlux {
  const { boundary, normal, area } = face;
  const { flux, coupling } = estimate(medium, face, medium.gradients.at(face.left.cell));
  const slips = boundary.isClosed && !boundary.holdsVelocity;
  const momentum = slips ? vec`dot(${flux.momentum}, ${normal}) * ${normal}` : flux.momentum;
  // At a slip wall, a diagonal that bounds n nᵀ.
  const weight = slips
    ? vec`abs(${normal}) * ${sum(normal, (n) => f`abs(${n})`)}`
    : boundary.holdsVelocity
      ? ONE
      : ZERO;
  const u = scale(slips ? 0 : 1 / 2, plus(medium.values.at(face.left.cell).u, medium.values.at(face.right.cell).u));
  const isHeld = holdsTemperature(face);
  const heat = isHeld ? flux.heat : f`-${area} * ${medium.heatFlux(face)}`;
  const T = isHeld ? f`2 * ${coupling.T}` : ZERO;
  return {
    flux: { momentum, work: dot(u, momentum), heat },
    coupling: { u: vec`2 * ${weight} * ${coupling.u}`, T },
    u,
  };
}
