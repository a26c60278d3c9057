import { f, vec } from "../../formula/notation.ts";
import { ONE, type Scalar, type Vector, ZERO } from "../../formula/scalar.ts";
import { dot, minus, plus, scale, sum } from "../../formula/tree.ts";
import type { BoundaryFace, Face } from "../grid/face.ts";
import { type Both, type Diffusing, holdsTemperature, type Medium } from "./medium.ts";

/** Through a whole face, along its normal. */
export interface DiffusiveFlux {
  readonly momentum: Vector;
  /** That of the viscous stress. */
  readonly work: Scalar;
  readonly heat: Scalar;
}

/** A face's flux, and a two-point model of how that answers a change in its cells. */
export interface Estimate {
  readonly flux: DiffusiveFlux;
  /** For each component of the velocity, and for the temperature: the flux falls by this times their jump. */
  readonly coupling: Diffusing;
  /** On the face. */
  readonly u: Vector;
}

/** τ·n, with Stokes' hypothesis. */
function stress(mu: Scalar, gradient: readonly Vector[], normal: Vector): Vector {
  const divergence = sum(gradient, (along, axis) => along[axis]);
  const transposed = gradient.map((along) => dot(normal, along));
  return vec`${mu} * (${dot(normal, gradient)} + ${transposed} - 2 / 3 * ${divergence} * ${normal})`;
}

/** The cells' mean gradient, with its part along the normal set by their jump. Linear fields are exact on any mesh. */
function estimate(medium: Medium, face: Face, mean: readonly Diffusing[]): Estimate {
  const { left, right, normal, area } = face;
  const { d, inverseDistance, response, share, skew } = medium.flow.grid.spacing(face);
  const own = medium.values.at(left.cell);
  const jump = minus(medium.values.at(right.cell), own);
  const missed = scale(inverseDistance, minus(jump, dot(d, mean)));
  const gradient = mean.map((along, axis) => plus(along, scale(normal[axis], missed)));
  const { viscous, thermal }: Both = scale(area, medium.conductance(left.cell, right.cell, share));
  const { u } = plus(plus(own, scale(share, jump)), dot(skew, mean));
  const momentum = scale(
    -1,
    stress(
      viscous,
      gradient.map((along) => along.u),
      normal,
    ),
  );
  return {
    flux: { momentum, work: dot(u, momentum), heat: f`-${thermal} * ${dot(normal, gradient).T}` },
    // It must not fall far short of the truth, skewness and compression included; too much is harmless.
    coupling: { u: u.map(() => f`4 / 3 * ${viscous} * ${response}`), T: f`${thermal} * ${response}` },
    u,
  };
}

export function estimateInner(medium: Medium, face: Face): Estimate {
  const { gradients } = medium;
  return estimate(medium, face, scale(1 / 2, plus(gradients.at(face.left.cell), gradients.at(face.right.cell))));
}

/** Here the couplings are to a change of zero beyond the face. */
export function estimateBoundary(medium: Medium, face: BoundaryFace): Estimate {
  const { boundary, normal, area } = face;
  const { flux, coupling } = estimate(medium, face, medium.gradients.at(face.left.cell));
  const slips = boundary.isClosed && !boundary.holdsVelocity;
  const momentum = slips ? vec`dot(${flux.momentum}, ${normal}) * ${normal}` : flux.momentum;
  // At a slip wall, a diagonal that bounds n nᵀ.
  const grip = slips ? vec`abs(${normal}) * ${sum(normal, (n) => f`abs(${n})`)}` : boundary.holdsVelocity ? ONE : ZERO;
  const u = scale(slips ? 0 : 1 / 2, plus(medium.values.at(face.left.cell).u, medium.values.at(face.right.cell).u));
  const isHeld = holdsTemperature(face);
  return {
    flux: {
      momentum,
      work: dot(u, momentum),
      heat: isHeld ? flux.heat : f`-${area} * ${medium.heatFlux(face)}`,
    },
    coupling: { u: vec`2 * ${grip} * ${coupling.u}`, T: isHeld ? f`2 * ${coupling.T}` : ZERO },
    u,
  };
}
