import { f } from "../../../formula/notation.ts";
import { ONE, type Scalar, type Vector, ZERO } from "../../../formula/scalar.ts";
import { largest, plus } from "../../../formula/tree.ts";
import { acousticMotion } from "../../../physics/fluxes/all-regime.ts";
import { type AcousticState, IMPEDANCE_MARGIN } from "../../../physics/fluxes/flux.ts";
import type { FaceMotion, Primitive } from "../../../physics/model.ts";
import { type Thermodynamics, thermodynamics } from "../../../physics/thermodynamics.ts";
import { boundaryMotion } from "../../boundaries/motion.ts";
import { close } from "../../fluid/boundary-states.ts";
import type { Flow } from "../../fluid/flow.ts";
import type { BoundaryFace, Face, FaceSide } from "../../grid/face.ts";

/** What the acoustic step adds to a cell's velocity and pressure. */
export interface Increment {
  readonly u: Vector;
  readonly dp: Scalar;
}

/** A face's motion, linear in the increments of its left and right cell: a and θ are those of the start of the step. */
export type Response = (left: Increment, right: Increment) => FaceMotion;

const wave = (state: Primitive, increment: Increment, a: Scalar, dissipation: Scalar = ZERO): AcousticState => ({
  state: plus(state, { ...increment, drho: ZERO }),
  a,
  inverseC: ZERO,
  dissipation,
  drag: ZERO,
});

export const noIncrement = ({ state }: Flow): Increment => ({ u: state.shape.u, dp: ZERO });

/** Chalons, Girardin and Kokh (2016), (5.28). Gravity is in the hydrostatic pressures on the faces. */
export function innerResponse(flow: Flow, face: Face): Response {
  const [L, R] = [face.left, face.right].map((faceSide) =>
    flow.hydrostatic.atFace(flow.stateAt(faceSide.cell), faceSide),
  );
  const a = faceImpedance(flow, face);
  const motion = (left: Increment, right: Increment, theta: Scalar): FaceMotion =>
    acousticMotion(face.normal, wave(L, left, a), wave(R, right, a), theta);
  const theta = lowMachTheta(flow, face, [face.left, face.right], motion(noIncrement(flow), noIncrement(flow), ONE));
  return (left, right) => motion(left, right, theta);
}

export function boundaryResponse(flow: Flow, face: BoundaryFace): Response {
  const inside = flow.hydrostatic.atFace(flow.stateAt(face.left.cell), face.left);
  const relation = close(flow, face, flow.stateAt, flow.halfTime, inside);
  const a = faceImpedance(flow, face);
  const motion = (increment: Increment, theta: Scalar): FaceMotion =>
    boundaryMotion(flow.grid.problem.flux, face.normal, wave(inside, increment, a, theta), relation);
  const theta = lowMachTheta(flow, face, [face.left], motion(noIncrement(flow), ONE));
  return (increment) => motion(increment, theta);
}

/** One a for both sides, from the larger ρc. */
export function faceImpedance(flow: Flow, face: Face): Scalar {
  const left = gasOf(flow, face, face.left).impedance;
  return f`${IMPEDANCE_MARGIN} * max(${left}, ${"boundary" in face ? 0 : gasOf(flow, face, face.right).impedance})`;
}

/** θ = |u*|/c, but 1 beside a cell at first order. */
function lowMachTheta(flow: Flow, face: Face, faceSides: readonly FaceSide[], { speed }: FaceMotion): Scalar {
  if (!flow.grid.problem.flux.isCorrected) return ONE;
  const c = largest(faceSides.map((faceSide) => gasOf(flow, face, faceSide).c));
  return largest([f`min(1, abs(${speed}) / ${c})`, ...faceSides.map(({ cell }) => flow.firstOrder.at(cell))]);
}

/** A cell's gas on the face. */
function gasOf({ grid, hydrostatic, stateAt }: Flow, face: Face, faceSide: FaceSide): Thermodynamics {
  return thermodynamics(grid.problem.model, hydrostatic.atFace(stateAt(faceSide.cell), faceSide), face.background);
}
