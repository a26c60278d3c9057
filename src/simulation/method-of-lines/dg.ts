import { once } from "../../base/once.ts";
import { allReduce } from "../../kernel/ranks.ts";
import { sampler } from "../../kernel/sample.ts";
import { subdivide } from "../../mesh/subdivide.ts";
import { digitsOf } from "../../mesh/tensor.ts";
import { pointAt } from "../../mesh/vector.ts";
import { describePoint } from "../../scheme/grid/fault.ts";
import { dgOperator } from "../../scheme/method-of-lines/dg/operator.ts";
import type { Space } from "../../scheme/method-of-lines/dg/space.ts";
import { RungeKutta } from "../../scheme/method-of-lines/integrator.ts";
import { RUNGE_KUTTA } from "../../scheme/time/runge-kutta.ts";
import type { StepSettings } from "../../scheme/time/step-controller.ts";
import { SetupError } from "../errors.ts";
import { type Norms, norms } from "../norms.ts";
import type { Detail, FieldFormulas, Fields } from "../solver.ts";
import { Solver } from "../solver.ts";

/** A corner whose Jacobian is below this share of its cell's is flat or folded. */
const FLAT = 1e-6;

/** Gauss's rule of five points on [0, 1], which is exact for the square of an error of degree 4. */
const GAUSS = [-2, -1, 0, 1, 2].map((k) => {
  const side = Math.abs(k) === 2 ? 1 : -1;
  const x = (Math.sign(k) * Math.sqrt(5 + side * 2 * Math.sqrt(10 / 7))) / 3;
  return { at: (1 + x) / 2, weight: k === 0 ? 64 / 225 : (322 - side * 13 * Math.sqrt(70)) / 1800 };
});

/** Nodal DG. Its fields are cell means, and its errors are those of the polynomials. */
export class DgSolver<U, Q, A> extends Solver<U, Q, A> {
  readonly #parts = once(() => subdivide(this.space.unknowns.grid.layout.mesh, this.space.basis.n));

  constructor(
    readonly space: Space<U, Q, A>,
    stepping: StepSettings,
  ) {
    requireConvex(space);
    super(new RungeKutta(dgOperator(space), RUNGE_KUTTA[space.basis.n]), stepping);
  }

  override fields(cells?: ArrayLike<number>): Fields {
    const [{ perCell }, { volumes }] = [this.space.basis, this.space.nodes];
    const node = (i: number): number => (cells ? perCell * cells[Math.floor(i / perCell)] + (i % perCell) : i);
    const nodes = Int32Array.from({ length: cells ? perCell * cells.length : volumes.length }, (_, i) => node(i));
    const means = Object.entries(this.atPoints(nodes)).map(([name, values]) => {
      const width = values.length / nodes.length;
      const mean = (_: number, i: number): number => {
        const [first, c] = [perCell * Math.floor(i / width), i % width];
        // Summed as differences from the first value, so that a uniform field keeps its bits.
        const level = values[first * width + c];
        let [total, volume] = [0, 0];
        for (let k = first; k < first + perCell; k++) {
          total += volumes[nodes[k]] * (values[k * width + c] - level);
          volume += volumes[nodes[k]];
        }
        return level + total / volume;
      };
      return [name, new Float64Array(values.length / perCell).map(mean)];
    });
    return Object.fromEntries(means);
  }

  /** The polynomials at the centres of n^d equal subcells, clamped to the range of the cell's nodal values. */
  override detail(): Detail | undefined {
    const { basis, unknowns } = this.space;
    if (unknowns.grid.layout.mesh.part) return undefined;
    const { mesh, origin } = this.#parts();
    const middles = Array.from({ length: basis.perCell }, (_, part) =>
      basis.at(basis.digits(part).map((k) => (k + 0.5) / basis.n)),
    );
    const fields = Object.entries(this.atPoints()).map(([name, values]) => {
      const width = values.length / origin.length;
      const [minima, maxima] = [Math.min, Math.max].map((pick) => reduceNodes(values, width, basis.perCell, pick));
      const parts = middles.map((shares) => interpolate(values, width, shares));
      const inPart = (_: number, i: number): number => {
        const from = origin[Math.floor(i / width)];
        const at = Math.floor(from / basis.perCell) * width + (i % width);
        return Math.max(minima[at], Math.min(maxima[at], parts[from % basis.perCell][at]));
      };
      return [name, values.map(inPart)];
    });
    return { mesh, fields: Object.fromEntries(fields) };
  }

  override errors(exact: FieldFormulas): Record<string, Norms> {
    const { basis, nodes, unknowns } = this.space;
    const { team, layout } = unknowns.grid;
    const rule = Array.from({ length: GAUSS.length ** basis.dimension }, (_, i) =>
      digitsOf(i, GAUSS.length, basis.dimension).map((k) => GAUSS[k]),
    );
    const fields = this.atPoints();
    const samplers = Object.entries(exact).map(([name, formula]) => [name, sampler(team, [formula].flat())] as const);
    // One point of every cell at a time.
    const parts = rule.map((point) => {
      const shares = basis.at(point.map(({ at }) => at));
      const weight = point.reduce((product, each) => product * each.weight, 1);
      const volumes = interpolate(nodes.jacobians, 1, shares)
        .subarray(0, layout.ownCells)
        .map((jacobian) => weight * jacobian);
      const positions = interpolate(nodes.positions, 3, shares);
      const errors = samplers.map(([name, sample]) => {
        const expected = sample(positions, this.time);
        const found = interpolate(fields[name], expected.length, shares);
        const squared = (cell: number): number =>
          expected.reduce((total, column, c) => total + (found[cell * expected.length + c] - column[cell]) ** 2, 0);
        return norms(volumes, (cell) => Math.sqrt(squared(cell)), team.ranks);
      });
      return { volume: allReduce(team.ranks, "sum", [volumes.reduce((a, b) => a + b)])[0], errors };
    });
    const volumes = Float64Array.from(parts, ({ volume }) => volume);
    const combined = (i: number, key: keyof Norms): number => norms(volumes, (part) => parts[part].errors[i][key])[key];
    return Object.fromEntries(
      samplers.map(([name], i) => [name, { l1: combined(i, "l1"), l2: combined(i, "l2"), max: combined(i, "max") }]),
    );
  }
}

/** Evaluates every cell's polynomial at one point, from the values of the basis functions there. */
function interpolate(values: Float64Array, width: number, shares: readonly number[]): Float64Array {
  const results = new Float64Array(values.length / shares.length);
  for (let i = 0; i < results.length; i++) {
    const first = (i - (i % width)) * shares.length + (i % width);
    let change = 0;
    for (let node = 1; node < shares.length; node++)
      change += shares[node] * (values[first + node * width] - values[first]);
    results[i] = values[first] + change;
  }
  return results;
}

/** Combines the values at the nodes of each cell. */
function reduceNodes(values: Float64Array, width: number, nodes: number, pick: typeof Math.min): Float64Array {
  return new Float64Array(values.length / nodes).map((_, i) => {
    const first = (i - (i % width)) * nodes + (i % width);
    let found = values[first];
    for (let node = 1; node < nodes; node++) found = pick(found, values[first + node * width]);
    return found;
  });
}

function requireConvex<U, Q, A>({ nodes, basis, unknowns }: Space<U, Q, A>): void {
  const { mesh } = unknowns.grid.layout;
  const node = nodes.jacobians.findIndex((J, i) => !(J > FLAT * mesh.cells.volume[Math.floor(i / basis.perCell)]));
  if (node < 0) return;
  const place = describePoint(mesh, pointAt(nodes.positions, node));
  throw new SetupError(
    ["mesh"],
    `a cell has a flat or inward corner at ${place}, and dg needs convex cells; mend it, or use finite-volume`,
  );
}
