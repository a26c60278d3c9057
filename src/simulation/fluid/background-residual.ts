import { derivative } from "../../formula/derivative.ts";
import { f } from "../../formula/notation.ts";
import { isZero, type Scalar, type Vector } from "../../formula/scalar.ts";
import { POSITION, TIME } from "../../formula/scope.ts";
import { cross, plus, sum, zeros } from "../../formula/tree.ts";
import { allReduce, argMaxOver } from "../../kernel/ranks.ts";
import { sampler } from "../../kernel/sample.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { ownCells } from "../../mesh/parts/part.ts";
import { pointAt } from "../../mesh/vector.ts";
import type { FluidGrid, Problem } from "../../scheme/fluid/problem.ts";
import { brief, describePoint } from "../../scheme/grid/fault.ts";
import { SetupError } from "../errors.ts";

/** Leaves room for rounded constants and tabulated models. */
export const TOLERANCE = 0.01;
const SAMPLES = 20_000;

/** Terms, by how a user would write them, that must add up to nothing. */
interface Equation {
  readonly of: string;
  readonly terms: Readonly<Record<string, Vector>>;
}

function equationsOf({ mesh: { axes }, model, background, potential, rotation = zeros(3) }: Problem): Equation[] {
  const { rho, u = zeros(3), p } = background;
  const gradient = (q: Scalar): Vector => axes.map((axis) => derivative(q, POSITION[axis]));
  const along = (q: Scalar): Scalar => sum(axes, (axis) => f`${u[axis]} * ${derivative(q, POSITION[axis])}`);
  const carried = (name: string, q: Scalar, bulkModulus: Scalar): Equation["terms"] => ({
    [`d${name}/dt`]: [derivative(q, TIME)],
    ...Object.fromEntries(
      axes.flatMap((axis) => [
        [`u_${"xyz"[axis]} d${name}/d${"xyz"[axis]}`, [f`${u[axis]} * ${derivative(q, POSITION[axis])}`]],
        [`compression along ${"xyz"[axis]}`, [f`${bulkModulus} * ${derivative(u[axis], POSITION[axis])}`]],
      ]),
    ),
  });
  const momentum = {
    "grad(p)/rho": gradient(p).map((slope) => f`${slope} / ${rho}`),
    "grad(potential)": gradient(potential),
    "du/dt": axes.map((axis) => derivative(u[axis], TIME)),
    "u.grad(u)": axes.map((axis) => along(u[axis])),
    Coriolis: axes.map((axis) => f`2 * ${cross(rotation, u)[axis]}`),
  };
  return [
    { of: "force", terms: momentum },
    { of: "mass balance", terms: carried("rho", rho, rho) },
    { of: "energy balance", terms: carried("p", p, model.eos.bulkModulus(rho, p)) },
  ];
}

/**
 * The scheme would hold any background, so one that is no solution would act as a hidden force. Derivatives are exact,
 * so that a coarse mesh is no reason to refuse.
 */
export function checkResidual({ team, problem, background }: FluidGrid, time: number): void {
  const points = someCentroids(problem.mesh);
  for (const { of, terms } of equationsOf(problem)) {
    const present = Object.entries(terms).filter(([, term]) => !term.every(isZero));
    if (present.length === 0) continue;
    const vectors = present.map(([, term]) => term);
    const [net, ...sizes] = sampler(
      team,
      [vectors.reduce(plus), ...vectors].map((term) => f`norm(${term})`),
    )(points, time);
    let [left, total, worst] = [0, 0, 0];
    net.forEach((value, i) => {
      if (!Number.isFinite(value)) return;
      left += value;
      total += Math.max(...sizes.map((size) => size[i]));
      if (!(value <= net[worst])) worst = i;
    });
    [left, total] = allReduce(team.ranks, "sum", [left, total]);
    if (left <= TOLERANCE * total) continue;
    const place = `${describePoint(problem.mesh, pointAt(points, worst))}${background.isUnsteady ? `, t = ${brief(time)}` : ""}`;
    const found = present.map(([name], k) => `|${name}| is ${brief(sizes[k][worst])}`).join(", ");
    const fault = background.moves
      ? "it does not solve the equations:"
      : "it is not hydrostatic: grad(p) + rho grad(potential) must vanish, but";
    const message = `${fault} ${Math.round((100 * left) / total)} % of the ${of} is left over. At ${place}, ${found}, and they add up to ${brief(net[worst])}`;
    throw new SetupError(["physics", "background"], argMaxOver(team.ranks, message, net[worst]));
  }
}

export function someCentroids(mesh: Mesh): Float64Array {
  const [count, { centroid }] = [ownCells(mesh), mesh.cells];
  const stride = Math.ceil(count / SAMPLES);
  return Float64Array.from(
    { length: 3 * Math.ceil(count / stride) },
    (_, i) => centroid[3 * stride * Math.floor(i / 3) + (i % 3)],
  );
}
