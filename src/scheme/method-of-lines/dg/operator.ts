import { f, vec } from "../../../formula/notation.ts";
import { tabulate } from "../../../kernel/tabulate.ts";
import type { Point } from "../../system/solution.ts";
import type { Operator } from "../operator.ts";
import { initialConserved } from "./initial.ts";
import { rowsOf } from "./rows.ts";
import { sensorPass } from "./sensor.ts";
import { expanded, type Space } from "./space.ts";
import { subcellPass } from "./subcells.ts";
import { surfacePass } from "./surface.ts";
import { volumePass } from "./volume.ts";

/** Nodal discontinuous Galerkin on Gauss-Lobatto points, after Chandrashekar and Zenk (2017). */
export function dgOperator<U, Q, A>(space: Space<U, Q, A>): Operator<U, Q, A> {
  const { unknowns, nodes, basis } = space;
  unknowns.conserved.values.set(initialConserved(space));
  const eachRow = rowsOf(space);
  const [surface, sense] = [surfacePass(space), sensorPass(space)];
  const [volume, subcells] = [volumePass(space, eachRow), subcellPass(space, eachRow)];
  return {
    unknowns,
    points: describePoints(space),
    positions: nodes.positions,
    stepShare: 2 / (2 * basis.n - 1),
    computeRates(): void {
      surface();
      const isLimited = sense();
      volume();
      if (isLimited) subcells();
    },
  };
}

function describePoints<U, Q, A>({ unknowns: { grid }, nodes, basis, auxAt }: Space<U, Q, A>): Point<A>[] {
  return grid.cells.map((cells) => {
    const point = { kind: "own", range: expanded(cells.range, basis.perCell) } as const;
    const [volume] = tabulate(grid.team.heap, point.range, [(node) => nodes.volumes[node]]);
    const crossings = nodes.metrics.map((metric) => {
      const components = nodes.metrics.map((_, a) => (node: number) => metric[3 * node + a] / nodes.jacobians[node]);
      const gradient = tabulate(grid.team.heap, point.range, components, "single");
      const weight = f`norm(${gradient})`;
      return { normal: vec`${gradient} * (1 / ${weight})`, weight };
    });
    return { ...point, volume, aux: auxAt(point), crossings };
  });
}
