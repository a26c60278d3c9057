import { f } from "../../../../formula/notation.ts";
import { ZERO } from "../../../../formula/scalar.ts";
import { POSITION } from "../../../../formula/scope.ts";
import { dot } from "../../../../formula/tree.ts";
import { inTurn } from "../../../../kernel/kernel.ts";
import { tabulate } from "../../../../kernel/tabulate.ts";
import { runsOf, type StencilCell } from "../cells.ts";
import type { FluidReconstruction } from "../fluid.ts";
import type { HydrostaticPressure } from "./hydrostatic-pressure.ts";

/**
 * The DWB method of Berberich et al. (2021), for one dimension. ρ∇φ is integrated with each cell's own density, so all
 * cells agree on one hydrostatic pressure, and data that satisfy their (23) stay at rest to round-off.
 */
export function dwbPressure(reconstruction: FluidReconstruction): HydrostaticPressure {
  const { inCells, stencil, problem } = reconstruction;
  const { grid, system } = problem;
  const x = POSITION[grid.layout.mesh.axes[0]];
  // The hydrostatic pressure on a cell's faces is level ± drop / 2.
  const profiles = grid.cellField({ level: ZERO, drop: ZERO });
  const integrate = grid.eachCell("reconstruction", (cell, store) => {
    const [auxs, places] = [inCells.at(system.aux, cell), inCells.at(x, cell)];
    const terms = reconstruction.statesInside(cell).map(({ drho, dp }, q) => {
      const weight = f`${drho} * ${auxs[q].gradPhi[0]}`;
      return {
        level: f`${dp} - (${places[q]} - ${inCells.mean(x, cell)}) * ${weight}`,
        drop: f`${cell.volume} * ${weight}`,
      };
    });
    store(profiles.at(cell), inCells.average(cell, terms));
  });

  /** For each member, the share of each member's pressure drop, and lastly of the cell's, on the path to it. */
  function paths({ range, design: { slots } }: StencilCell): ReturnType<typeof tabulate>[] {
    const fill = (row: Float64Array, cell: number): void => {
      stencil.moveTo(cell, slots);
      const places = stencil.members.map((member) => stencil.centre(member, 0));
      for (const [k, end] of places.entries()) {
        for (const [j, place] of [...places, 0].entries()) {
          const share = j === k || j === slots ? 1 / 2 : Number(place / end > 0 && place / end < 1);
          row[k * (slots + 1) + j] = Math.sign(end) * share;
        }
      }
    };
    return runsOf(slots + 1, tabulate(grid.team.heap, range, { width: slots * (slots + 1), fill }));
  }

  return {
    prepare: inTurn(integrate, grid.exchange({ cells: [profiles] })),
    around(cell) {
      const own = profiles.at(cell);
      const members = cell.members.map((member) => profiles.at(member.cell));
      const drops = [...members, own].map(({ drop }) => drop);
      return {
        differences: paths(cell).map((path, k) => f`${members[k].level} - ${own.level} + ${dot(path, drops)}`),
        onSides: cell.onSides.map(([[place]]) => [f`${own.level} - sign(${place}) * ${own.drop} / 2`]),
      };
    },
  };
}
