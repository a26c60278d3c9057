import { type Comparison, compareResults } from "../analysis/compare.ts";
import { ComparisonWriter, type SaveOptions } from "../analysis/comparison-folder.ts";
import { isSameTime, type PairingOptions } from "../analysis/pairing.ts";
import { InputError, RunError } from "../base/errors.ts";
import { unknownName } from "../base/suggest.ts";
import type { Case, Condition, LoadedCase, ResolvedCase } from "../case/case.ts";
import { asLoaded, caseDomain } from "../case/inputs.ts";
import { modelOf } from "../case/models/registry.ts";
import { prepareCase } from "../case/prepare.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { findPatch } from "../mesh/patches.ts";
import { showNumber, withContext } from "../mesh/wording.ts";
import { readResult } from "../results/read.ts";
import { readEarlier } from "../run/earlier.ts";
import { type RunOptions, runCase } from "../run/run.ts";
import { nextOutput } from "../run/schedule.ts";
import type { Summary } from "../run/summary.ts";
import { staircase } from "./staircase.ts";

export interface TwinOptions
  extends SaveOptions,
    Pick<PairingOptions, "fields" | "time">,
    Pick<RunOptions, "threads" | "onNote" | "onProgress"> {
  /** The comparison's folder; by default the case's name and ".compare", in the working directory. */
  readonly out?: string;
}

export type RunCost = Pick<
  Summary,
  "cells" | "steps" | "time" | "threads" | "seconds" | "nsPerCellStep" | "totals" | "errors"
>;

export interface TwinComparison extends Comparison {
  /** The case is A, and its twin B. */
  readonly runs: Readonly<Record<"a" | "b", RunCost>>;
}

export const comparisonFolder = ({ name }: LoadedCase): string => `${name}.compare`;

/** A box keeps the proportions of its blocks, which may be far from cubes. */
function boxCounts(given: ResolvedCase["mesh"], { cells, dimension }: Mesh): number[] | undefined {
  if (!("box" in given)) return undefined;
  const perBlock = cells.count / given.box.cells.reduce((a, b) => a * b);
  return given.box.cells.map((count) => (count === 1 ? 1 : Math.round(count * perBlock ** (1 / dimension))));
}

/** The same case on the Cartesian cells inside its domain, with notes on what that changes. */
export function cartesianTwin(source: Case | LoadedCase): { twin: LoadedCase; notes: string[] } {
  const loaded = asLoaded(source);
  const { mesh: original, conditions } = caseDomain(loaded);
  const mesh = withContext("the Cartesian twin", () => staircase(original, boxCounts(loaded.case.mesh, original)));
  // The faces are named already, so there is no more need of `where`.
  const boundaries = mesh.patches.map(({ name }): [string, Condition] => {
    const { where: _, ...condition } = conditions.get(name)?.condition ?? {
      type: "periodic",
      with: findPatch(original, name)?.periodic?.partner,
    };
    return [name, condition];
  });
  // Probes and lines may fall outside the staircase.
  const output = { every: loaded.case.output.every, forces: Boolean(loaded.case.output.forces) };

  const lost = original.patches.filter(({ name }) => !findPatch(mesh, name));
  const notes = lost.map(
    ({ name }) => `the boundary "${name}" is too small for the Cartesian twin to have a face of it`,
  );
  if (
    "box" in loaded.case.mesh &&
    !loaded.case.mesh.box.jitter &&
    original.corners.cellType[0] === mesh.corners.cellType[0]
  ) {
    const change = ["jitter=0.2", "shape=tri", "shape=tet"][mesh.dimension - 1];
    notes.push(`the mesh is Cartesian already, so its twin is the same. Try --set mesh.box.${change}`);
  }
  const twin = {
    ...loaded,
    name: `${loaded.name} (Cartesian)`,
    case: {
      ...loaded.case,
      mesh: { ...mesh, relief: original.relief },
      boundaries: Object.fromEntries(boundaries),
      output,
    },
  };
  return { twin, notes };
}

/** The fields that will be compared: those chosen, or all that a run writes. */
export function twinFields({ case: resolved }: LoadedCase, chosen?: readonly string[]): readonly string[] {
  const written = modelOf(resolved.physics.model).fields(resolved);
  const stray = chosen?.find((name) => !written.includes(name));
  if (stray !== undefined) throw new InputError(unknownName("field", stray, written));
  return chosen ?? written;
}

/** Refuses a time at which the runs cannot write a state. One that ends by steps or steadiness may end at any. */
function checkTime({ time: { end = Infinity, steps, steady }, output: { every } }: ResolvedCase, time: number): void {
  const before = Math.max(0, time - (every ?? 0) / 2);
  const written = [0, end, nextOutput(before, 0, every, end)];
  const mayEndThen = (steps !== undefined || steady !== undefined) && time > 0 && time < end;
  if (mayEndThen || written.some((at) => isSameTime(at, time))) return;
  const between = every === undefined ? "" : `, every ${showNumber(every)}`;
  const last = end < Infinity ? `t = ${showNumber(end)}` : "its end";
  throw new InputError(`the runs will have no state at t = ${time}: the case writes at t = 0${between} and at ${last}`);
}

function costOf({ cells, steps, time, threads, seconds, nsPerCellStep, totals, errors }: Summary): RunCost {
  return { cells, steps, time, threads, seconds, nsPerCellStep, totals, errors };
}

/** Runs a case and its Cartesian twin, compares them at every output time, and saves it all in one folder. */
export async function compareWithCartesian(
  source: Case | LoadedCase,
  options: TwinOptions = {},
): Promise<TwinComparison> {
  const loaded = asLoaded(source);
  const { out = comparisonFolder(loaded), threads, onNote, onProgress, time } = options;
  const writer = new ComparisonWriter(out, options);
  const fields = twinFields(loaded, options.fields);
  if (time !== undefined) checkTime(loaded.case, time);
  const { twin, notes } = cartesianTwin(loaded);
  // Mistakes in either are found before the first run, and before an earlier comparison is touched.
  prepareCase(loaded, { threads }, readEarlier);
  withContext("the Cartesian twin", () => prepareCase(twin, { threads }, readEarlier));

  writer.begin();
  const a = await runCase(loaded, { out: writer.pathOf("a"), overwrite: true, threads, onNote, onProgress });
  // A case may end by steps or at a steady state, and its twin must end at the same time.
  const { cfl, maxStep } = twin.case.time;
  const timed = { ...twin, case: { ...twin.case, time: { end: a.time, cfl, maxStep } } };
  const b = await runCase(timed, { out: writer.pathOf("b"), overwrite: true, threads, onProgress }).catch((error) => {
    throw error instanceof RunError ? new RunError(`the Cartesian twin: ${error.message}`) : error;
  });

  const found = compareResults(
    readResult(writer.pathOf("a"), { name: loaded.name }),
    readResult(writer.pathOf("b"), { name: twin.name }),
    {
      fields,
      time,
      onFrame: (at, frame) => writer.add(at, frame, ["difference"]),
    },
  );
  const comparison = { ...found, notes: [...notes, ...found.notes], runs: { a: costOf(a), b: costOf(b) } };
  writer.finish(comparison);
  return comparison;
}
