import type { Team } from "../../kernel/team.ts";
import { waterOf } from "../../physics/water.ts";
import { type FluidSystem, fluidSystem } from "../../scheme/fluid/system.ts";
import type { FluidProblem } from "../../scheme/method-of-lines/problem.ts";
import { deviating } from "../../scheme/system/deviation.ts";
import { wetSystem } from "../../scheme/water/system.ts";
import { fluidGrid } from "../fluid/grid.ts";
import type { FluidSetup } from "../fluid/setup.ts";
import { initialSampler } from "./initial.ts";

export function fluidProblem(team: Team, setup: FluidSetup, order: number): FluidProblem {
  const { background, limiter } = setup;
  const { grid } = fluidGrid(team, setup);
  const fluid = fluidSystem(grid.problem);
  const water = waterOf(setup.model);
  const plain = water ? wetSystem(fluid, water) : fluid;
  const { u } = background ?? {};
  const system: FluidSystem = u ? deviating(plain, plain.stateOf({ u }, plain.aux)) : plain;
  const initialAt = initialSampler(grid, system, { ...setup.initial, u: setup.initial.u ?? u });
  return { grid, system, order, limiter, initialAt };
}
