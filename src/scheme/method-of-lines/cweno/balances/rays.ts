import { f } from "../../../../formula/notation.ts";
import { ZERO } from "../../../../formula/scalar.ts";
import { dot, scale, zeros } from "../../../../formula/tree.ts";
import { inTurn, kernel } from "../../../../kernel/kernel.ts";
import { sampler } from "../../../../kernel/sample.ts";
import { runsOf, widen } from "../cells.ts";
import type { FluidReconstruction } from "../fluid.ts";
import { evaluator } from "../polynomial.ts";
import type { Heads } from "./heads.ts";
import { tabulateLoads } from "./ray-loads.ts";

/**
 * The cell's own density is continued over its stencil, and its weight integrated along rays from the centroid: the
 * paper's LA. Cells agree only to high order, since such a weight has a curl. What is left at rest is the error of that
 * density, so order 3 fits a cubic to it where that is affordable, which is in a plane.
 */
export function rayHeads(reconstruction: FluidReconstruction): Heads {
  const { cells, stencil, inCells, onFaces, problem, unknowns } = reconstruction;
  const { grid, order } = problem;
  const isFiner = order === 3 && grid.layout.mesh.dimension === 2;
  const finer = isFiner ? cells.map((cell) => widen(grid, cell, order + 1, stencil, onFaces.points)) : cells;
  const potential = sampler(grid.team, [grid.problem.potential]);
  const tables = cells.map((cell, i) => tabulateLoads(reconstruction, potential, cell, finer[i].design));
  const densities = grid.cellTable(zeros(1 + finer[0].design.monomials.length));
  const pressures = grid.cellField(ZERO);

  const fitDensity = kernel(grid.team, "reconstruction", finer, (cell, store) => {
    const own = unknowns.conserved.at(cell).mass;
    const differences = cell.members.map((member) => f`${unknowns.conserved.at(member.cell).mass} - ${own}`);
    const density = scale(f`1 - ${unknowns.firstOrder.at(cell)}`, reconstruction.polynomial(cell, differences, ZERO));
    const valueAt = evaluator(cell, inCells.weights(cell));
    store(densities.at(cell), [f`${own} + ${valueAt(density, zeros(cell.design.dimension))}`, ...density]);
    // The weight and the potential energy must be those of the same density.
    for (const [q, point] of cell.inside.entries()) {
      const { mass, energy } = reconstruction.inside.at(cell)[q];
      const gain = f`${own} + ${valueAt(density, point)} - ${mass}`;
      store(
        [mass, energy],
        [f`${mass} + ${gain}`, f`${energy} + ${gain} * ${inCells.mean(grid.problem.potential, cell)}`],
      );
    }
  });
  const average = grid.eachCell("reconstruction", (cell, store) => {
    store(pressures.at(cell), inCells.average(cell, reconstruction.statesInside(cell)).dp);
  });

  return {
    prepare: inTurn(fitDensity, average, grid.exchange({ cells: [pressures] })),
    around(cell) {
      const loads = tables[cells.indexOf(cell)].map((row) => dot(row, densities.at(cell)));
      const own = pressures.at(cell);
      const onSides = loads.slice(cell.members.length).map((load) => f`${own} - ${load}`);
      return {
        differences: cell.members.map((member, k) => f`${pressures.at(member.cell)} - ${own} + ${loads[k]}`),
        onSides: runsOf(onFaces.points.size, onSides),
      };
    },
  };
}
