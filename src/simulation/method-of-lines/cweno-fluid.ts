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

/** About that of triangles stretched 30:1. */
const WORST_SLANT = 15;

/** A fluid at order 3 or 5. Left to itself, it steps implicitly only where that leaves gravity balanced. */
export function fluidSolver(team: Team, setup: FluidSetup, order: number): Solver {
  const { stepping } = setup;
  const problem = fluidProblem(team, setup, order);
  const { background } = problem.grid;
  if (stepping.acoustics === "implicit" && maxNonOrthogonality(problem.grid.layout, team.ranks) > WORST_SLANT) {
    setup.onNote(
      "some cells are both skewed and stretched, which may keep implicit steps of order 3 short; order 2 copes better",
    );
  }
  const reconstruction = balancedReconstruction(problem, setup);
  const operator = new CwenoOperator(reconstruction);
  const isHeld = !waterOf(setup.model) && !background.moves && !(background.hasGravity && !setup.background);
  const mayBeImplicit = stepping.acoustics === "implicit" || (stepping.acoustics === "auto" && order === 3 && isHeld);
  const solver = new CwenoSolver(
    operator,
    stepping,
    mayBeImplicit ? new SemiImplicitRungeKutta(operator, reconstruction, setup.treatment, stepping) : undefined,
  );
  const varying = Object.values(setup.initial)
    .flat()
    .filter((field) => field && !(field instanceof Constant));
  if (varying.length > 0 && varying.every((field) => field instanceof Float64Array)) solver.matchMeans();
  return solver;
}
