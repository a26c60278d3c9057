import type { Team } from "../../kernel/team.ts";
import type { LinesProblem } from "../../scheme/method-of-lines/problem.ts";
import { SetupError } from "../../simulation/errors.ts";
import type { FluidSetup } from "../../simulation/fluid/setup.ts";
import type { Solver } from "../../simulation/solver.ts";
import { SOURCE_KEYS } from "../features/registry.ts";
import type { Context } from "../models/model-type.ts";

/** A way to solve for a fluid, which a case picks with `scheme.method` and `scheme.order`. */
export interface Method {
  readonly name: string;
  readonly orders: readonly number[];
  /** How many faces away the cells that it reads may be. Without this, it is refused under MPI. */
  reach?(order: number): number;
  /** Throws a `SetupError` for what the method lacks. */
  build(context: Context, setup: FluidSetup): (team: Team) => Solver;
  /** The same for a program's own law. */
  buildLaw(context: Context): (problem: LinesProblem) => Solver;
}

/** What must not change before a restart: finite volumes of orders 1 and 2 store the same, and no others do. */
export const identifyMethod = ({ method, order }: Context["case"]["scheme"]): unknown =>
  method === "finite-volume" && order <= 2 ? method : [method, order];

/** What a method of lines has besides the bare equations. */
interface Abilities {
  readonly balances: readonly string[];
  readonly mayBeImplicit?: boolean;
}

/** The keys of `physics` that only say what the bare equations are. */
const BARE_PHYSICS = ["model", "eos", "potential", "background", "g", "bed", ...SOURCE_KEYS];

/** Refuses by name what only the Lagrange-projection scheme has. */
export function requireBare(
  { case: resolved }: Context,
  { processes }: Pick<FluidSetup, "processes">,
  { balances, mayBeImplicit }: Abilities,
): void {
  const { physics, scheme } = resolved;
  const refuse = (path: readonly string[], what: string, instead: string): never => {
    throw new SetupError(path, `${what} is not supported by ${scheme.method} of order ${scheme.order}; ${instead}`);
  };
  const lower = "use finite-volume of order 1 or 2";
  const extra = Object.keys(physics).find((key) => physics[key] && !BARE_PHYSICS.includes(key));
  if (extra) refuse(["physics", extra], extra, lower);
  if (processes.length > 0) refuse(["scheme"], "anything that the flow carries or exchanges", lower);
  if (!mayBeImplicit && scheme.acoustics === "implicit")
    refuse(["scheme", "acoustics"], "implicit acoustics", `use explicit, or ${lower}`);
  const known = ["auto", "none", "background", ...balances];
  if (!known.includes(scheme.balance)) {
    refuse(["scheme", "balance"], `the balance "${scheme.balance}"`, `use one of ${known.join(", ")}`);
  }
}
