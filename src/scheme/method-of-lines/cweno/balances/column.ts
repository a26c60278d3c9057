import { f } from "../../../../formula/notation.ts";
import { ZERO } from "../../../../formula/scalar.ts";
import { POSITION } from "../../../../formula/scope.ts";
import { dot } from "../../../../formula/tree.ts";
import { inTurn } from "../../../../kernel/kernel.ts";
import { tabulate } from "../../../../kernel/tabulate.ts";
import { runsOf, type WideCell } from "../cells.ts";
import type { FluidReconstruction } from "../fluid.ts";
import type { Heads } from "./heads.ts";

/**
 * In one dimension the weight is integrated through each cell's own density, so that all cells agree on one hydrostatic
 * pressure, and data that lie on it stay at rest to round-off: the paper's DWB.
 */
export function columnHeads(reconstruction: FluidReconstruction): Heads {
  const { inCells, stencil, problem } = reconstruction;
  const { grid, system } = problem;
  const x = POSITION[grid.layout.mesh.axes[0]];
  // The hydrostatic pressure on a cell's faces is level ± load / 2.
  const columns = grid.cellField({ level: ZERO, load: ZERO });
  const weigh = grid.eachCell("reconstruction", (cell, store) => {
    const [auxs, places] = [inCells.at(system.aux, cell), inCells.at(x, cell)];
    const terms = reconstruction.statesInside(cell).map(({ drho, dp }, q) => {
      const weight = f`${drho} * ${auxs[q].gradPhi[0]}`;
      return {
        level: f`${dp} - (${places[q]} - ${inCells.mean(x, cell)}) * ${weight}`,
        load: f`${cell.volume} * ${weight}`,
      };
    });
    store(columns.at(cell), inCells.average(cell, terms));
  });

  /** For each member, the share of each member's load, and lastly of the cell's own, that lies on the way to it. */
  function paths({ range, design: { slots } }: WideCell): ReturnType<typeof tabulate>[] {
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
    prepare: inTurn(weigh, grid.exchange({ cells: [columns] })),
    around(cell) {
      const own = columns.at(cell);
      const members = cell.members.map((member) => columns.at(member.cell));
      const loads = [...members, own].map(({ load }) => load);
      return {
        differences: paths(cell).map((path, k) => f`${members[k].level} - ${own.level} + ${dot(path, loads)}`),
        onSides: cell.onSides.map(([[place]]) => [f`${own.level} - sign(${place}) * ${own.load} / 2`]),
      };
    },
  };
}
