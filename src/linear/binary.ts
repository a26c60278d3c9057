import { readFileSync } from "node:fs";

/** The compiled solver. This is the one place where the solver touches a file. */
export function readSolverBinary(): Uint8Array {
  return readFileSync(new URL("../../wasm/solver.wasm", import.meta.url));
}
