import { f, vec } from "../../../formula/notation.ts";
import { ONE, type Scalar } from "../../../formula/scalar.ts";
import { select } from "../../../formula/tree.ts";
import { shearStress } from "../../../physics/fluxes/all-regime.ts";
import { IMPEDANCE_MARGIN } from "../../../physics/fluxes/flux.ts";
import type { FaceMotion, Primitive } from "../../../physics/model.ts";
import type { BoundaryFace, Face } from "../../grid/face.ts";
import type { Spacing } from "../../grid/spacing.ts";
import { boundaryPressure, closeAtHalfStep, pair, sideState } from "./face-states.ts";
import type { Workspace } from "./workspace.ts";

/** All that transport needs of a face, once the pressure is known. */
export interface FaceSolution {
  readonly motion: FaceMotion;
  readonly states: readonly [Primitive, Primitive];
}

export function solveInner(work: Workspace, face: Face, spacing: Spacing): FaceSolution {
  const { L, R, inverseInertia, weight, shock } = pair(work, face, spacing);
  const [uL, uR] = [L, R].map(({ state }) => f`dot(${face.normal}, ${state.u})`);
  const c = f`max(${L.c}, ${R.c})`;
  const shearSpeed = dampingSpeed(work, spacing, f`max(${L.dissipation}, ${R.dissipation})`, c);
  const damping = f`${IMPEDANCE_MARGIN} * min(${c}, max(abs(${uL}), abs(${uR}), ${shearSpeed}))`;
  const reducedDensity = f`${L.rho} * ${R.rho} / (${L.rho} + ${R.rho})`;
  // The smaller cell's gradient counts for more: any other would push a sliver hard.
  const [gL, gR] = [face.left, face.right].map(({ cell }) => work.skewGradient.at(cell));
  const g = vec`${gL} + ${spacing.share} * (${gR} - ${gL})`;
  const kept = f`${work.stretched.accuracy(face)} * ${work.smoothness(shock)}`;
  const skewed = f`${kept} * ${L.inertia} * ${R.inertia} * ${inverseInertia} * dot(${g}, ${spacing.skew})`;
  const motion = {
    speed: solvedSpeed(work, face, f`${R.psi} - ${L.psi}`),
    pressure: f`${L.pressure} + ${weight} * (${R.pressure} - ${L.pressure}) + ${skewed}
      - ${reducedDensity} * ${damping} * (${uR} - ${uL})`,
    shear: shearStress(f`${reducedDensity} * ${shearSpeed}`, face.normal, L.state, R.state),
  };
  return { motion, states: [L.state, R.state] };
}

export function solveBoundary(work: Workspace, face: BoundaryFace, spacing: Spacing): FaceSolution {
  const L = sideState(work, face, face.left);
  const relation = closeAtHalfStep(work, face, L);
  const { outside } = relation;
  if ("speed" in relation) {
    const uL = f`dot(${face.normal}, ${L.state.u})`;
    const damping = f`${IMPEDANCE_MARGIN} * min(${L.c}, max(abs(${uL}), ${dampingSpeed(work, spacing, L.dissipation, L.c)}))`;
    const kept = f`${work.stretched.accuracy(face)} * ${work.smoothness(L.shock)}`;
    const skewed = f`${kept} * dot(${work.skewGradient.at(face.left.cell)}, ${spacing.skew})`;
    const pressure = f`${boundaryPressure(work, face, L)}
      + ${L.inertia} * ${skewed} + ${L.rho} * ${damping} * (${uL} - ${relation.speed})`;
    return { motion: { speed: relation.speed, pressure }, states: [L.state, outside] };
  }
  const speed = solvedSpeed(work, face, f`-${L.psi}`);
  const { pressureAtRest, resistance } = work.relations.at(face);
  const pressure = f`${pressureAtRest} + ${work.hasBeta ? work.coefficients.at(face).beta : ONE} * ${L.psi} - ${resistance} * ${speed}`;
  // What enters slower than sound has met the outgoing wave already, as the matrix assumed.
  const met = {
    drho: f`${outside.drho} + (${pressure} - ${outside.dp}) / ${L.c}^2`,
    u: vec`${outside.u} + (${speed} - dot(${face.normal}, ${outside.u})) * ${face.normal}`,
    dp: pressure,
  };
  return { motion: { speed, pressure }, states: [L.state, select(f`abs(${speed}) < ${L.c}`, met, outside)] };
}

function solvedSpeed(work: Workspace, face: Face, jump: Scalar): Scalar {
  const { flux, coupling, beta } = work.coefficients.at(face);
  return f`(${flux} - ${coupling} * ${jump}) / (${face.area} * ${work.hasBeta ? beta : ONE})`;
}

/** Damping is explicit, so at shocks and in sound it acts with as much of the sound speed as the step can bear. */
function dampingSpeed({ flow }: Workspace, { width }: Spacing, dissipation: Scalar, c: Scalar): Scalar {
  return f`min(${c}, ${dissipation} * ${width} / (2 * ${flow.dt}))`;
}
