import { atKey } from "../case/blame.ts";
import type { Output } from "../case/case.ts";
import type { Point } from "../mesh/mesh.ts";
import { wholePatches } from "../mesh/parts/part.ts";
import { requirePatch } from "../mesh/patches.ts";
import { SetupError } from "../simulation/errors.ts";
import type { Simulation, StepReport } from "../simulation/simulation.ts";
import type { Row } from "./csv-log.ts";
import { isHistoryStep } from "./schedule.ts";

/** A state that a run passes through. */
export interface Observation {
  /** The step that led to it, unless it is the first. */
  readonly step?: StepReport;
  /** Whether it is written as a frame. */
  readonly isOutput: boolean;
  /** Whether it was observed before, when it was not yet known to be the last. Only rows that go with frames are due. */
  readonly isRepeat?: boolean;
}

/** Measures a run, for one CSV file. The step and the time go before its own columns. */
export interface Observer {
  readonly file: string;
  readonly columns: readonly string[];
  /** Where it measures, if its rows do not say. */
  readonly points?: readonly Point[];
  /** Whether it reads the pressure at every step, which an implicit step must then solve for tightly. */
  readonly readsPressure?: boolean;
  observe(observation: Observation): Iterable<Row>;
}

export const componentsOf = (name: string): string[] => ["x", "y", "z"].map((axis) => `${name}_${axis}`);

export function historyObserver(simulation: Simulation): Observer {
  return {
    file: "history.csv",
    columns: [
      "dt",
      "implicit",
      "mass",
      ...componentsOf("momentum"),
      "energy",
      "kinetic",
      ...Object.keys(simulation.totals().others ?? {}),
    ],
    observe({ step, isOutput, isRepeat }) {
      const isDue = isRepeat ? step && !isHistoryStep(simulation.steps) : isOutput || isHistoryStep(simulation.steps);
      if (!isDue) return [];
      const { mass, momentum, energy, kinetic, others = {} } = simulation.totals();
      return [
        [
          step?.dt ?? 0,
          step?.acoustics === "implicit" ? 1 : 0,
          mass,
          ...momentum,
          energy,
          kinetic,
          ...Object.values(others),
        ],
      ];
    },
  };
}

export function forceObserver(simulation: Simulation, forces: Output["forces"]): Observer | undefined {
  const { mesh } = simulation;
  const whole = { ...mesh, patches: wholePatches(mesh) };
  const lookUp = (name: string, i: number): string => {
    const path = ["output", "forces", String(i)];
    const patch = atKey(path, () => requirePatch(whole, name));
    if (patch.periodic) throw new SetupError(path, `"${name}" is periodic, so the flow exerts no force on it`);
    return patch.name;
  };
  const all = wholePatches(mesh)
    .filter(({ periodic }) => !periodic)
    .map(({ name }) => name);
  const names = forces === true ? all : [...new Set((forces || []).map(lookUp))];
  if (names.length === 0) return undefined;
  return {
    file: "forces.csv",
    columns: names.flatMap((name) => ["massFlow", ...componentsOf("force")].map((column) => `${name}.${column}`)),
    readsPressure: true,
    observe: ({ step, isRepeat }) =>
      step && !isRepeat
        ? [names.map((name) => simulation.load(name)).flatMap(({ massFlow, force }) => [massFlow, ...force])]
        : [],
  };
}
