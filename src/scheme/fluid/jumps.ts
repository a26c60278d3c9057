import { f } from "../../formula/notation.ts";
import type { Scalar, Vector } from "../../formula/scalar.ts";
import { minus } from "../../formula/tree.ts";
import type { Index } from "../../kernel/place.ts";
import type { Primitive } from "../../physics/model.ts";
import type { Cell, CellToFace } from "../grid/cell.ts";
import { leastSquares } from "../grid/least-squares.ts";
import type { Flow, StateAt } from "./flow.ts";

/** [q] across each side. For pressure it is the unbalanced jump b, which is zero in equilibrium. */
export function jumps({ hydrostatic }: Flow, cell: Cell, stateAt: StateAt): Primitive[] {
  return cell.sides.map(({ neighbour, here, there }) =>
    minus(hydrostatic.atFace(stateAt(neighbour), there), hydrostatic.atFace(stateAt(cell), here)),
  );
}

/**
 * G/ρ from each face's b/ρ_f, which stays smooth where the density jumps. Gas that drifts has a weight far beyond its
 * pressure, so there each side's weight counts for its own mass, or a jump in density would change the drift.
 */
export function deceleration(flow: Flow, cell: Cell, stateAt: StateAt, rhoAt: (cell: Index) => Scalar): Vector {
  return leastSquares(cell, jumpsPerMass(flow, cell, stateAt, rhoAt));
}

/** b/ρ_f across each side. */
export function jumpsPerMass(flow: Flow, cell: Cell, stateAt: StateAt, rhoAt: (cell: Index) => Scalar): Scalar[] {
  const { hydrostatic } = flow;
  return jumps(flow, cell, stateAt).map(({ dp }, s) => {
    const { neighbour, here, there } = cell.sides[s];
    const both = f`${rhoAt(cell)} + ${rhoAt(neighbour)}`;
    const correction = (index: Index, path: CellToFace): Scalar => {
      const state = stateAt(index);
      const drifting = f`1 - ${hydrostatic.resolved(state, path.dPhi)}`;
      return f`${drifting} * (${hydrostatic.atFace(state, path).dp} - ${state.dp}) * (1 / ${rhoAt(index)} - 2 / ${both})`;
    };
    return f`2 * ${dp} / ${both} + ${correction(neighbour, there)} - ${correction(cell, here)}`;
  });
}
