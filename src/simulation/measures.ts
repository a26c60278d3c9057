import { f } from "../formula/notation.ts";
import { Scalar } from "../formula/scalar.ts";
import { leaves, minus, sum } from "../formula/tree.ts";
import { kernel, type Reduction } from "../kernel/kernel.ts";
import { allReduce } from "../kernel/ranks.ts";
import type { Patch } from "../mesh/mesh.ts";
import type { Operator, Point } from "../scheme/method-of-lines/operator.ts";
import { readout } from "../scheme/method-of-lines/readout.ts";
import type { Stages } from "../scheme/method-of-lines/stages.ts";
import type { Values } from "../scheme/system/system.ts";
import type { Fields, Load, Totals } from "./solver.ts";

/** Makes a function that gives the fields' means over each run of `size` points, in all such runs or in those listed. */
export function fieldsMeter<U, Q, A>(
  operator: Operator<U, Q, A>,
  fieldsAt = (state: Q, { aux }: Point<A>): Values => operator.unknowns.system.fields(state, aux),
): (size: number, runs?: ArrayLike<number>) => Fields {
  const { volumes } = operator;
  const read = readout(operator, fieldsAt);
  return (size, runs) => {
    const { values, width, shape } = read();
    let column = 0;
    const fields = Object.entries(shape).map(([name, field]) => {
      const components = leaves(field).length;
      const means = new Float64Array(components * (runs?.length ?? volumes.length / size));
      for (let i = 0; i < means.length; i++) {
        const run = Math.floor(i / components);
        const [first, at] = [size * (runs ? runs[run] : run), column + (i % components)];
        // Counted from the first value, so that a uniform field keeps its bits.
        const level = values[first * width + at];
        let [total, volume] = [0, 0];
        for (let point = first; point < first + size; point++) {
          total += volumes[point] * (values[point * width + at] - level);
          volume += volumes[point];
        }
        means[i] = level + total / volume;
      }
      column += components;
      return [name, means];
    });
    return Object.fromEntries(fields);
  };
}

/** Totals that a model does not have are 0, and those with other names are `others`. */
export function totalsMeter<U, Q, A>({ unknowns, points }: Operator<U, Q, A>): () => Totals {
  const { grid, system, conserved, state } = unknowns;
  const integrate = kernel(grid.team, "totals", points, (point) => {
    const integral = (density: Scalar): Reduction => ["sum", f`${point.volume} * ${density}`];
    const densities = Object.entries(system.densities(conserved.at(point), state.at(point), point.aux));
    return Object.fromEntries(
      densities.flatMap(([name, density]) =>
        density instanceof Scalar
          ? [[name, integral(density)]]
          : density.map((part, c) => [`${name}_${"xyz"[c]}`, integral(part)]),
      ),
    ) as Record<string, Reduction>;
  });
  return () => {
    const {
      mass = 0,
      energy = 0,
      kinetic = 0,
      momentum_x = 0,
      momentum_y = 0,
      momentum_z = 0,
      ...others
    } = integrate();
    const totals = { mass, momentum: [momentum_x, momentum_y, momentum_z] as const, energy, kinetic };
    return Object.keys(others).length > 0 ? { ...totals, others } : totals;
  };
}

/** Makes a function that gives the last step's root mean square change relative to the whole, for the field that changed most. */
export function changeMeter<U, Q, A>({ operator: { unknowns, points }, previous }: Stages<U, Q, A>): () => number {
  const { grid, system, state } = unknowns;
  const integrate = kernel(grid.team, "totals", points, (point) => {
    const { aux, volume } = point;
    const integral = (tree: unknown): Reduction => ["sum", sum(leaves(tree), (part) => f`${volume} * ${part}^2`)];
    const now = state.at(point);
    const [change, sizes] = [minus(now, system.primitive(previous.at(point), aux)), system.sizes(now, aux)];
    const reductions = Object.keys(now as object).flatMap((key) => {
      const part = (tree: Q): Scalar[] => leaves(Reflect.get(tree as object, key));
      const isVector = !(Reflect.get(now as object, key) instanceof Scalar);
      // A vector is measured against itself, with a floor that lets a fluid that has come to rest count as steady.
      const floor = part(sizes).map((size) => f`if(${size} < ${Infinity}, ${isVector ? 1e-10 : 1} * ${size}, 0)`);
      return [
        [`change ${key}`, integral(part(change))],
        [`size ${key}`, integral([part(now), floor])],
      ];
    });
    return Object.fromEntries(reductions) as Record<string, Reduction>;
  });
  return () => {
    const sums = integrate();
    const ratios = Object.keys(state.shape as object).map((key) => sums[`change ${key}`] / sums[`size ${key}`] || 0);
    return Math.sqrt(Math.max(...ratios));
  };
}

export function loadOn<U, Q, A>({ operator: { unknowns }, loads }: Stages<U, Q, A>, { start, count }: Patch): Load {
  const { faces, axes } = unknowns.grid.layout.mesh;
  const force: [number, number, number] = [0, 0, 0];
  let massFlow = 0;
  for (let face = start; face < start + count; face++) {
    const at = (face - faces.interiorCount) * unknowns.loads.width;
    massFlow += loads[at];
    for (let a = 0; a < axes.length; a++) force[axes[a]] += loads[at + 1 + a];
  }
  const [flow, x, y, z] = allReduce(unknowns.grid.team.ranks, "sum", [massFlow, ...force]);
  return { massFlow: flow, force: [x, y, z] };
}
