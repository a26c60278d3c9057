// A fluid's output fields, as a case sees them.

import { unknownName } from "../base/suggest.ts";
import type { OutputField } from "../physics/fields/field.ts";
import { BUILT_IN_FIELDS, FIELDS } from "../physics/fields/registry.ts";
import type { Kinds } from "../scheme/boundaries/boundary.ts";
import { describeCell } from "../scheme/grid/fault.ts";
import { SetupError } from "../simulation/errors.ts";
import type { FieldFormulas } from "../simulation/solver.ts";
import type { ResolvedCase } from "./case.ts";
import { noEffectWithout } from "./features/feature.ts";
import { type Compiler, valuesAt } from "./formulas.ts";
import type { ModelType } from "./models/model-type.ts";

type Fluid = keyof typeof FIELDS;

/** Those that a run of the case writes. */
export function writtenFields(fluid: Fluid, { physics, initial }: ResolvedCase): OutputField[] {
  return FIELDS[fluid].flatMap((field): OutputField[] => {
    if (field === "tracers")
      return Object.keys(initial.tracers ?? {}).map((name) => ({ name, label: name, kind: "number" }));
    return (field.needs?.some((key) => physics[key]) ?? true) ? [field] : [];
  });
}

/** The keys of `exact`. */
export const exactKinds = (fluid: Fluid): Kinds =>
  Object.fromEntries(FIELDS[fluid].map((field) => (field === "tracers" ? [field, "named"] : [field.name, field.kind])));

export function buildExact(resolved: ResolvedCase, model: ModelType, compiler: Compiler): FieldFormulas | undefined {
  const { exact, time } = resolved;
  if (!exact) return undefined;
  const { mesh } = compiler;
  const fields = compiler.fields(exact, model.exact, ["exact"]);
  const written = model.fields(resolved);
  for (const [name, field] of Object.entries(fields)) {
    const path = ["exact", name];
    const needs = BUILT_IN_FIELDS.get(name)?.needs?.map((key) => `physics.${key}`);
    const problem = needs ? noEffectWithout(needs.join(" or ")) : unknownName("field", name, written);
    if (!written.includes(name)) throw new SetupError(path, problem);
    for (const values of time.end === undefined ? [] : valuesAt([field].flat(), mesh.cells.centroid, time.end)) {
      const cell = values.findIndex((value) => !Number.isFinite(value));
      if (cell < 0) continue;
      const place = describeCell(mesh, cell);
      throw new SetupError(path, `it is ${values[cell]} at ${place}, t = ${time.end}, and must be finite`);
    }
  }
  return fields;
}
