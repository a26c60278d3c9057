import { f } from "../formula/notation.ts";
import { Scalar } from "../formula/scalar.ts";
import { kernel, type Reduction } from "../kernel/kernel.ts";
import { allReduce } from "../kernel/ranks.ts";
import type { Patch, Point } from "../mesh/mesh.ts";
import { pointOf } from "../mesh/vector.ts";
import type { Integrator } from "../scheme/time/integrator.ts";

/** Integrals over the mesh. The energy includes the potential. */
export interface Totals {
  readonly mass: number;
  readonly momentum: Point;
  readonly energy: number;
  readonly kinetic: number;
  /** Of whatever else is conserved, such as tracers, by name. */
  readonly others?: Readonly<Record<string, number>>;
}

/** Means over the last step. */
export interface Load {
  /** Out of the domain. */
  readonly massFlow: number;
  /** Of the fluid's whole pressure and its viscous stress on the boundary. */
  readonly force: Point;
  /** By conduction, out of the domain; given only if the fluid is viscous or conducts. */
  readonly heatFlow?: number;
}

/** Totals that a model does not have are 0, and those with other names are `others`. */
export function totalsMeter<U, Q, A>({ solution, contributions }: Integrator<U, Q, A>): () => Totals {
  const { grid, system, points, conserved, state } = solution;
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
    const { mass = 0, energy = 0, kinetic = 0, ...rest } = integrate();
    const { momentum_x: x = 0, momentum_y: y = 0, momentum_z: z = 0, ...others } = rest;
    const totals = { mass, momentum: [x, y, z] as const, energy, kinetic };
    for (const [name, value] of contributions.flatMap((each) => Object.entries(each.totals?.() ?? {}))) {
      if (name === "energy") totals.energy += value;
      else others[name] = value;
    }
    return Object.keys(others).length > 0 ? { ...totals, others } : totals;
  };
}

export function loadOn({ solution: { grid }, contributions }: Integrator, { start, count }: Patch): Load {
  const [{ faces, axes }, { ranks }] = [grid.layout.mesh, grid.team];
  const [force, area] = [new Float64Array(3), new Float64Array(3)];
  // The level is added last, so that it cancels over a closed body instead of swamping the variation.
  const [level] = allReduce(ranks, "min", [count > 0 ? grid.background.faces.p(start) : Infinity]);
  let [massFlow, heat, measure] = [0, 0, 0];
  for (let face = start; face < start + count; face++) {
    measure += faces.area[face];
    for (const each of contributions) {
      massFlow += each.massFlow?.(face) ?? 0;
      heat += each.heat?.(face) ?? 0;
      for (let axis = 0; each.pressure && axis < 3; axis++) {
        const part = faces.area[face] * faces.normal[3 * face + axis];
        force[axis] += (grid.background.faces.p(face) - level + each.pressure(face)) * part;
        area[axis] += part;
      }
      const other = each.force?.(face) ?? [];
      for (let a = 0; a < other.length; a++) force[axes[a]] += other[a];
    }
  }
  const [flow, heatFlow, whole, ...vectors] = allReduce(ranks, "sum", [massFlow, heat, measure, ...force, ...area]);
  const levelled = (axis: number): number =>
    vectors[axis] + (Math.abs(vectors[3 + axis]) > 1e-12 * whole ? level * vectors[3 + axis] : 0);
  return { massFlow: flow, force: pointOf(levelled), ...(contributions.some((each) => each.heat) && { heatFlow }) };
}
