import { dependsOn } from "../../../formula/inspect.ts";
import { vec } from "../../../formula/notation.ts";
import { constantValue, Scalar, type Vector } from "../../../formula/scalar.ts";
import { POSITION, TIME } from "../../../formula/scope.ts";
import { dot, each, minus, plus, zeros } from "../../../formula/tree.ts";
import type { Index } from "../../../kernel/place.ts";
import { atPoint, sampler } from "../../../kernel/sample.ts";
import { type Field, fieldOf } from "../../../kernel/storage.ts";
import { tabulate } from "../../../kernel/tabulate.ts";
import type { Team } from "../../../kernel/team.ts";
import type { FacePoints, Points } from "../../../mesh/quadrature/points.ts";
import type { Face } from "../../grid/face.ts";
import { runsOf } from "./cells.ts";

/** The quadrature points of all cells, or of all faces, as kernels see them. Lists have one entry for each point. */
export class Quadrature<P extends Points = Points> {
  readonly #weights: Field<Vector>;
  readonly #samples = new Map<Scalar, Field<Vector>>();

  constructor(
    readonly team: Team,
    readonly points: P,
    readonly centroids: Float64Array,
    readonly axes: readonly number[],
    readonly time: Scalar,
  ) {
    this.#weights = this.field(points.weights);
  }

  /** Three numbers a point. */
  positions(): Float64Array {
    const { size, offsets } = this.points;
    const positions = offsets.slice();
    for (let i = 0; i < positions.length; i++) positions[i] += this.centroids[3 * Math.floor(i / (3 * size)) + (i % 3)];
    return positions;
  }

  /** A field of the given values, one for each point. */
  field(values: Float64Array): Field<Vector> {
    return fieldOf(this.team.heap, zeros(this.points.size), values);
  }

  weights(item: Index): Vector {
    return this.#weights.at(item);
  }

  /** x, y and z for the visited item. Unlike `at`, it takes memory only for the item's own range. */
  positionsOf({ range }: Index): Vector[] {
    const { size, offsets } = this.points;
    const fill = (row: Float64Array, item: number): void => {
      for (let k = 0; k < 3 * size; k++) row[k] = this.centroids[3 * item + (k % 3)] + offsets[3 * size * item + k];
    };
    return runsOf(3, tabulate(this.team.heap, range, { width: 3 * size, fill }));
  }

  /** A tree of formulas of x, y, z and t. What does not depend on t is stored, once it is asked for. */
  at<T>(formulas: T, item: Index): T[] {
    return this.weights(item).map((_, q) => lazily(formulas, (formula) => this.#value(formula, item, q)));
  }

  /** Over a cell. It sums differences from the first point, so that a uniform value keeps its bits. */
  average<T>(cell: Index, [first, ...others]: readonly T[]): T {
    const differences = others.map((value) => minus(value, first));
    return plus(first, dot(this.weights(cell).slice(1), differences));
  }

  /** Of a tree of formulas. */
  mean<T>(formulas: T, cell: Index): T {
    return lazily(formulas, (formula) => this.average(cell, this.at(formula, cell)));
  }

  #value(formula: Scalar, item: Index, q: number): Scalar {
    if (constantValue(formula) !== undefined) return formula;
    if (dependsOn(formula, TIME)) {
      const coordinate = (axis: Scalar): Scalar => (dependsOn(formula, axis) ? this.#value(axis, item, q) : axis);
      return atPoint(formula, POSITION.map(coordinate), this.time);
    }
    const field = this.#samples.get(formula) ?? this.field(sampler(this.team, [formula])(this.positions())[0]);
    this.#samples.set(formula, field);
    return field.at(item)[q];
  }
}

export class FaceQuadrature extends Quadrature<FacePoints> {
  readonly #normals = new Map<number, Field<Vector>>();

  area(face: Index): Scalar {
    return this.weights(face).reduce(plus);
  }

  /** The weights of a mean. */
  shares(face: Index): Vector {
    return vec`${this.weights(face)} * (1 / ${this.area(face)})`;
  }

  /** Calls `at` for each point, with the values of the formulas and the normal there. */
  map<A, T>(formulas: A, face: Index | Face, at: (values: A, normal: Vector, q: number) => T): T[] {
    const normals = this.normals(face);
    return this.at(formulas, face).map((values, q) => at(values, normals[q], q));
  }

  /** From left to right. The face's own normal, if it is at hand, serves unless faces may be warped. */
  normals(face: Index | Face): Vector[] {
    const { size, weights, normals } = this.points;
    if ("normal" in face && size < 4) return zeros(size).map(() => face.normal);
    const components = this.axes.map((axis) => {
      const field = this.#normals.get(axis) ?? this.field(weights.map((_, point) => normals[3 * point + axis]));
      this.#normals.set(axis, field);
      return field.at(face);
    });
    return zeros(size).map((_, q) => components.map((component) => component[q]));
  }
}

/** Like `each`, but the entries of a record are worked out only if they are read. */
function lazily<T>(tree: T, convert: (leaf: Scalar) => Scalar): T {
  if (tree instanceof Scalar || Array.isArray(tree)) return each([tree], convert);
  const result = {};
  for (const [key, part] of Object.entries(tree as object)) {
    Object.defineProperty(result, key, { enumerable: true, get: () => each([part], convert) });
  }
  return result as T;
}
