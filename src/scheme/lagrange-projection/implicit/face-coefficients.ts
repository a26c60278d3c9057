import type { Term } from "../../../formula/notation.ts";
import { equations, f } from "../../../formula/notation.ts";
import { isZero, type Scalar, ZERO } from "../../../formula/scalar.ts";
import type { Store } from "../../../kernel/kernel.ts";
import type { BoundaryFace, Face } from "../../grid/face.ts";
import type { Spacing } from "../../grid/spacing.ts";
import { boundaryPressure, closeAtHalfStep, pair, type SideState, sideState } from "./face-states.ts";
import type { FaceCoefficients, Workspace } from "./workspace.ts";

// Stiff friction turns a face's momentum equation into Darcy's law, which has no memory, no sound and no need of a margin.
// So as the stiffness s goes to 1, so does ω; the admittance Y of sound vanishes; and the gradient factor loses a third.

/** A face's speed under the old pressure, and how it answers a change: u* = û - ω w β_f [ψ]. */
export function innerCoefficients(work: Workspace, face: Face, spacing: Spacing): FaceCoefficients {
  const { L, R, inverseInertia, weight, shock } = pair(work, face, spacing);
  const beta = work.rules.innerBeta(face, L, R, shock);
  const { flux, coupling } = equations({
    ...symbols(
      work,
      face,
      spacing,
      f`max(${L.omega}, ${R.omega})`,
      f`min(${L.friction.stiffness}, ${R.friction.stiffness})`,
    ),
    ...{ beta, weight, inverseInertia, gL: L.g, gR: R.g, uL: L.ahead, uR: R.ahead },
    Y: admittance(f`${L.a} + ${R.a}`, f`${drag(L, spacing)} + ${drag(R, spacing)}`),
    jumpPi: f`${R.pressure} - ${L.pressure}`,
    jumpP: f`${R.state.dp} - ${L.state.dp}`,
  })`
    # The part of the pressure jump that the cells' gradients miss, as in Rhie and Chow's interpolation.
    unresolved = jumpPi*inverseInertia - dot(gR + weight*(gL - gR), d)
    uAhead = uR + weight*(uL - uR) - dt*inverseDistance*unresolved - jumpP*Y
    flux = A*beta*(omega*uAhead + (1 - omega)*uOld)
    coupling = A*beta^2*(omega*dt*k*inverseInertia + Y)`;
  return { flux, coupling, boundaryCoupling: ZERO, beta };
}

/** Half a cell of momentum, u* = û - w (Π* - Π*° - β_f ψ), meets the boundary's own relation between u* and Π*. */
export function boundaryCoefficients(
  work: Workspace,
  face: BoundaryFace,
  spacing: Spacing,
  store: Store,
): FaceCoefficients {
  const L = sideState(work, face, face.left);
  const relation = closeAtHalfStep(work, face, L);
  const beta = work.rules.boundaryBeta(face, L, relation.outside);
  if ("speed" in relation) {
    return { flux: f`${face.area} * ${beta} * ${relation.speed}`, coupling: ZERO, boundaryCoupling: ZERO, beta };
  }

  const { flux, coupling, pressureAtRest, resistance } = equations({
    ...symbols(work, face, spacing, L.omega, L.friction.stiffness),
    ...{ beta, n: face.normal, Z: relation.impedance, pOut: relation.outside.dp, uOut: relation.outside.u },
    ...{ PiFace: boundaryPressure(work, face, L), PiL: L.pressure, pL: L.state.dp, uL: L.ahead, gL: L.g, m: L.inertia },
    Y: admittance(L.a, drag(L, spacing)),
  })`
    unresolved = 2*(PiFace - PiL)/m - dot(gL, d)
    uAhead = uL - dt*inverseDistance*unresolved - (PiFace - pL)*Y
    uHat = omega*uAhead + (1 - omega)*uOld
    w = 2*omega*dt*k/m + Y
    pressureAtRest = PiFace + uHat/w
    resistance = 1/w
    effectiveArea = A*beta/(1 + w*Z)
    flux = effectiveArea*(uHat + w*(PiFace - (pOut - Z*dot(n, uOut))))
    coupling = effectiveArea*w*beta`;
  store(work.relations.at(face), { pressureAtRest, resistance });
  return { flux, coupling, boundaryCoupling: coupling, beta };
}

function symbols(work: Workspace, face: Face, spacing: Spacing, omega: Scalar, s: Scalar): Record<string, Term> {
  return {
    A: face.area,
    d: spacing.d,
    inverseDistance: f`${spacing.inverseDistance} * ${work.stretched.damping(face, spacing)}`,
    k: f`${work.stretched.response(face, spacing)} * (1 - ${s} / 3)`,
    dt: work.flow.dt,
    omega: f`${omega} + (1 - ${omega}) * ${s}`,
    uOld: f`${work.speed.at(face)} + dot(${face.normal}, ${face.backgroundU})`,
  };
}

const drag = ({ friction, rho }: SideState, { inverseDistance }: Spacing): Scalar =>
  f`${friction.rate} * ${rho} / (2 * ${inverseDistance})`;

const admittance = (a: Scalar, drag: Scalar): Scalar => (isZero(drag) ? f`1 / ${a}` : f`${a} / (${a} + ${drag})^2`);
