import { f, vec } from "../../../formula/notation.ts";
import { Scalar, type Vector } from "../../../formula/scalar.ts";
import { dot, minus, plus, scale, sum } from "../../../formula/tree.ts";
import type { StencilCell } from "./cells.ts";
import { monomialsAt } from "./design.ts";

/** Added to the smoothness indicators, which are shares of the stencil's variation. */
const EPSILON = 0.05;
const TINY = 1e-290;

/** The coefficients of the monomials, each less its mean over the cell. */
export type Polynomial<T> = readonly T[];

/** The least-squares polynomial, from the members' means less the cell's own. */
export function leastSquares<T>({ projection, triangle }: StencilCell, differences: readonly T[]): Polynomial<T> {
  const orthonormal = projection.map((row) => dot(row, differences));
  return triangle.map((row) => dot(row, orthonormal));
}

/** For each scalar or vector of a tree, in all its components: Σ weight |difference|², about its squared slope. */
export function variation<T>(cell: StencilCell, differences: readonly T[]): T {
  return byPart(differences, (part) => [part[0].map(() => totalOf(cell, part))])[0];
}

/**
 * The CWENO polynomial (Levy, Puppo and Russo 2000): the least-squares one, blended with linear ones through the cell
 * and its face neighbours by weights of the Z type. Their global indicator τ is the least-squares residual over the
 * stencil's variation. So the weights are dimensionless, and where they matter the variation is itself of the
 * size of the truncation error. The components of a vector share their weights.
 *
 * The constant is one more candidate, whose weight is `flattening` times that of a sector as steep as the whole stencil.
 */
export function cweno<T>(cell: StencilCell, differences: readonly T[], flattening: T): Polynomial<T> {
  return byPart([flattening, ...differences], ([[flat], ...part]) => {
    const perTotal = f`1 / (${totalOf(cell, part)} + ${TINY})`;
    const orthonormal = cell.projection.map((row) => dot(row, part));
    const tau = f`(${totalOf(cell, part)} - ${squares(orthonormal)}) * ${perTotal} * ${1 / cell.design.smoothResidual}`;
    const slopes = cell.sectors.map((sector, s) =>
      sum(sector, (slope, i) => slope.map((along) => scale(along, part[cell.design.sectors[s][i]]))),
    );
    const alphas = slopes.map(
      (slope) => f`(${tau} / (${squares(slope)} * ${perTotal} + ${EPSILON}))^2 * ${1 / slopes.length}`,
    );
    const central = f`1 / (1 + ${alphas.reduce(plus)} + ${flat} * ${tau}^2)`;
    const linearPart = dot(alphas, slopes);
    return cell.triangle.map((row, a) => vec`${central} * (${dot(row, orthonormal)} + ${linearPart[a] ?? 0})`);
  });
}

/** Makes a function that evaluates polynomials in a cell whose quadrature points have the given weights. */
export function evaluator(cell: StencilCell, weights: Vector): <T>(polynomial: Polynomial<T>, point: Vector) => T {
  const means = sum(cell.inside, (point, q) => scale(weights[q], monomialsAt(cell.design, point)));
  return (polynomial, point) => dot(minus(monomialsAt(cell.design, point), means), polynomial);
}

const squares = (vectors: readonly Vector[]): Scalar => sum(vectors, (vector) => dot(vector, vector));

const totalOf = ({ members }: StencilCell, part: readonly Vector[]): Scalar =>
  sum(members, ({ weight }, k) => f`${weight} * dot(${part[k]}, ${part[k]})`);

/** Turns a list of trees into another, one scalar or vector at a time. A scalar is passed as a vector of one. */
function byPart<T>(trees: readonly T[], transform: (part: readonly Vector[]) => readonly Vector[]): T[] {
  const [first] = trees;
  if (first instanceof Scalar) return transform(trees.map((leaf) => [leaf as Scalar])).map(([leaf]) => leaf as T);
  if (Array.isArray(first) && first[0] instanceof Scalar) return transform(trees as readonly Vector[]) as T[];
  const keys = Object.keys(first as object);
  const branch = (key: string): unknown[] => trees.map((tree) => Reflect.get(tree as object, key));
  const results = keys.map((key) => byPart(branch(key), transform));
  return results[0].map((_, i) => {
    const parts = results.map((result) => result[i]);
    return (Array.isArray(first) ? parts : Object.fromEntries(keys.map((key, k) => [key, parts[k]]))) as T;
  });
}
