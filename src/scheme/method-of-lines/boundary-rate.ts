import { f } from "../../formula/notation.ts";
import { each } from "../../formula/tree.ts";
import { kernel } from "../../kernel/kernel.ts";
import { atPoint } from "../../kernel/sample.ts";
import { tabulateIndices } from "../../kernel/tabulate.ts";
import { BoundaryValues } from "../grid/boundary-values.ts";
import type { Fault } from "../grid/fault.ts";
import type { Operator } from "./operator.ts";
/** Makes a function that gives the largest wave speed over cell width of the boundary states, for the CFL condition. */
export function boundaryRate<U, Q, A>({ unknowns }: Operator<U, Q, A>): () => { rate: number; fault?: Fault } {
  const { grid, system, state, time, perCell } = unknowns;
  const given = new BoundaryValues(grid);
  const measure = kernel(grid.team, "boundaries", given.faces, (face) => {
    const [point] = tabulateIndices(grid.team.heap, face.range, [(i) => perCell * grid.layout.mesh.faces.owner[i]]);
    const aux = each([system.aux], (formula) => atPoint(formula, face.position, time));
    const { outside } = system.boundaryFlux({ ...face, aux, time, inside: state.at(point), nearest: state.at(point) });
    const rate = f`${system.speed(outside, aux, face.normal)} * ${face.cell.inverseWidth}`;
    return { failures: ["sum", given.failures(face, time)], rate: ["max", f`if(${rate} > 0, ${rate}, 0)`] };
  });
  return () => {
    const { failures = 0, rate = 0 } = measure();
    return { rate, fault: failures > 0 ? given.findFault(time.value) : undefined };
  };
}
