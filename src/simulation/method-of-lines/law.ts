import { derivative } from "../../formula/derivative.ts";
import { substitute } from "../../formula/inspect.ts";
import { f } from "../../formula/notation.ts";
import type { Vector } from "../../formula/scalar.ts";
import { type Scalar, toScalar, ZERO } from "../../formula/scalar.ts";
import { POSITION, TIME } from "../../formula/scope.ts";
import { each, leaves, scale, sum } from "../../formula/tree.ts";
import { allReduce, argMaxOver } from "../../kernel/ranks.ts";
import { sampler } from "../../kernel/sample.ts";
import type { Team } from "../../kernel/team.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { pointAt } from "../../mesh/vector.ts";
import { type ConservationLaw, symbolicState } from "../../physics/law.ts";
import type { LawFlux } from "../../physics/law-fluxes.ts";
import type { Boundary } from "../../scheme/boundaries/boundary.ts";
import { brief, describePoint } from "../../scheme/grid/fault.ts";
import { Grid } from "../../scheme/grid/grid.ts";
import type { Limiter } from "../../scheme/limiters/limiter.ts";
import type { LinesProblem } from "../../scheme/method-of-lines/problem.ts";
import { deviating } from "../../scheme/system/deviation.ts";
import { lawSystem } from "../../scheme/system/law.ts";
import type { System, Values } from "../../scheme/system/system.ts";
import { SetupError } from "../errors.ts";
import { someCentroids, TOLERANCE } from "../fluid/background-residual.ts";
import { type GivenFields, initialSampler } from "./initial.ts";

export interface LawSetup {
  readonly law: ConservationLaw;
  readonly flux: LawFlux;
  /** A solution with every field, as formulas of x, y, z and t; and whether the scheme is to follow it exactly. */
  readonly background?: Values;
  readonly isBalanced: boolean;
  readonly mesh: Mesh;
  readonly boundaries: ReadonlyMap<string, Boundary>;
  readonly initial: GivenFields;
  readonly order: number;
  readonly limiter: Limiter;
}

export function lawProblem(team: Team, setup: LawSetup): LinesProblem {
  const { law, flux, mesh, boundaries, order, limiter } = setup;
  const background = setup.isBalanced ? setup.background : undefined;
  if (background) checkBackground(team, setup, background);
  const grid = new Grid(team, { mesh, boundaries, potential: ZERO, background: { rho: ZERO, p: ZERO } });
  const plain = lawSystem(law, flux, mesh.axes, setup.background);
  const system: System = background ? deviating(plain, plain.stateOf(background, plain.aux)) : plain;
  return { grid, system, order, limiter, initialAt: initialSampler(grid, system, setup.initial) };
}

/** The scheme would hold any background, so one that does not solve the law would act as a hidden source. */
function checkBackground(team: Team, { law, mesh }: LawSetup, background: Values): void {
  const path = ["physics", "background"];
  const points = someCentroids(mesh);
  const place = (point: number): string => describePoint(mesh, pointAt(points, point));
  for (const [name, field] of Object.entries(background)) {
    const floor = law.fields[name] === "positive" ? 0 : -Infinity;
    for (const values of sampler(team, leaves(field))(points)) {
      const point = values.findIndex((value) => !(floor < value && value < Infinity));
      if (point < 0) continue;
      const needed = floor === 0 ? "positive and finite" : "finite";
      throw new SetupError([...path, name], `it is ${brief(values[point])} at ${place(point)}, and must be ${needed}`);
    }
  }

  // The terms of the equations, by the chain rule.
  const { state } = symbolicState(law);
  const inOrder = leaves(each([state, background], (_, formula) => formula));
  const formulas = new Map(leaves(state).map((symbol, i) => [symbol, inOrder[i]]));
  const conserved = law.conserved(state);
  const termsOf = (values: Values, coordinate: Scalar): Values[] =>
    Array.from(formulas, ([symbol, formula]) => {
      const partial = each([values], (value) => derivative(value, symbol));
      return scale(derivative(formula, coordinate), partial);
    });
  const unit = (axis: number): Vector => POSITION.map((_, a) => toScalar(Number(a === axis)));
  const terms = [
    ...termsOf(conserved, TIME),
    ...mesh.axes.flatMap((axis) => termsOf(law.flux(state, unit(axis)), POSITION[axis])),
    scale(-1, { ...scale(0, conserved), ...law.source?.(state, POSITION, TIME) } as Values),
  ];
  const size = (tree: unknown): Scalar => sum(leaves(tree), (part) => f`abs(${substitute(part, formulas)})`);
  for (const name of Object.keys(conserved)) {
    const own = terms.map((term) => term[name]);
    const [left, all] = sampler(team, [size(sum(own, (term) => term)), size(own)])(points);
    const total = (values: Float64Array): number => values.reduce((a, b) => a + (b < Infinity ? b : 0), 0);
    const [residual, whole] = allReduce(team.ranks, "sum", [total(left), total(all)]);
    if (residual <= TOLERANCE * whole) continue;
    const worst = left.reduce((best, value, point) => (value > left[best] ? point : best), 0);
    throw new SetupError(
      path,
      `it does not solve ${law.name}: ${Math.round((100 * residual) / whole)} % of the terms for ${name} ` +
        `are left over at t = 0, most of all at ${argMaxOver(team.ranks, place(worst), left[worst])}`,
    );
  }
}
