import { dependsOn } from "../../formula/inspect.ts";
import { ONE, type Vector, ZERO } from "../../formula/scalar.ts";
import { POSITION } from "../../formula/scope.ts";
import { BALANCES, type BalanceName } from "../../scheme/balances/registry.ts";
import { type BalanceChoice, chooseBalance } from "../../scheme/fluid/balance-choice.ts";
import { DiscreteReconstruction } from "../../scheme/method-of-lines/cweno/balances/discrete.ts";
import { EquilibriumReconstruction } from "../../scheme/method-of-lines/cweno/balances/equilibrium.ts";
import { FluidReconstruction } from "../../scheme/method-of-lines/cweno/fluid.ts";
import type { FluidProblem } from "../../scheme/method-of-lines/problem.ts";
import { SetupError } from "../errors.ts";
import { initialState, sampleInitial } from "../fluid/initial.ts";
import type { FluidSetup } from "../fluid/setup.ts";

/** Bounds on |∇p + ρ∇φ| / |ρ∇φ| of the initial state: to lie on a family of equilibria, and to be nearly hydrostatic. */
const ON_FAMILY = 1e-7;
export const NEARLY_HYDROSTATIC = 0.1;

/** The axis along which the potential varies, if there is only one. */
function verticalAxis({ mesh, potential }: FluidSetup): Vector | undefined {
  const varies = mesh.axes.map((axis) => dependsOn(potential, POSITION[axis]));
  return varies.filter(Boolean).length === 1 ? varies.map((along) => (along ? ONE : ZERO)) : undefined;
}

/** A family costs most, so `auto` takes one only if the initial state lies on it. */
function refineChoice(choice: BalanceChoice, setup: FluidSetup): BalanceChoice {
  const { name, imbalance = 0 } = choice;
  if (!choice.balance.change) return choice;
  const applies = name !== "discrete" && (name !== "moving" || verticalAxis(setup));
  const chosen = (name: BalanceName, reason: string): BalanceChoice => ({
    ...choice,
    name,
    balance: BALANCES[name]({ ...choice, model: setup.model }),
    note: `balance: auto chose ${name}, ${reason}`,
  });
  if (setup.stepping.acoustics === "implicit")
    return chosen(
      "none",
      "since implicit steps of order 3 can balance only a background, and none fits the initial state",
    );
  if (applies && imbalance < ON_FAMILY) return choice;
  if (setup.model.eos.isBarotropic) return chosen("isentropic", "which holds every state of rest of this fluid");
  if (imbalance < NEARLY_HYDROSTATIC) return chosen("discrete", "since the initial state is nearly hydrostatic");
  return chosen("none", "since the initial state is far from any equilibrium");
}

export function balancedReconstruction(problem: FluidProblem, setup: FluidSetup): FluidReconstruction {
  const { grid } = problem;
  // A fluid whose density decides its pressure can rest in one way only.
  const families =
    setup.balance.families ?? (setup.model.eos.isBarotropic ? (["isentropic", "moving"] as const) : undefined);
  const nearest = chooseBalance(grid, initialState(grid, sampleInitial(grid.team, setup)), {
    ...setup.balance,
    families,
  });
  const { name, balance, note } = setup.balance.name === "auto" ? refineChoice(nearest, setup) : nearest;
  const refuse = (problem: string): never => {
    throw new SetupError(["scheme", "balance"], `at high order the balance "${name}" ${problem}; use isentropic`);
  };
  if (note) setup.onNote(note);
  if (!balance.change) return new FluidReconstruction(problem);
  if (setup.stepping.acoustics === "implicit") {
    const problem = `implicit acoustics of order 3 with the balance "${name}" is not supported`;
    throw new SetupError(["scheme", "balance"], `${problem}; give physics.background, or use explicit or order 2`);
  }
  if (name === "discrete") {
    return setup.model.eos.isBarotropic
      ? refuse("is not supported if the density decides the pressure")
      : new DiscreteReconstruction(problem);
  }
  const up = balance.flows
    ? (verticalAxis(setup) ?? refuse("needs a potential or a bed that varies along one axis only"))
    : [];
  return new EquilibriumReconstruction(problem, balance, up);
}
