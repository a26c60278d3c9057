import { unknownName } from "../../base/suggest.ts";
import type { Scalar } from "../../formula/scalar.ts";
import { BUILT_IN_FIELDS } from "../../physics/fields/registry.ts";
import type { Kinds } from "../../scheme/boundaries/boundary.ts";
import { Tracers } from "../../scheme/tracers/tracers.ts";
import { SetupError } from "../../simulation/errors.ts";
import type { ResolvedCase } from "../case.ts";
import type { Feature, FeatureContext } from "./feature.ts";

const NAME = /^\p{L}[\p{L}\p{N}_]*$/u;
/** Those of totals, boundary keys and the viewer's quantities. */
const TAKEN = (
  "q level beam heatFlux totalPressure totalTemperature " +
  "x y z t step time dt implicit mass momentum energy kinetic sediment speed mach vorticity"
).split(" ");

const namesIn = (section: Readonly<Record<string, unknown>>): string[] => Object.keys(section.tracers ?? {});

function checkNames({ initial, boundaries }: ResolvedCase): void {
  const names = namesIn(initial);
  for (const name of names) {
    if (NAME.test(name) && !TAKEN.includes(name) && !BUILT_IN_FIELDS.has(name)) continue;
    const problem = NAME.test(name)
      ? "is taken by a field or a key"
      : "must be letters, digits and _, with a letter first";
    throw new SetupError(["initial", "tracers", name], `the name "${name}" ${problem}`);
  }
  for (const [key, condition] of Object.entries(boundaries)) {
    const stray = namesIn(condition).find((name) => !names.includes(name));
    if (stray) throw new SetupError(["boundaries", key, "tracers", stray], unknownName("tracer", stray, names));
  }
}

function initialValues({ case: resolved, initial, compiler }: FeatureContext): Record<string, Float64Array> {
  const sample = (name: string): Float64Array =>
    compiler.values(initial[name] as Scalar, ["initial", "tracers", name], "number");
  return Object.fromEntries(namesIn(resolved.initial).map((name) => [name, sample(name)]));
}

/** Passive scalars, which `initial.tracers` names. */
export const tracers: Feature = {
  initial: { tracers: "named" },
  boundary: ({ role }): Kinds => (role === "open" ? { tracers: "named" } : {}),
  key: "initial.tracers",
  isUsed: ({ initial }) => namesIn(initial).length > 0,
  resumes: ({ initial }) => namesIn(initial),
  process(context) {
    checkNames(context.case);
    const values = initialValues(context);
    return (flow) => new Tracers(flow, values);
  },
};
