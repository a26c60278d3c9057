import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { readResult } from "../results/read.ts";
import type { Result } from "../results/result.ts";

/**
 * The three have the same times, and the same names for the fields that were compared. `difference` is A minus B on
 * the very mesh of `a`, with NaN in cells that B does not cover.
 */
export interface SavedComparison {
  readonly a: Result;
  readonly b: Result;
  readonly difference: Result;
}

/** Opens a saved comparison, or returns undefined if the folder holds none. */
export function readComparison(folder: string): SavedComparison | undefined {
  if (!existsSync(join(folder, "comparison.json"))) return undefined;
  const [a, b, difference] = ["a", "b", "difference"].map((name) => readResult(resolve(folder, name)));
  return { a, b, difference: { ...difference, mesh: a.mesh } };
}
