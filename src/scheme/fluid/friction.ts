import { vec } from "../../formula/notation.ts";
import { ZERO } from "../../formula/scalar.ts";
import type { Pass } from "../../kernel/kernel.ts";
import { thermodynamics } from "../../physics/thermodynamics.ts";
import type { Flow, StateAt } from "./flow.ts";
import { deceleration } from "./jumps.ts";

/**
 * Predicts each cell's mean velocity over the step, and balances that friction in its profile, as it does gravity. A
 * Darcy flow or a steady drift then leaves no jump at a face, on any mesh and at first order too. The velocity at the
 * start of the step would not do: a checkerboard in it would never feel the friction.
 */
export function frictionPasses(flow: Flow, stateAt: StateAt, ghosts: readonly Pass[]): Pass[] {
  const { grid, forces, hydrostatic, state } = flow;
  const density = grid.cellField(ZERO);
  return [
    hydrostatic.renew,
    ...ghosts,
    grid.eachCell("friction", (cell, store) =>
      store(density.at(cell), thermodynamics(grid.problem.model, state.at(cell), cell.background).rho),
    ),
    grid.eachBoundaryFace(({ left, right }, store) => store(density.at(right.cell), density.at(left.cell))),
    grid.exchange({ cells: [density] }),
    grid.eachCell("friction", (cell, store) => {
      const slowing = deceleration(flow, cell, stateAt, (index) => density.at(index));
      forces.predict(cell, vec`${flow.explicitAcceleration(cell)} - ${slowing}`, store);
    }),
    grid.exchange({ cells: [forces.frictions] }),
    hydrostatic.includeFriction,
  ];
}
