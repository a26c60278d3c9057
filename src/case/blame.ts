import { InputError } from "../base/errors.ts";
import { DefinitionError } from "../formula/scope.ts";
import { SetupError } from "../simulation/errors.ts";
import type { LoadedCase } from "./case.ts";

export type Path = readonly string[];

/** A mistake in a case, with the place and the key in its message. */
export class CaseError extends InputError {
  constructor(place: string, path: Path, problem: string) {
    super([place, path.join("."), problem].filter(Boolean).join(": "));
  }
}

/** Runs `work`, and lays any complaint that names no key of its own at this one. */
export function atKey<T>(path: Path, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof InputError) || error instanceof SetupError) throw error;
    throw new SetupError(error instanceof DefinitionError ? ["define", error.definition] : path, error.message);
  }
}

/** Runs `work`, and adds the file and line to any complaint about a key. */
export function inCase<T>({ placeOf }: Pick<LoadedCase, "placeOf">, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof SetupError ? new CaseError(placeOf(error.path), error.path, error.message) : error;
  }
}
