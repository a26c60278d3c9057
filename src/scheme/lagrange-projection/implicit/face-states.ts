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
export interface SideState extends Prediction {
  readonly friction: Friction;
  readonly inertia: Scalar;
  /** Π on the face; and G over the inertia. */
  readonly pressure: Scalar;
  readonly g: Vector;
  readonly a: Scalar;
  /** The normal speed on the face after a whole step under that pressure. */
  readonly ahead: Scalar;
  /** The half-step state on the face. */
  readonly state: Primitive;
  readonly psi: Scalar;
}

export function sideState(work: Workspace, face: Face, faceSide: FaceSide): SideState {
  const { cell, side } = faceSide;
  const [predicted, change, g] = [work.predicted.at(cell), work.changes.at(side), work.deceleration.at(cell)];
  const driving = work.drivingAt(cell);
  const { drho, u, dp } = work.flow.hydrostatic.atFace(driving, faceSide);
  const friction = work.flow.forces.friction(cell);
  const gain = vec`${work.flow.dt} * (${predicted.acceleration} - ${g})`;
  const half = {
    drho: f`${predicted.drho} + (${drho} - ${driving.drho})`,
    u: vec`${u} + ${work.smoothness(predicted.shock)} * (1 + ${friction.stiffness}) / 2 * ${gain}`,
    dp,
  };
  return {
    ...predicted,
    friction,
    inertia: work.inertia(cell),
    pressure: dp,
    g,
    a: f`${IMPEDANCE_MARGIN} * ${predicted.rho} * ${predicted.c}`,
    ahead: f`dot(${face.normal}, ${u} + ${gain} + ${work.stretched.accuracy(face)} * ${change.u})`,
    state: work.rules.halfStep(faceSide, plus(half, change)),
    psi: work.correction.at(cell),
  };
}

/** Π on a boundary face: half way to the ghost's. */
export function boundaryPressure(work: Workspace, { right }: BoundaryFace, inside: SideState): Scalar {
  const lagged = work.laggedAt(right.cell);
  const ghost = work.pressureVariable === "dp" ? lagged.dp : work.flow.hydrostatic.atFace(lagged, right).dp;
  return f`(${inside.pressure} + ${ghost}) / 2`;
}

export function closeAtHalfStep(work: Workspace, face: BoundaryFace, inside: SideState): BoundaryRelation {
  return close(work.flow, face, work.drivingAt, work.flow.halfTime, inside.state);
}

/** The two cells of an inner face, weighed by inertia. */
export interface Pair {
  readonly L: SideState;
  readonly R: SideState;
  /** One over the inertia of both together. */
  readonly inverseInertia: Scalar;
  /** The left cell's share of it. With it a sliver, or thin gas beside dense, feels its neighbour's acceleration. */
  readonly weight: Scalar;
  readonly shock: Scalar;
}

export function pair(work: Workspace, face: Face, { share }: Spacing): Pair {
  const [L, R] = [sideState(work, face, face.left), sideState(work, face, face.right)];
  const inverseInertia = f`1 / (${share} * ${L.inertia} + (1 - ${share}) * ${R.inertia})`;
  return {
    L,
    R,
    inverseInertia,
    weight: f`${share} * ${L.inertia} * ${inverseInertia}`,
    shock: f`max(${L.shock}, ${R.shock})`,
  };
}
