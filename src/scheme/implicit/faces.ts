import { f, vec } from "../../formula/notation.ts";
import { ONE, type Scalar, type Vector, ZERO } from "../../formula/scalar.ts";
import { plus } from "../../formula/tree.ts";
import type { Store } from "../../kernel/kernel.ts";
import { type Source, tabulate } from "../../kernel/storage.ts";
import type { FaceMotion, Primitive } from "../../physics/model.ts";
import { close, lifted } from "../closure.ts";
import type { BoundaryFace, Face } from "../face.ts";
import { IMPEDANCE_MARGIN } from "../flow.ts";
import type { Grid } from "../grid.ts";
import type { Forecast, Link, Workspace } from "./workspace.ts";

/** Over-relaxes the pressure correction; with 1, the pressure oscillates on tetrahedra. */
const S = Number(process.env.S ?? 1.5);

/** How a face lies between its cells. */
export interface Spacing {
  /** From the left centroid to the right one, and its normal part. */
  readonly d: Vector;
  readonly dn: Scalar;
  /** From half way between the centroids to the face's. */
  readonly skew: Vector;
  readonly lift: { readonly left: Scalar; readonly right: Scalar };
  /** Area over the smaller cell's volume. */
  readonly narrowness: Scalar;
}

export function describeSpacing({ team, layout, rest }: Grid, { range, normal }: Face): Spacing {
  const { cells, faces, axes, dimension } = layout.mesh;
  const other = (face: number): number => layout.across(faces.owner[face], face);
  const [left, right, narrowness, ...vectors] = tabulate(team.heap, range, [
    (face) => rest.faces.potential(face) - rest.cells.potential(faces.owner[face]),
    (face) =>
      other(face) < 0
        ? 0
        : rest.faces.potential(layout.partner(face) < 0 ? face : layout.partner(face)) -
          rest.cells.potential(other(face)),
    (face) => faces.area[face] / Math.min(cells.volume[faces.owner[face]], cells.volume[other(face)] ?? Infinity),
    ...axes.map(
      (axis): Source =>
        (face) =>
          layout.span[3 * face + axis],
    ),
    ...axes.map(
      (axis): Source =>
        (face) =>
          layout.toFace(faces.owner[face], face, axis) - layout.span[3 * face + axis] / 2,
    ),
  ]);
  const d = vectors.slice(0, dimension);
  return {
    d,
    dn: f`max(dot(${d}, ${normal}), norm(${d}) / 10)`,
    skew: vectors.slice(dimension),
    lift: { left, right },
    narrowness,
  };
}

/** One cell's view of a face. */
interface View extends Forecast {
  /** The cell's pressure, lifted to the face. */
  readonly pressure: Scalar;
  readonly g: Vector;
  readonly a: Scalar;
  /** The normal speed at the face after a whole step under the present pressure. */
  readonly ahead: Scalar;
  /** The half-step state on the face. */
  readonly trace: Primitive;
  readonly psi: Scalar;
}

function view(work: Workspace, face: Face, { lift }: Spacing, flank: "left" | "right"): View {
  const { cell, side } = face[flank];
  const { dt } = work.flow;
  const [forecast, change, g] = [work.forecast.at(cell), work.changes.at(side), work.deceleration.at(cell)];
  const { u, dp } = lifted(work.drivingAt(cell), lift[flank]);
  const gain = vec`${dt} * (${forecast.drift} - ${g})`;
  const half = { drho: forecast.drho, u: vec`${u} + ${work.smoothness(forecast.roughness)} / 2 * ${gain}`, dp };
  return {
    ...forecast,
    pressure: dp,
    g,
    a: f`${IMPEDANCE_MARGIN} * ${forecast.rho} * ${forecast.c}`,
    ahead: f`dot(${face.normal}, ${u} + ${gain} + ${change.u})`,
    trace: plus(half, change),
    psi: work.correction.at(cell),
  };
}

function betaOn(work: Workspace, face: Face, dp: Scalar, floor: Scalar): Scalar {
  return f`max(${work.beta(f`max(${face.rest.p} + ${dp}, 0)`)}, ${work.hasGravity ? floor : ONE} / 100)`;
}

export function linkInner(work: Workspace, face: Face, spacing: Spacing): Link {
  const [L, R] = [view(work, face, spacing, "left"), view(work, face, spacing, "right")];
  const { dt } = work.flow;
  const omega = work.weight(f`max(${L.roughness}, ${R.roughness})`);
  const lightness = f`2 / (${L.rho} + ${R.rho})`;
  const admittance = f`1 / (${L.a} + ${R.a})`;
  const unresolved = f`(${R.pressure} - ${L.pressure}) * ${lightness} - dot(${L.g} + ${R.g}, ${spacing.d}) / 2`;
  const reach = f`${dt} / ${spacing.dn}`;
  const ahead = f`(${L.rho} * ${L.ahead} + ${R.rho} * ${R.ahead}) * ${lightness} / 2
    - ${reach} * ${unresolved} - (${R.trace.dp} - ${L.trace.dp}) * ${admittance}`;
  const beta = betaOn(work, face, f`(${L.trace.dp} + ${R.trace.dp}) / 2`, f`min(${L.beta}, ${R.beta})`);
  return {
    drive: f`${face.area} * ${beta} * (${omega} * ${ahead} + (1 - ${omega}) * ${work.speed.at(face)})`,
    coupling: f`${face.area} * ${beta}^2 * (${omega} * ${S} * ${reach} * ${lightness} + ${admittance})`,
    leak: ZERO,
    beta,
  };
}

const halfTime = ({ flow }: Workspace): Scalar => f`${flow.time} + ${flow.dt} / 2`;

export function linkBoundary(work: Workspace, face: BoundaryFace, spacing: Spacing, store: Store): Link {
  const L = view(work, face, spacing, "left");
  const closure = close(work.flow, face, L.trace, halfTime(work));
  const beta = betaOn(work, face, L.trace.dp, L.beta);
  if ("speed" in closure)
    return { drive: f`${face.area} * ${beta} * ${closure.speed}`, coupling: ZERO, leak: ZERO, beta };

  // Half a cell of momentum, u* = guess - w (Π* - Π*° - β ψ), meets the boundary's own relation.
  const { outside, impedance } = closure;
  const omega = work.weight(L.roughness);
  const lagged = f`(${L.pressure} + ${work.pressure.at(face.right.cell)}) / 2`;
  const reach = f`${work.flow.dt} / ${spacing.dn}`;
  const unresolved = f`2 * (${lagged} - ${L.pressure}) / ${L.rho} - dot(${L.g}, ${spacing.d})`;
  const ahead = f`${L.ahead} - ${reach} * ${unresolved} - (${lagged} - ${L.trace.dp}) / ${L.a}`;
  const guess = f`${omega} * ${ahead} + (1 - ${omega}) * ${work.speed.at(face)}`;
  const w = f`2 * ${omega} * ${S} * ${reach} / ${L.rho} + 1 / ${L.a}`;
  const share = f`${face.area} * ${beta} / (1 + ${w} * ${impedance})`;
  const coupling = f`${share} * ${w} * ${beta}`;
  const atRest = f`${outside.dp} - ${impedance} * dot(${face.normal}, ${outside.u})`;
  store(work.relation.at(face), { atRest, impedance });
  return { drive: f`${share} * (${guess} + ${w} * (${lagged} - ${atRest}))`, coupling, leak: coupling, beta };
}

function solvedSpeed(work: Workspace, face: Face, jump: Scalar): Scalar {
  const { drive, coupling, beta } = work.links.at(face);
  return f`(${drive} - ${coupling} * ${jump}) / (${face.area} * ${work.hasGravity ? beta : ONE})`;
}

/** θc: the flow's speed, or at a shock as much of the sound speed as an explicit term can bear. */
function dampingSpeed(
  work: Workspace,
  { dn }: Spacing,
  speed: Scalar,
  { c, roughness }: Pick<View, "c" | "roughness">,
): Scalar {
  return f`${IMPEDANCE_MARGIN} * min(${c}, max(${speed}, ${roughness} * ${dn} / (4 * ${work.flow.dt})))`;
}

export interface Crossing {
  readonly motion: FaceMotion;
  readonly states: readonly [Primitive, Primitive];
}

export function crossInner(work: Workspace, face: Face, spacing: Spacing): Crossing {
  const [L, R] = [view(work, face, spacing, "left"), view(work, face, spacing, "right")];
  const [uL, uR] = [L, R].map(({ trace }) => f`dot(${face.normal}, ${trace.u})`);
  const roughness = f`max(${L.roughness}, ${R.roughness})`;
  const damping = dampingSpeed(work, spacing, f`max(abs(${uL}), abs(${uR}))`, { c: f`max(${L.c}, ${R.c})`, roughness });
  const skewed = f`${work.smoothness(roughness)} * dot(${L.g} + ${R.g}, ${spacing.skew})`;
  // The lighter cell's pressure counts for more, so that both cells feel the same acceleration.
  const pressure = f`${L.pressure} + ${L.rho} / (${L.rho} + ${R.rho})
    * (${R.pressure} - ${L.pressure} + ${R.rho} * (${skewed} - ${damping} * (${uR} - ${uL})))`;
  return { motion: { speed: solvedSpeed(work, face, f`${R.psi} - ${L.psi}`), pressure }, states: [L.trace, R.trace] };
}

export function crossBoundary(work: Workspace, face: BoundaryFace, spacing: Spacing): Crossing {
  const L = view(work, face, spacing, "left");
  const closure = close(work.flow, face, L.trace, halfTime(work));
  const { outside } = closure;
  const uL = f`dot(${face.normal}, ${L.trace.u})`;
  if ("speed" in closure) {
    const damping = dampingSpeed(work, spacing, f`abs(${uL})`, L);
    const skewed = f`${work.smoothness(L.roughness)} * dot(${L.g}, ${spacing.skew})`;
    const pressure = f`${L.pressure} + ${L.rho} * (${skewed} + ${damping} * (${uL} - ${closure.speed}))`;
    return { motion: { speed: closure.speed, pressure }, states: [L.trace, outside] };
  }
  const speed = solvedSpeed(work, face, f`-${L.psi}`);
  const { atRest, impedance } = work.relation.at(face);
  const pressure = f`${atRest} + ${impedance} * ${speed}`;
  // What enters slower than sound has the face's pressure, as the matrix assumed.
  const entering = { ...outside, dp: f`if(abs(${speed}) < ${L.c}, ${pressure}, ${outside.dp})` };
  return { motion: { speed, pressure }, states: [L.trace, entering] };
}
