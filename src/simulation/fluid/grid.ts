import { toScalar, ZERO } from "../../formula/scalar.ts";
import type { Team } from "../../kernel/team.ts";
import type { FluidGrid } from "../../scheme/fluid/problem.ts";
import { Grid } from "../../scheme/grid/grid.ts";
import { checkBackground, checkSteady } from "./background.ts";
import { type InitialValues, referencePressure, sampleInitial, typicalState } from "./initial.ts";
import type { FluidSetup } from "./setup.ts";

/** A fluid's grid, with its background checked, and its initial values at the centroids. */
export function fluidGrid(team: Team, setup: FluidSetup): { grid: FluidGrid; initial: InitialValues } {
  checkSteady(setup);
  const initial = sampleInitial(team, setup);
  const background = setup.background ?? { rho: ZERO, p: toScalar(referencePressure(setup, initial)) };
  const grid = new Grid(team, { ...setup, background, typical: typicalState(setup, initial) });
  checkBackground(grid, setup);
  return { grid, initial };
}
