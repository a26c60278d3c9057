import { f } from "../../../formula/notation.ts";
import { ONE, type Scalar, type Vector, ZERO } from "../../../formula/scalar.ts";
import { largest, plus } from "../../../formula/tree.ts";
import { acousticMotion } from "../../../physics/fluxes/all-regime.ts";
import { IMPEDANCE_MARGIN, type Wave } from "../../../physics/fluxes/flux.ts";
import type { FaceMotion, Primitive } from "../../../physics/model.ts";
import { type Thermodynamics, thermodynamics } from "../../../physics/thermodynamics.ts";
import { boundaryMotion } from "../../boundaries/motion.ts";
import { close } from "../../fluid/boundary-states.ts";
import type { Flow } from "../../fluid/flow.ts";
import type { BoundaryFace, Face, Flank } from "../../grid/face.ts";

/** What the acoustic step adds to a cell's velocity and pressure. */
export interface Kick {
  readonly u: Vector;
  readonly dp: Scalar;
}

/** A face's motion, linear in the kicks of its left and right cell: a and θ are those of the start of the step. */
export type Response = (left: Kick, right: Kick) => FaceMotion;

const wave = (state: Primitive, kick: Kick, a: Scalar, agitation: Scalar = ZERO): Wave => ({
  state: plus(state, { ...kick, drho: ZERO }),
  a,
  slowness: ZERO,
  agitation,
  drag: ZERO,
});

export const noKick = ({ state }: Flow): Kick => ({ u: state.shape.u, dp: ZERO });

/** Chalons, Girardin and Kokh (2016), (5.28). Gravity is in the lifted pressures. */
export function innerResponse(flow: Flow, face: Face): Response {
  const [L, R] = [face.left, face.right].map((flank) => flow.profile.lifted(flow.stateAt(flank.cell), flank));
  const a = faceImpedance(flow, face);
  const motion = (left: Kick, right: Kick, theta: Scalar): FaceMotion =>
    acousticMotion(face.normal, wave(L, left, a), wave(R, right, a), theta);
  const theta = lowMachShare(flow, face, [face.left, face.right], motion(noKick(flow), noKick(flow), ONE));
  return (left, right) => motion(left, right, theta);
}

export function boundaryResponse(flow: Flow, face: BoundaryFace): Response {
  const inside = flow.profile.lifted(flow.stateAt(face.left.cell), face.left);
  const closure = close(flow, face, flow.stateAt, flow.halfTime, inside);
  const a = faceImpedance(flow, face);
  const motion = (kick: Kick, theta: Scalar): FaceMotion =>
    boundaryMotion(flow.grid.problem.flux, face.normal, wave(inside, kick, a, theta), closure);
  const theta = lowMachShare(flow, face, [face.left], motion(noKick(flow), ONE));
  return (kick) => motion(kick, theta);
}

/** One a for both sides, from the larger ρc. */
export function faceImpedance(flow: Flow, face: Face): Scalar {
  const left = gasOf(flow, face, face.left).impedance;
  return f`${IMPEDANCE_MARGIN} * max(${left}, ${"boundary" in face ? 0 : gasOf(flow, face, face.right).impedance})`;
}

/** θ = |u*|/c, but 1 beside a demoted cell. */
function lowMachShare(flow: Flow, face: Face, flanks: readonly Flank[], { speed }: FaceMotion): Scalar {
  if (!flow.grid.problem.flux.isCorrected) return ONE;
  const c = largest(flanks.map((flank) => gasOf(flow, face, flank).c));
  return largest([f`min(1, abs(${speed}) / ${c})`, ...flanks.map(({ cell }) => flow.demoted.at(cell))]);
}

/** A cell's gas, lifted to the face. */
function gasOf({ grid, profile, stateAt }: Flow, face: Face, flank: Flank): Thermodynamics {
  return thermodynamics(grid.problem.model, profile.lifted(stateAt(flank.cell), flank), face.rest);
}
