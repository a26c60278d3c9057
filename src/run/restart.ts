// What a checkpoint holds, and whether a case can go on from it.

import { parse } from "node:path";
import { InputError } from "../base/errors.ts";
import { CaseError } from "../case/blame.ts";
import type { PreparedCase } from "../case/prepare.ts";
import { onAnyRank } from "../kernel/ranks.ts";
import { type Stored, storedAs } from "../kernel/saved.ts";
import type { Load, Totals } from "../simulation/measures.ts";
import type { Simulation } from "../simulation/simulation.ts";
import type { SavedState } from "../simulation/solver.ts";
import { readCheckpoint } from "./checkpoint.ts";
import { type Fingerprint, findChange, fingerprintOf, keyDigester } from "./fingerprint.ts";
import { CHECKPOINT_FILE, type ResultFolder } from "./folder.ts";
import type { Observer } from "./observers.ts";
import { loadStates } from "./states.ts";
import { describeCase, type Summary } from "./summary.ts";
import { compareTables, digestTables, findGrowth, type TableDigests } from "./table-digests.ts";

/** What a run knows of its last steps that a restored simulation does not. */
export interface StepDiagnostics {
  /** For each patch; none for a periodic one. */
  readonly loads: readonly (Load | null)[];
  readonly unsteadiness?: number;
}

/** What a log measures, and how far it had got. */
export interface LogPosition {
  readonly subject: string;
  readonly bytes: number;
}

export interface RestartPoint extends StepDiagnostics {
  readonly state: SavedState;
  /** The time of the last frame. */
  readonly written: number;
  readonly logs: Readonly<Record<string, LogPosition>>;
}

/** The first checkpoint of a run has no restart point: it claims the folder, and a restart from it starts afresh. */
export interface Checkpoint extends Pick<Summary, "case"> {
  readonly fingerprint: Fingerprint;
  /** Release 0.1 stored neither of these. */
  readonly tables?: TableDigests;
  readonly mesher?: number;
  readonly initial: Totals;
  readonly restartPoint?: RestartPoint;
}

const STORED_POINT = storedAs<RestartPoint>({
  loads: "loads",
  unsteadiness: "unsteadiness",
  state: "state",
  written: "written",
  logs: "logs",
});
const STORED = storedAs<Omit<Checkpoint, "restartPoint"> & { restartPoint?: Stored }>({
  case: "case",
  fingerprint: "fingerprint",
  tables: "tables",
  mesher: "mesher",
  initial: "initial",
  restartPoint: "bookmark",
});

export const toStored = ({ restartPoint, ...checkpoint }: Checkpoint): Stored =>
  STORED.write({ ...checkpoint, restartPoint: restartPoint && STORED_POINT.write(restartPoint) });

export const layoutOf = ({ columns, points }: Observer): string => JSON.stringify([columns, points]);

/** The checkpoint that a run of this case starts with. */
export function firstCheckpoint(prepared: PreparedCase, simulation: Simulation): Checkpoint {
  return {
    case: describeCase(prepared).case,
    fingerprint: fingerprintOf(prepared),
    tables: digestTables(prepared.tables),
    mesher: prepared.meshing?.version,
    initial: simulation.totals(),
  };
}

/** The version of the mesher that a checkpoint's mesh is from. */
export const mesherOf = (path: string): number =>
  STORED.read(readCheckpoint(path, { take: (array) => array.slice(0, 0) }) as Stored).mesher ?? 1;

/** The restart point in a folder's checkpoint, if this case can go on from it. */
export function findRestartPoint(
  folder: ResultFolder,
  prepared: PreparedCase,
  first: Checkpoint,
  observers: readonly Observer[],
  onNote: (note: string) => void,
): RestartPoint | undefined {
  const [path, { ranks, mesh }] = [folder.file(CHECKPOINT_FILE), prepared.setup];
  if (folder.earlier.length > 0 && !folder.earlier.includes(CHECKPOINT_FILE))
    throw new InputError(`${path} is missing, so there is nothing to restart from`);
  if (!onAnyRank(ranks, folder.earlier.length > 0)) return undefined;
  const saved = STORED.read(loadStates(path, ranks, mesh) as Stored);
  const refuse = (key: string, problem: string): never => {
    throw new CaseError(prepared.placeOf(key.split(".")), [key], problem);
  };
  const tables = compareTables(saved.tables ?? {}, prepared.tables);
  const changed = findChange(saved, first, (table, key) => {
    if (!saved.tables && !tables.has(table)) {
      const digestWith = keyDigester(prepared, key);
      const growth = findGrowth(prepared.tables[table], (uses) => digestWith(uses) === saved.fingerprint[key]);
      if (growth) tables.set(table, growth);
    }
    return tables.get(table)?.isCompatible ?? false;
  });
  if (changed) {
    const cure = "To go on with a changed case, start a new run with initial.from";
    const culprit = changed.tables.find((table) => tables.get(table)?.isCompatible === false);
    const problem = `it has changed since ${path} was written`;
    if (culprit) refuse(`tables.${culprit}`, `${problem}: ${tables.get(culprit)?.description}. ${cure}`);
    const unchecked = changed.tables.filter((table) => !tables.has(table));
    const files = [
      ...changed.files,
      ...unchecked.map((table) => `the table ${table}, ${first.case.tables[table].file}`),
    ];
    refuse(changed.key, `${problem}${files.length > 0 ? `, or what it reads has: ${files.join("; ")}` : ""}. ${cure}`);
  }
  for (const { isCompatible, description } of tables.values()) if (isCompatible && description) onNote(description);
  if (!saved.restartPoint) return undefined;
  const restartPoint = STORED_POINT.read(saved.restartPoint);
  const { time } = restartPoint.state;
  if (prepared.setup.stepping.end < time) refuse("time.end", `${path} is already at t = ${time}`);
  const altered = observers.find((one) => (restartPoint.logs[one.file]?.subject ?? layoutOf(one)) !== layoutOf(one));
  if (altered) refuse(`output.${parse(altered.file).name}`, `it has changed, so ${altered.file} cannot be continued`);
  return restartPoint;
}
