import { derivative } from "../../formula/derivative.ts";
import { f } from "../../formula/notation.ts";
import { isZero, Lookup, ONE, operandsOf, type Scalar, type Vector, visitor } from "../../formula/scalar.ts";
import { POSITION, TIME } from "../../formula/scope.ts";
import { cross, largest, plus, sum, zeros } from "../../formula/tree.ts";
import { allReduce, argMaxOver } from "../../kernel/ranks.ts";
import { sampler } from "../../kernel/sample.ts";
import type { Mesh, Point } from "../../mesh/mesh.ts";
import { ownCells } from "../../mesh/parts/part.ts";
import { pointAt } from "../../mesh/vector.ts";
import type { FluidGrid, Problem } from "../../scheme/fluid/problem.ts";
import { brief, describePoint } from "../../scheme/grid/fault.ts";
import { SetupError } from "../errors.ts";

/** Leaves room for rounded constants and tabulated models. */
export const TOLERANCE = 0.01;
const SAMPLES = 20_000;
/** As shares of the local terms, the misses that formulas may owe to round-off, and tables at the least. */
const LOCAL_TOLERANCE = { formulas: 1e-8, tables: 1e-4 };
/** Where the terms vanish, as at the centre of a star, a miss is measured against this share of their mean. */
const FLOOR = 1e-3;
const BLOCK = 2 ** 15;

const CURE =
  "If it balances only a part of the potential, give that part as physics.background.potential, and the rest will act as a force";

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
    "grad(potential)": gradient(f`${potential} - ${background.unbalancedPotential ?? 0}`),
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
 * The scheme would hold any background, so one that is no solution would act as a hidden force. One that misses on
 * average is refused, and one that misses anywhere gets a warning. Derivatives are exact, so the mesh plays no part.
 */
export function checkResidual({ team, problem, background }: FluidGrid, time: number): string | undefined {
  const { mesh } = problem;
  const warnings = equationsOf(problem).map(({ of, terms }) => {
    const present = Object.entries(terms).filter(([, term]) => !term.every(isZero));
    if (present.length === 0) return undefined;
    const vectors = present.map(([, term]) => term);
    const [net, ...sizes] = [vectors.reduce(plus), ...vectors].map((term) => f`norm(${term})`);
    const sample = sampler(team, [net, largest(sizes), of === "force" ? problem.background.rho : ONE]);
    const describe = (point: Point): string => {
      const [[sum], ...found] = sampler(team, [net, ...sizes])(Float64Array.from(point), time);
      const list = present.map(([name], k) => `|${name}| is ${brief(found[k][0])}`).join(", ");
      return `${describePoint(mesh, point)}${background.isUnsteady ? `, t = ${brief(time)}` : ""}, ${list}, and they add up to ${brief(sum)}`;
    };
    /** Visits the points at which the terms are finite, and returns the one that scores highest. */
    const worstOf = (
      points: Float64Array,
      score: (miss: number, size: number, weight: number) => number,
    ): { point: Point; value: number } => {
      let worst = { point: pointAt(points, 0), value: 0 };
      for (let first = 0; first < points.length / 3; first += BLOCK) {
        const [misses, sizes, weights] = sample(points.subarray(3 * first, 3 * (first + BLOCK)), time);
        for (let i = 0; i < misses.length; i++) {
          const value = Number.isFinite(misses[i]) ? score(misses[i], sizes[i], weights[i]) : 0;
          if (value > worst.value) worst = { point: pointAt(points, first + i), value };
        }
      }
      return argMaxOver(team.ranks, worst, worst.value);
    };

    const sums = [0, 0, 0, 0, 0];
    const greatest = worstOf(someCentroids(mesh), (miss, size, weight) => {
      [miss, size, weight * size, Math.log(miss / size + 1e-16 || 1e-16), 1].forEach((term, k) => {
        sums[k] += term;
      });
      return miss;
    });
    const [left, total, weighted, logs, count] = allReduce(team.ranks, "sum", sums);
    const cure = of === "force" ? `. ${CURE}` : "";
    if (left > TOLERANCE * total) {
      const fault = background.moves
        ? "it does not solve the equations:"
        : "it is not hydrostatic: grad(p) + rho grad(potential) must vanish, but";
      const message = `${fault} ${Math.round((100 * left) / total)} % of the ${of} is left over. At ${describe(greatest.point)}${cure}`;
      throw new SetupError(["physics", "background"], message);
    }

    // A table's interpolation error is everywhere, so the typical miss shows its size. It is larger where the data bend.
    const typical = Math.exp(logs / count);
    const tolerance = usesData(net)
      ? Math.max(LOCAL_TOLERANCE.tables, 30 * typical, Math.sqrt(typical))
      : LOCAL_TOLERANCE.formulas;
    const centroids = mesh.cells.centroid.subarray(0, 3 * ownCells(mesh));
    const { point, value } = worstOf(
      centroids,
      (miss, size, weight) => miss / (size + (FLOOR * weighted) / (count * weight)),
    );
    if (value <= tolerance) return undefined;
    return `physics.background misses the ${of} by ${Number((100 * value).toPrecision(2))} % at ${describe(point)}. The background is held all the same, so that much has no effect${cure}`;
  });
  return warnings.find(Boolean);
}

const usesData = (formula: Scalar): boolean =>
  visitor<boolean>((node, uses) => node instanceof Lookup || operandsOf(node).some(uses))(formula);

export function someCentroids(mesh: Mesh): Float64Array {
  const [count, { centroid }] = [ownCells(mesh), mesh.cells];
  const stride = Math.ceil(count / SAMPLES);
  return Float64Array.from(
    { length: 3 * Math.ceil(count / stride) },
    (_, i) => centroid[3 * stride * Math.floor(i / 3) + (i % 3)],
  );
}
