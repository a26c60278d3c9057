import { f, vec } from "../../../formula/notation.ts";
import { isZero, type Scalar, ZERO } from "../../../formula/scalar.ts";
import type { Store } from "../../../kernel/kernel.ts";
import type { BoundaryFace, Face } from "../../grid/face.ts";
import type { Spacing } from "../../grid/spacing.ts";
import { boundaryPressure, closeAtHalfStep, pair, type View, view } from "./face-states.ts";
import type { Link, Workspace } from "./workspace.ts";

/** A face's speed under the old pressure, and how it answers a change: u* = û - ω w β_f [ψ]. */
export function linkInner(work: Workspace, face: Face, spacing: Spacing): Link {
  const { L, R, lightness, weight, shock } = pair(work, face, spacing);
  const { dt } = work.flow;
  const stiffness = f`min(${L.friction.stiffness}, ${R.friction.stiffness})`;
  const omega = forgetting(work.weight(shock), stiffness);
  const admittance = soundAdmittance(f`${L.a} + ${R.a}`, f`${drag(L, spacing)} + ${drag(R, spacing)}`);
  // The part of the pressure jump that the cells' gradients miss, which would otherwise make a chequerboard.
  const g = vec`${R.g} + ${weight} * (${L.g} - ${R.g})`;
  const unresolved = f`(${R.pressure} - ${L.pressure}) * ${lightness} - dot(${g}, ${spacing.d})`;
  const ahead = f`${R.ahead} + ${weight} * (${L.ahead} - ${R.ahead})
    - ${dt} * ${spacing.inverseDistance} * ${unresolved} - (${R.state.dp} - ${L.state.dp}) * ${admittance}`;
  const beta = work.rules.innerBeta(face, L, R, shock);
  return {
    drive: f`${face.area} * ${beta} * (${omega} * ${ahead} + (1 - ${omega}) * ${lastSpeed(work, face)})`,
    coupling: f`${face.area} * ${beta}^2 * (${omega} * ${dt} * ${response(spacing, stiffness)} * ${lightness} + ${admittance})`,
    leak: ZERO,
    beta,
  };
}

/** Half a cell of momentum, u* = û - w (Π* - Π*° - β_f ψ), meets the boundary's own relation between u* and Π*. */
export function linkBoundary(work: Workspace, face: BoundaryFace, spacing: Spacing, store: Store): Link {
  const L = view(work, face, face.left);
  const relation = closeAtHalfStep(work, face, L);
  const beta = work.rules.boundaryBeta(face, L, relation.outside);
  if ("speed" in relation) {
    return { drive: f`${face.area} * ${beta} * ${relation.speed}`, coupling: ZERO, leak: ZERO, beta };
  }

  const { outside, impedance } = relation;
  const atRest = f`${outside.dp} - ${impedance} * dot(${face.normal}, ${outside.u})`;
  const omega = forgetting(work.weight(L.shock), L.friction.stiffness);
  const admittance = soundAdmittance(L.a, drag(L, spacing));
  const reach = f`${work.flow.dt} * ${spacing.inverseDistance}`;
  const lagged = boundaryPressure(work, face, L);
  const unresolved = f`2 * (${lagged} - ${L.pressure}) / ${L.inertia} - dot(${L.g}, ${spacing.d})`;
  const ahead = f`${L.ahead} - ${reach} * ${unresolved} - (${lagged} - ${L.state.dp}) * ${admittance}`;
  const guess = f`${omega} * ${ahead} + (1 - ${omega}) * ${lastSpeed(work, face)}`;
  const w = f`2 * ${omega} * ${work.flow.dt} * ${response(spacing, L.friction.stiffness)} / ${L.inertia} + ${admittance}`;
  store(work.relations.at(face), { blocked: f`${lagged} + ${guess} / ${w}`, resistance: f`1 / ${w}` });
  const opening = f`${face.area} * ${beta} / (1 + ${w} * ${impedance})`;
  const coupling = f`${opening} * ${w} * ${beta}`;
  return { drive: f`${opening} * (${guess} + ${w} * (${lagged} - ${atRest}))`, coupling, leak: coupling, beta };
}

const lastSpeed = (work: Workspace, face: Face): Scalar =>
  f`${work.speed.at(face)} + dot(${face.normal}, ${face.backgroundU})`;

// Stiff friction turns the face's relation into Darcy's law, which has no memory, no sound and no need of a margin.

const forgetting = (omega: Scalar, stiffness: Scalar): Scalar => f`${omega} + (1 - ${omega}) * ${stiffness}`;

const drag = ({ friction, rho }: View, { inverseDistance }: Spacing): Scalar =>
  f`${friction.rate} * ${rho} / (2 * ${inverseDistance})`;

const soundAdmittance = (a: Scalar, drag: Scalar): Scalar =>
  isZero(drag) ? f`1 / ${a}` : f`${a} / (${a} + ${drag})^2`;

const response = ({ response }: Spacing, stiffness: Scalar): Scalar => f`${response} * (1 - ${stiffness} / 3)`;
