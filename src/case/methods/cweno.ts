import { waterOf } from "../../physics/water.ts";
import { FAMILIES } from "../../scheme/balances/registry.ts";
import { isMoving } from "../../scheme/grid/background.ts";
import { type HighOrder, stencilDepth } from "../../scheme/method-of-lines/cweno/design.ts";
import { CwenoOperator } from "../../scheme/method-of-lines/cweno/operator.ts";
import { Reconstruction } from "../../scheme/method-of-lines/cweno/reconstruction.ts";
import { SetupError } from "../../simulation/errors.ts";
import { CwenoSolver } from "../../simulation/method-of-lines/cweno.ts";
import { fluidSolver } from "../../simulation/method-of-lines/cweno-fluid.ts";
import type { Context } from "../models/model-type.ts";
import { type Method, requireBare } from "./method.ts";

function check({ case: { scheme }, domain }: Context): void {
  const { order, limiter } = scheme;
  if (order === 5 && domain.mesh.dimension === 3) {
    throw new SetupError(["scheme", "order"], "order 5 is not supported in three dimensions; use order 3");
  }
  if (limiter !== "auto" && limiter !== "none") {
    const problem = `the limiter "${limiter}" is not supported at order ${order}; use auto, which is CWENO, or none`;
    throw new SetupError(["scheme", "limiter"], problem);
  }
}

export const cweno: Method = {
  name: "finite-volume",
  orders: [3, 5],
  reach: (order) => stencilDepth(order as HighOrder),
  build(context, setup) {
    check(context);
    const { order } = context.case.scheme;
    requireBare(context, setup, { balances: Object.keys(FAMILIES), mayBeImplicit: order === 3 });
    const obstacle = waterOf(setup.model)
      ? "shallow water"
      : setup.background && isMoving(setup.background) && "a background that moves";
    if (obstacle && setup.stepping.acoustics === "implicit") {
      const problem = `implicit acoustics of order 3 with ${obstacle} is not supported; use explicit, or order 2`;
      throw new SetupError(["scheme", "acoustics"], problem);
    }
    return (team) => fluidSolver(team, setup, order);
  },
  buildLaw(context) {
    check(context);
    return (problem) => new CwenoSolver(new CwenoOperator(new Reconstruction(problem)), context.stepping);
  },
};
