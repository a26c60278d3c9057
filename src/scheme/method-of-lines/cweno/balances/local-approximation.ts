import { f } from "../../../../formula/notation.ts";
import { ZERO } from "../../../../formula/scalar.ts";
import { dot, scale, zeros } from "../../../../formula/tree.ts";
import { inTurn, kernel } from "../../../../kernel/kernel.ts";
import { sampler } from "../../../../kernel/sample.ts";
import { runsOf, withStencil } from "../cells.ts";
import type { FluidReconstruction } from "../fluid.ts";
import { evaluator } from "../polynomial.ts";
import type { HydrostaticPressure } from "./hydrostatic-pressure.ts";
import { tabulateIntegrals } from "./line-integrals.ts";

/**
 * The local approximation (LA) of Berberich et al. (2021), (24) and (41): the cell's density polynomial is extended over
 * its stencil, and ρ∇φ is integrated along lines from the centroid. That field has a curl, so cells agree only to high
 * order. The error at rest is that of the density, so in two dimensions, where it is affordable, order 3 fits a cubic.
 */
export function localPressure(reconstruction: FluidReconstruction): HydrostaticPressure {
  const { cells, stencil, inCells, onFaces, problem, unknowns } = reconstruction;
  const { grid, order } = problem;
  const isFiner = order === 3 && grid.layout.mesh.dimension === 2;
  const finer = isFiner ? cells.map((cell) => withStencil(grid, cell, order + 1, stencil, onFaces.points)) : cells;
  const potential = sampler(grid.team, [grid.problem.potential]);
  const tables = cells.map((cell, i) => tabulateIntegrals(reconstruction, potential, cell, finer[i].design));
  const densities = grid.cellTable(zeros(1 + finer[0].design.monomials.length));
  const pressures = grid.cellField(ZERO);

  const fitDensity = kernel(grid.team, "reconstruction", finer, (cell, store) => {
    const own = unknowns.conserved.at(cell).mass;
    const differences = cell.members.map((member) => f`${unknowns.conserved.at(member.cell).mass} - ${own}`);
    const density = scale(f`1 - ${unknowns.firstOrder.at(cell)}`, reconstruction.polynomial(cell, differences, ZERO));
    const valueAt = evaluator(cell, inCells.weights(cell));
    store(densities.at(cell), [f`${own} + ${valueAt(density, zeros(cell.design.dimension))}`, ...density]);
    // The gravity source and the potential energy must use the same density.
    for (const [q, point] of cell.inside.entries()) {
      const { mass, energy } = reconstruction.inside.at(cell)[q];
      const change = f`${own} + ${valueAt(density, point)} - ${mass}`;
      store(mass, f`${mass} + ${change}`);
      store(energy, f`${energy} + ${change} * ${inCells.mean(grid.problem.potential, cell)}`);
    }
  });
  const average = grid.eachCell("reconstruction", (cell, store) => {
    store(pressures.at(cell), inCells.average(cell, reconstruction.statesInside(cell)).dp);
  });

  return {
    prepare: inTurn(fitDensity, average, grid.exchange({ cells: [pressures] })),
    around(cell) {
      const integrals = tables[cells.indexOf(cell)].map((row) => dot(row, densities.at(cell)));
      const own = pressures.at(cell);
      const onSides = integrals.slice(cell.members.length).map((integral) => f`${own} - ${integral}`);
      return {
        differences: cell.members.map((member, k) => f`${pressures.at(member.cell)} - ${own} + ${integrals[k]}`),
        onSides: runsOf(onFaces.points.size, onSides),
      };
    },
  };
}
