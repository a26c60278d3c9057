import { Constant } from "../../formula/scalar.ts";
import { minus, plus, scale } from "../../formula/tree.ts";
import { storedAs } from "../../kernel/saved.ts";
import type { Team } from "../../kernel/team.ts";
import type { Conserved, Primitive } from "../../physics/model.ts";
import { waterOf } from "../../physics/water.ts";
import type { Problem } from "../../scheme/fluid/problem.ts";
import type { FluidAuxiliary } from "../../scheme/fluid/system.ts";
import type { Background } from "../../scheme/grid/setup.ts";
import { maxNonOrthogonality } from "../../scheme/grid/spacing.ts";
import { SemiImplicitRungeKutta } from "../../scheme/method-of-lines/cweno/implicit/integrator.ts";
import { CwenoOperator } from "../../scheme/method-of-lines/cweno/operator.ts";
import type { StepSettings } from "../../scheme/time/step-controller.ts";
import type { FluidSetup } from "../fluid/setup.ts";
import type { SavedState, Solver } from "../solver.ts";
import { CwenoSolver } from "./cweno.ts";
import { balancedReconstruction } from "./cweno-balance.ts";
import { fitBackground } from "./fitted-background.ts";
import { fluidProblem } from "./fluid.ts";

/** About the non-orthogonality of triangles stretched 30:1. */
const MAX_NON_ORTHOGONALITY = 15;

const FITTED = storedAs<{ isFitted?: boolean }>({ isFitted: "fitted" });

/** Its states are departures from a fitted background. Those that release 0.1.0 saved count from a uniform pressure. */
class FittedSolver extends CwenoSolver<Conserved, Primitive, FluidAuxiliary> {
  constructor(
    operator: CwenoOperator<Conserved, Primitive, FluidAuxiliary>,
    stepping: StepSettings,
    integrator: SemiImplicitRungeKutta | undefined,
    readonly replaced: Background,
  ) {
    super(operator, stepping, integrator);
  }

  override save(): SavedState {
    return { ...super.save(), ...FITTED.write({ isFitted: true }) };
  }

  override restore(saved: SavedState): void {
    super.restore(saved);
    if (FITTED.read(saved).isFitted) return;
    const { grid, system, conserved } = this.operator.unknowns;
    const { model } = grid.problem as Problem;
    const { inCells } = this.operator.reconstruction;
    grid.eachCell("update", (cell, store) => {
      const shifts = inCells.at(system.aux, cell).map(({ background }) => {
        const [before, now] = [{ ...background, ...this.replaced }, background].map(model.conservedBackground);
        return { ...minus(before, now), momentum: scale(0, conserved.shape.momentum) };
      });
      store(conserved.at(cell), plus(conserved.at(cell), inCells.average(cell, shifts)));
    })();
    super.restore(this.save());
  }
}

/** A fluid at order 3 or 5. With `acoustics: auto`, it steps implicitly only where that leaves gravity balanced. */
export function fluidSolver(team: Team, given: FluidSetup, order: number): Solver {
  const { stepping } = given;
  const isImplicit = stepping.acoustics === "implicit";
  const fitted =
    isImplicit && !given.background && given.balance.name === "auto" ? fitBackground(team, given) : undefined;
  const setup = fitted?.setup ?? given;
  const problem = fluidProblem(team, setup, order);
  const { background } = problem.grid;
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
  const solver = fitted
    ? new FittedSolver(operator, stepping, integrator, fitted.replaced)
    : new CwenoSolver(operator, stepping, integrator);
  const varying = Object.values(setup.initial)
    .flat()
    .filter((field) => field && !(field instanceof Constant));
  if (varying.length > 0 && varying.every((field) => field instanceof Float64Array)) solver.matchMeans();
  return solver;
}
