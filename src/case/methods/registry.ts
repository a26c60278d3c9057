import { RungeKutta } from "../../scheme/method-of-lines/integrator.ts";
import { finiteVolumes } from "../../scheme/method-of-lines/muscl/operator.ts";
import { RUNGE_KUTTA } from "../../scheme/time/runge-kutta.ts";
import { SetupError } from "../../simulation/errors.ts";
import { FluidSolver } from "../../simulation/fluid/solver.ts";
import { Solver } from "../../simulation/solver.ts";
import type { ResolvedCase } from "../case.ts";
import { cweno } from "./cweno.ts";
import { dg } from "./dg.ts";
import type { Method } from "./method.ts";

const lowOrder: Method = {
  name: "finite-volume",
  orders: [1, 2],
  reach: () => 1,
  build: (_, setup) => (team) => new FluidSolver(team, setup),
  buildLaw:
    ({ stepping }) =>
    (problem) =>
      new Solver(new RungeKutta(finiteVolumes(problem), RUNGE_KUTTA[problem.order]), stepping),
};

export const METHODS: readonly Method[] = [lowOrder, cweno, dg];

export function chooseMethod({ method, order }: ResolvedCase["scheme"]): Method {
  const named = METHODS.filter(({ name }) => name === method);
  const chosen = named.find(({ orders }) => orders.includes(order));
  if (chosen) return chosen;
  const known = named.flatMap(({ orders }) => orders).join(", ");
  throw new SetupError(["scheme", "order"], `the order "${order}" is not supported by ${method}. Supported: ${known}`);
}
