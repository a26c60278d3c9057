import { f, vec } from "../../../formula/notation.ts";
import type { Scalar, Vector } from "../../../formula/scalar.ts";
import { plus } from "../../../formula/tree.ts";
import { IMPEDANCE_MARGIN } from "../../../physics/fluxes/flux.ts";
import type { Primitive } from "../../../physics/model.ts";
import type { BoundaryRelation } from "../../boundaries/boundary.ts";
import { close } from "../../fluid/boundary-states.ts";
import type { Friction } from "../../fluid/forces.ts";
import type { BoundaryFace, Face, FaceSide } from "../../grid/face.ts";
import type { Spacing } from "../../grid/spacing.ts";
import type { Prediction, Workspace } from "./workspace.ts";

/** What one cell brings to a face. */
export interface View extends Prediction {
  readonly friction: Friction;
  readonly inertia: Scalar;
  /** Π, lifted to the face; and G over the inertia. */
  readonly pressure: Scalar;
  readonly g: Vector;
  readonly a: Scalar;
  /** The normal speed on the face after a whole step under that pressure. */
  readonly ahead: Scalar;
  /** The half-step state on the face. */
  readonly state: Primitive;
  readonly psi: Scalar;
}

export function view(work: Workspace, { normal }: Face, faceSide: FaceSide): View {
  const { cell, side } = faceSide;
  const [forecast, change, g] = [work.forecast.at(cell), work.changes.at(side), work.deceleration.at(cell)];
  const driving = work.drivingAt(cell);
  const { drho, u, dp } = work.flow.hydrostatic.atFace(driving, faceSide);
  const friction = work.flow.forces.friction(cell);
  const gain = vec`${work.flow.dt} * (${forecast.drift} - ${g})`;
  const half = {
    drho: f`${forecast.drho} + (${drho} - ${driving.drho})`,
    u: vec`${u} + ${work.smoothness(forecast.shock)} * (1 + ${friction.stiffness}) / 2 * ${gain}`,
    dp,
  };
  return {
    ...forecast,
    friction,
    inertia: work.inertia(cell),
    pressure: dp,
    g,
    a: f`${IMPEDANCE_MARGIN} * ${forecast.rho} * ${forecast.c}`,
    ahead: f`dot(${normal}, ${u} + ${gain} + ${change.u})`,
    state: work.rules.halfStep(faceSide, plus(half, change)),
    psi: work.correction.at(cell),
  };
}

/** Π on a boundary face: half way to the ghost's. */
export function boundaryPressure(work: Workspace, { right }: BoundaryFace, inside: View): Scalar {
  const lagged = work.laggedAt(right.cell);
  const ghost = work.held === "dp" ? lagged.dp : work.flow.hydrostatic.atFace(lagged, right).dp;
  return f`(${inside.pressure} + ${ghost}) / 2`;
}

export function closeAtHalfStep(work: Workspace, face: BoundaryFace, inside: View): BoundaryRelation {
  return close(work.flow, face, work.drivingAt, work.flow.halfTime, inside.state);
}

/** The two cells of an inner face, weighed by inertia. */
export interface Pair {
  readonly L: View;
  readonly R: View;
  /** One over the inertia of both together. */
  readonly lightness: Scalar;
  /** The left cell's share of it. With it a sliver, or thin gas beside dense, feels its neighbour's acceleration. */
  readonly weight: Scalar;
  readonly shock: Scalar;
}

export function pair(work: Workspace, face: Face, { share }: Spacing): Pair {
  const [L, R] = [view(work, face, face.left), view(work, face, face.right)];
  const lightness = f`1 / (${share} * ${L.inertia} + (1 - ${share}) * ${R.inertia})`;
  return {
    L,
    R,
    lightness,
    weight: f`${share} * ${L.inertia} * ${lightness}`,
    shock: f`max(${L.shock}, ${R.shock})`,
  };
}
