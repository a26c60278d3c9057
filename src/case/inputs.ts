import { Scope } from "../formula/scope.ts";
import type { CapacityCheck } from "../mesh/cell-counts.ts";
import type { EquationOfState } from "../physics/eos/eos.ts";
import { idealGas } from "../physics/eos/ideal-gas.ts";
import { atKey, inCase } from "./blame.ts";
import type { Case, LoadedCase } from "./case.ts";
import type { Domain } from "./domain.ts";
import { buildDomain } from "./domain.ts";
import { buildEos } from "./eos.ts";
import { Compiler } from "./formulas.ts";
import { resolveCase } from "./schema.ts";
import { Tables } from "./tables/tables.ts";
/** Checks a case again even if it was loaded, since a program may have changed it. */
export function asLoaded(source: Case | LoadedCase): LoadedCase {
  const given = "placeOf" in source ? source : { case: source, name: "case", folder: "", placeOf: (): string => "" };
  return { ...given, case: inCase(given, () => resolveCase(given.case)) };
}

/** Reads the tables and the mesh, which formulas need before they can be compiled. */
export function readFiles(
  loaded: LoadedCase,
  onNote: (note: string) => void,
  domainIn: (scope: Scope) => Domain,
): { eos: EquationOfState; domain: Domain; compiler: Compiler; tables: Tables } {
  for (const note of loaded.notes ?? []) onNote(note);
  const eos = loaded.case.physics.eos ? buildEos(loaded, onNote) : idealGas();
  const tables = new Tables(loaded, eos, onNote);
  const scope = atKey(["define"], () => new Scope(loaded.case.define, tables.functions));
  const domain = domainIn(scope);
  return { eos, domain, compiler: new Compiler(scope, domain.mesh, tables.checkRange), tables };
}

/** The mesh of a case as a run would have it. */
export function caseDomain(source: Case | LoadedCase, checkCapacity?: CapacityCheck): Domain {
  const loaded = asLoaded(source);
  const domainIn = (scope: Scope): Domain => buildDomain(loaded, scope, checkCapacity);
  return inCase(loaded, () => readFiles(loaded, () => {}, domainIn).domain);
}
