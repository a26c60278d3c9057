import { isZero, ZERO } from "../../formula/scalar.ts";
import type { Kinds } from "../../scheme/boundaries/boundary.ts";
import { BOUNDARY_TYPES } from "../../scheme/boundaries/registry.ts";
import { Diffusion } from "../../scheme/diffusion/diffusion.ts";
import type { Coefficient } from "../../scheme/diffusion/medium.ts";
import { describePoint } from "../../scheme/grid/fault.ts";
import { SetupError } from "../../simulation/errors.ts";
import type { Formula } from "../case.ts";
import type { GasFormula } from "../formulas.ts";
import type { Context } from "../models/model-type.ts";
import { about, formula } from "../rules.ts";
import { type Feature, type FeatureContext, noEffectWithout } from "./feature.ts";

const KEYS = ["viscosity", "conductivity"];

const formulaOf = ({ case: { physics }, compiler }: Context, key: string): GasFormula =>
  compiler.ofGas((physics[key] as Formula) ?? 0, ["physics", key]);

function buildCoefficient(context: Context, key: string): Coefficient | undefined {
  const { compiled, usesTemperature, usesState, at } = formulaOf(context, key);
  const { eos, compiler } = context;
  if (isZero(compiled)) return undefined;
  if ((usesTemperature || key === "conductivity") && (eos.lacksTemperature || eos.isBarotropic)) {
    const problem = "it needs a gas with a temperature, which this equation of state does not give";
    throw new SetupError(["physics", key], problem);
  }
  if (!usesState) compiler.values(compiled, ["physics", key], "not negative");
  return (rho, temperature) => at(rho, usesTemperature ? temperature() : ZERO);
}

function checkWalls({ case: { boundaries, physics } }: FeatureContext): void {
  for (const [name, { type, T, heatFlux }] of Object.entries(boundaries)) {
    const refuse = (key: string, problem: string): never => {
      throw new SetupError(["boundaries", name, key], problem);
    };
    if (BOUNDARY_TYPES[type]?.needsViscosity && !physics.viscosity)
      refuse("type", `${type} has no meaning without physics.viscosity; give that, or use wall`);
    if (BOUNDARY_TYPES[type]?.role !== "wall" || (T ?? heatFlux) === undefined) continue;
    if (T !== undefined && heatFlux !== undefined) refuse("heatFlux", "give T or heatFlux, not both");
    if (!physics.conductivity) refuse(T === undefined ? "heatFlux" : "T", noEffectWithout("physics.conductivity"));
  }
}

/** Viscosity and heat conduction. */
export const diffusion: Feature = {
  physics: {
    viscosity: about("Dynamic: a formula of rho, T, x, y, z and t", formula),
    conductivity: about("Of heat: a formula of rho, T, x, y, z and t", formula),
  },
  boundary: ({ role }): Kinds => (role === "wall" ? { T: "positive", heatFlux: "number" } : {}),
  key: "physics.conductivity",
  isUsed: ({ physics, boundaries }) =>
    Boolean(physics.viscosity || physics.conductivity) ||
    Object.values(boundaries).some(({ type }) => BOUNDARY_TYPES[type]?.needsViscosity),
  resumes: ({ physics }) => (physics.conductivity ? ["T"] : []),
  identity: (context) => Object.fromEntries(KEYS.map((key) => [`physics.${key}`, formulaOf(context, key).compiled])),
  process(context) {
    checkWalls(context);
    const [viscosity, conductivity] = KEYS.map((key) => buildCoefficient(context, key));
    return (flow) => {
      const process = new Diffusion(flow, { viscosity, conductivity });
      const fault = process.medium.findFault();
      if (!fault) return process;
      const place = describePoint(context.domain.mesh, fault.position);
      throw new SetupError(["physics", fault.variable], `at ${place}, it ${fault.problem}`);
    };
  },
};
