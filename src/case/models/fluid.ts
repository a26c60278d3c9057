import { hasTurningSides } from "../../mesh/periodic/motion.ts";
import type { Flux } from "../../physics/fluxes/flux.ts";
import { FLUXES } from "../../physics/fluxes/registry.ts";
import { waterOf } from "../../physics/water.ts";
import { isMoving } from "../../scheme/grid/background.ts";
import { LIMITERS } from "../../scheme/limiters/registry.ts";
import { SetupError } from "../../simulation/errors.ts";
import type { FluidSetup } from "../../simulation/fluid/setup.ts";
import { identifyBoundaries } from "../boundaries.ts";
import type { ResolvedCase } from "../case.ts";
import { identifyMethod } from "../methods/method.ts";
import { chooseMethod } from "../methods/registry.ts";
import type { BuiltModel, Context, Identity } from "./model-type.ts";

/** What a model of a fluid says of it; the case's `scheme` says the rest. */
export type Fluid = Omit<FluidSetup, "mesh" | "order" | "limiter" | "flux" | "balance" | "stepping" | "onNote"> &
  Pick<FluidSetup["balance"], "families">;

function chooseFlux({ flux: name, lowMachCorrection: asked, acoustics }: ResolvedCase["scheme"]): Flux {
  const flux = FLUXES[name as keyof typeof FLUXES](asked ?? true);
  if (asked && !flux.isCorrected) {
    throw new SetupError(["scheme", "lowMachCorrection"], `the flux "${name}" has none; use all-regime`);
  }
  if (acoustics === "implicit" && !flux.isCorrected && !flux.isTwoStep) {
    const what = flux.isSplit ? "lowMachCorrection: false" : `the flux "${name}"`;
    throw new SetupError(["scheme", "acoustics"], `implicit acoustics with ${what} is not supported; use explicit`);
  }
  return flux;
}

function checkTwoStep({ case: { scheme }, domain }: Context, { model, friction, rotation, background }: Fluid): void {
  const turns = hasTurningSides(domain.mesh);
  const lacking = Object.entries({
    [`the method ${scheme.method}`]: scheme.method !== "finite-volume",
    "shallow water": waterOf(model),
    friction,
    rotation,
    "a background that moves": background && isMoving(background),
    "implicit acoustics between periodic sides that are turned": turns && scheme.acoustics === "implicit",
  }).find(([, isUsed]) => isUsed);
  const path = ["scheme", "flux"];
  if (lacking) throw new SetupError(path, `${lacking[0]} is not supported by the flux "two-step"; use all-regime`);
  if (scheme.order !== 1) throw new SetupError(path, 'the flux "two-step" is of first order only; give order: 1');
}

export function buildFluid(context: Context, fluid: Fluid, identity: Identity): BuiltModel {
  const { case: resolved, domain, stepping, onNote } = context;
  const { order, limiter, balance, polytropicIndex, dualEnergy = true } = resolved.scheme;
  if (polytropicIndex !== undefined && balance !== "polytropic") {
    throw new SetupError(["scheme", "polytropicIndex"], "it has no effect without balance: polytropic");
  }
  const [chosen, flux] = [chooseMethod(resolved.scheme), chooseFlux(resolved.scheme)];
  if (flux.isTwoStep) checkTwoStep(context, fluid);
  const mayChoose = flux.isCorrected && !flux.isTwoStep;
  const setup: FluidSetup = {
    ...fluid,
    mesh: domain.mesh,
    order: order === 1 ? 1 : 2,
    limiter: LIMITERS[limiter],
    flux,
    dualEnergy,
    balance: { name: balance, polytropicIndex, families: fluid.families },
    stepping: mayChoose || stepping.acoustics === "implicit" ? stepping : { ...stepping, acoustics: "explicit" },
    onNote,
  };
  return {
    identity: {
      ...identity,
      "scheme.method": identifyMethod(resolved.scheme),
      boundaries: identifyBoundaries(domain, fluid.boundaries),
    },
    start: chosen.build(context, setup),
  };
}
