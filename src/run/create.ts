import type { Case, LoadedCase } from "../case/case.ts";
import { prepareCase, type SimulationOptions, startSimulation } from "../case/prepare.ts";
import type { Simulation } from "../simulation/simulation.ts";
import { readEarlier } from "./earlier.ts";

/** A simulation at its initial state, which writes no files. Close it when done, to end its threads. */
export function createSimulation(source: Case | LoadedCase, options?: SimulationOptions): Simulation {
  return startSimulation(prepareCase(source, options, readEarlier));
}
