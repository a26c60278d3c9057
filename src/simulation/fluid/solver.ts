import { once } from "../../base/once.ts";
import type { Team } from "../../kernel/team.ts";
import type { Conserved, Primitive } from "../../physics/model.ts";
import { chooseBalance } from "../../scheme/fluid/balance-choice.ts";
import { Flow } from "../../scheme/fluid/flow.ts";
import type { FluidAuxiliary } from "../../scheme/fluid/system.ts";
import { backgroundContrast } from "../../scheme/fluid/unresolved-cells.ts";
import { LagrangeProjection } from "../../scheme/lagrange-projection/integrator.ts";
import type { Residual } from "../../scheme/method-of-lines/muscl/residual.ts";
import { fluidResidual } from "../../scheme/method-of-lines/muscl/residual.ts";
import type { StepSettings } from "../../scheme/time/step-controller.ts";
import { Solver } from "../solver.ts";
import { adviseOnBackground } from "./background.ts";
import { fluidGrid } from "./grid.ts";
import { checkRange, initialState } from "./initial.ts";
import { inletWarning } from "./inlet-warning.ts";
import type { FluidSetup } from "./setup.ts";

/** A background this steep has a surface inside the mesh, which only explicit steps can hold. */
const SURFACE_CONTRAST = 25;

/** A fluid under the Lagrange-projection scheme, at order 1 or 2. */
export class FluidSolver extends Solver<Conserved, Primitive, FluidAuxiliary> {
  declare readonly integrator: LagrangeProjection;
  readonly #residual = once(() => fluidResidual(this.integrator.solution, this.integrator.processes));

  constructor(team: Team, setup: FluidSetup) {
    const { grid, initial } = fluidGrid(team, setup);
    const state = initialState(grid, initial);
    const { balance, note } = chooseBalance(grid, state, setup.balance);
    const flow = new Flow(grid, state, setup.treatment, balance);
    checkRange(flow, initial);
    const processes = setup.processes.map((start) => start(flow));
    const hasSurface = setup.stepping.acoustics === "auto" && backgroundContrast(grid) > SURFACE_CONTRAST;
    const stepping: StepSettings = hasSurface ? { ...setup.stepping, acoustics: "explicit" } : setup.stepping;
    super(new LagrangeProjection(flow, stepping, processes, setup.onNote), stepping);
    const inlets = { check: inletWarning(flow), reset(): void {} };
    const warning = inlets.check();
    if (!warning) this.monitors.push(inlets);
    for (const each of [note, warning]) if (each) setup.onNote(each);
  }

  readonly residual: Residual = (conserved, out) => this.#residual()(conserved, out);

  override advise(): string | undefined {
    return adviseOnBackground(this.integrator.solution.grid);
  }
}
