import { f } from "../../formula/notation.ts";
import { Scalar } from "../../formula/scalar.ts";
import { leaves, minus, sum } from "../../formula/tree.ts";
import type { Reduction } from "../../kernel/kernel.ts";
import { kernel } from "../../kernel/kernel.ts";
import type { Solution } from "../system/solution.ts";
/** Makes a function that gives the last step's root mean square change relative to the whole, for the field that changed most. */
export function relativeChange<U, Q, A>({ grid, system, state, points, previous }: Solution<U, Q, A>): () => number {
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
