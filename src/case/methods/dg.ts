import { countCells } from "../../mesh/cell-counts.ts";
import { counted } from "../../mesh/wording.ts";
import { waterOf } from "../../physics/water.ts";
import { chooseBalance } from "../../scheme/fluid/balance-choice.ts";
import { equilibriaOf, FAMILIES } from "../../scheme/method-of-lines/dg/equilibria.ts";
import { Space } from "../../scheme/method-of-lines/dg/space.ts";
import { SetupError } from "../../simulation/errors.ts";
import { initialState, sampleInitial } from "../../simulation/fluid/initial.ts";
import { DgSolver } from "../../simulation/method-of-lines/dg.ts";
import { fluidProblem } from "../../simulation/method-of-lines/fluid.ts";
import type { Context } from "../models/model-type.ts";
import { type Method, requireBare } from "./method.ts";

function requireSupport({ case: { scheme }, domain: { mesh } }: Context): void {
  const others = [...countCells(mesh.corners.cellType)].filter(([{ name }]) => !["line", "quad", "hex"].includes(name));
  if (others.length > 0) {
    const found = others.map(([{ name }, count]) => counted(count, `${name} cell`)).join(" and ");
    const recipe = mesh.dimension === 2 ? "SubdivisionAlgorithm = 1" : "SubdivisionAlgorithm = 2";
    throw new SetupError(
      ["scheme", "method"],
      `dg is not supported on this mesh, which has ${found}: it needs segments, quadrilaterals or hexahedra. ` +
        `Gmsh splits any mesh into those with Mesh.${recipe}; or use finite-volume`,
    );
  }
  if (!["auto", "none"].includes(scheme.limiter)) {
    throw new SetupError(
      ["scheme", "limiter"],
      `the limiter "${scheme.limiter}" is not supported by dg; use auto or none`,
    );
  }
  if (scheme.lowMachCorrection) throw new SetupError(["scheme", "lowMachCorrection"], "it is not supported by dg");
}

export const dg: Method = {
  name: "dg",
  orders: [2, 3, 4],
  reach: () => 1,
  build(context, setup) {
    requireBare(context, setup, { balances: FAMILIES });
    requireSupport(context);
    return (team) => {
      const problem = fluidProblem(team, setup, context.case.scheme.order);
      const state = initialState(problem.grid, sampleInitial(team, setup));
      const families = waterOf(setup.model) ? (["isentropic"] as const) : FAMILIES;
      const choice = chooseBalance(problem.grid, state, { ...setup.balance, families });
      const solver = new DgSolver(new Space(problem, equilibriaOf(setup.model, choice)), setup.stepping);
      if (choice.note) setup.onNote(choice.note);
      return solver;
    };
  },
  buildLaw(context) {
    requireSupport(context);
    return (problem) => new DgSolver(new Space(problem), context.stepping);
  },
};
