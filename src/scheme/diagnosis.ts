import { pointAt } from "../mesh/vector.ts";
import { brief, type Fault } from "./fault.ts";
import type { Flow } from "./flow.ts";

interface WholeState {
  readonly rho: number;
  readonly speed: number;
  readonly p: number;
}

/** The first cell whose state is not admissible. */
export function firstFailure(flow: Flow): Fault {
  const isValid = (value: number): boolean => value > 0 && value < Infinity;
  const { position, rho, speed, p } = worstCell(flow, ({ rho, p }) => (isValid(rho) && isValid(p) ? 0 : 1));
  const [variable, value] = !isValid(rho) ? ["rho", rho] : Number.isFinite(speed) ? ["p", p] : ["u", speed];
  return { variable, position, problem: `would become ${brief(value)}` };
}

/** The cell to blame for a time step that has collapsed. */
export function fastestCell(flow: Flow): Fault {
  const { position, rho, speed, p } = worstCell(flow, ({ rho, speed, p }) => speed ** 2 + p / rho);
  const [variable, value] = speed ** 2 > p / rho ? ["u", speed] : ["rho", rho];
  return { variable, position, problem: `is ${brief(value)} with p = ${brief(p)}, and the time step has collapsed` };
}

function worstCell({ grid, state }: Flow, badness: (cell: WholeState) => number): WholeState & Pick<Fault, "position"> {
  const { cells } = grid.problem.mesh;
  const read = (cell: number): WholeState => {
    const first = cell * state.width;
    const last = first + state.width - 1;
    let squared = 0;
    for (let at = first + 1; at < last; at++) squared += state.values[at] ** 2;
    const rest = grid.rest.cells;
    return {
      rho: rest.rho(cell) + state.values[first],
      speed: Math.sqrt(squared),
      p: rest.p(cell) + state.values[last],
    };
  };
  let worst = { cell: 0, badness: -Infinity };
  for (let cell = 0; cell < cells.count; cell++) {
    const value = badness(read(cell));
    if (value > worst.badness) worst = { cell, badness: value };
  }
  return { ...read(worst.cell), position: pointAt(cells.centroid, worst.cell) };
}
