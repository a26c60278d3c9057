// What may run on several ranks. A choice is listed once a test shows that it agrees with one process.

import { SetupError } from "../simulation/errors.ts";
import type { ResolvedCase } from "./case.ts";
import { SOURCE_KEYS } from "./features/registry.ts";
import { chooseMethod } from "./methods/registry.ts";

/** And any program's own law. */
const MODELS: readonly unknown[] = ["euler", "shallow-water"];

/** The keys that bring in physics or numerics, by section. */
const KEYS = {
  physics: [
    ...["model", "eos", "potential", "background", "friction", "rotation", "viscosity", "conductivity", "radiation"],
    ...["g", "bed", "manning", "dryDepth", "sediment"],
    ...SOURCE_KEYS,
  ],
  scheme: [
    "method",
    "order",
    "acoustics",
    "limiter",
    "flux",
    "lowMachCorrection",
    "balance",
    "polytropicIndex",
    "dualEnergy",
  ],
};

/** How many layers of other ranks' cells a rank needs. Refuses by name what cannot run on several. */
export function haloDepth(resolved: ResolvedCase): number {
  const { physics, scheme } = resolved;
  const refuse = (path: readonly string[], what: string): never => {
    throw new SetupError(path, `${what} is not supported under MPI; run this case as one process`);
  };
  if (typeof physics.model === "string" && !MODELS.includes(physics.model)) {
    refuse(["physics", "model"], `the model "${physics.model}"`);
  }
  for (const section of ["physics", "scheme"] as const) {
    const [key] = Object.entries(resolved[section]).find(([key, value]) => value && !KEYS[section].includes(key)) ?? [];
    if (key) refuse([section, key], key);
  }
  return chooseMethod(scheme).reach?.(scheme.order) ?? refuse(["scheme", "method"], `the method "${scheme.method}"`);
}
