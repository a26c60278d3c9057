import { argMaxOver } from "../../kernel/ranks.ts";
import { pointAt } from "../../mesh/vector.ts";
import type { EquationOfState } from "../../physics/eos/eos.ts";
import type { Flow } from "../fluid/flow.ts";
import { brief, type Fault } from "../grid/fault.ts";

interface WholeState {
  readonly rho: number;
  readonly speed: number;
  readonly p: number;
}

/** The first cell whose state is not admissible. */
export function firstFailure(flow: Flow): Fault {
  const { eos } = flow.grid.problem.model;
  const failed = flow.markFailures().values;
  const { position, rho, speed, p } = worstCell(flow, (_, cell) => failed[cell]);
  if (!(rho > 0 && rho < Infinity)) return { variable: "rho", position, problem: `would become ${brief(rho)}` };
  if (!Number.isFinite(speed)) return { variable: "u", position, problem: `would become ${brief(speed)}` };
  return { variable: "p", position, problem: describePressure(eos, rho, p) };
}

function describePressure({ range, pInf }: EquationOfState, rho: number, p: number): string {
  const outside = range ? `outside ${range.description}` : "";
  if (Number.isNaN(p))
    return `could not be found from the energy at rho = ${brief(rho)}${outside && `; it may be ${outside}`}`;
  const isPositive = p > -pInf && p < Infinity;
  return `would become ${brief(p)}${isPositive ? ` with rho = ${brief(rho)}, which is ${outside}` : ""}`;
}

/** The cell to blame for a time step that has collapsed. */
export function fastestCell(flow: Flow): Fault {
  const { position, rho, speed, p } = worstCell(flow, ({ rho, speed, p }) => speed ** 2 + p / rho);
  const [variable, value] = speed ** 2 > p / rho ? ["u", speed] : ["rho", rho];
  return { variable, position, problem: `is ${brief(value)} with p = ${brief(p)}, and the time step has collapsed` };
}

function worstCell(
  { grid, state }: Flow,
  badness: (state: WholeState, cell: number) => number,
): WholeState & Pick<Fault, "position"> {
  const { cells } = grid.problem.mesh;
  const read = (cell: number): WholeState => {
    const first = cell * state.width;
    const last = first + state.width - 1;
    let squared = 0;
    for (let at = first + 1; at < last; at++) squared += state.values[at] ** 2;
    const background = grid.background.cells;
    return {
      rho: background.rho(cell) + state.values[first],
      speed: Math.sqrt(squared),
      p: background.p(cell) + state.values[last],
    };
  };
  let worst = { cell: 0, badness: -Infinity };
  for (let cell = 0; cell < grid.layout.ownCells; cell++) {
    const value = badness(read(cell), cell);
    if (value > worst.badness) worst = { cell, badness: value };
  }
  const found = { ...read(worst.cell), position: pointAt(cells.centroid, worst.cell) };
  return argMaxOver(grid.team.ranks, found, worst.badness);
}
