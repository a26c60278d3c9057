import { Constant } from "../../formula/scalar.ts";
import type { Team } from "../../kernel/team.ts";
import { waterOf } from "../../physics/water.ts";
import { maxNonOrthogonality } from "../../scheme/grid/spacing.ts";
import { SemiImplicitRungeKutta } from "../../scheme/method-of-lines/cweno/implicit/integrator.ts";
import { CwenoOperator } from "../../scheme/method-of-lines/cweno/operator.ts";
import type { FluidSetup } from "../fluid/setup.ts";
import type { Solver } from "../solver.ts";
import { CwenoSolver } from "./cweno.ts";
import { balancedReconstruction } from "./cweno-balance.ts";
import { fluidProblem } from "./fluid.ts";

/** About the non-orthogonality of triangles stretched 30:1. */
const MAX_NON_ORTHOGONALITY = 15;

/** A fluid at order 3 or 5. With `acoustics: auto`, it steps implicitly only where that leaves gravity balanced. */
export function fluidSolver(team: Team, setup: FluidSetup, order: number): Solver {
  const { stepping } = setup;
  const problem = fluidProblem(team, setup, order);
  const { background } = problem.grid;
  const isImplicit = stepping.acoustics === "implicit";
  if (isImplicit && maxNonOrthogonality(problem.grid.layout, team.ranks) > MAX_NON_ORTHOGONALITY) {
    setup.onNote(
      "some cells are both skewed and stretched, which may keep implicit steps of order 3 short; order 2 copes better",
    );
  }
  const reconstruction = balancedReconstruction(problem, setup);
  const operator = new CwenoOperator(reconstruction);
  const staysBalanced = !waterOf(setup.model) && !background.moves && !(background.hasGravity && !setup.background);
  const mayBeImplicit = isImplicit || (stepping.acoustics === "auto" && order === 3 && staysBalanced);
  const integrator = mayBeImplicit ? new SemiImplicitRungeKutta(reconstruction, operator, setup) : undefined;
  const solver = new CwenoSolver(operator, stepping, integrator);
  const varying = Object.values(setup.initial)
    .flat()
    .filter((field) => field && !(field instanceof Constant));
  if (varying.length > 0 && varying.every((field) => field instanceof Float64Array)) solver.matchMeans();
  return solver;
}
