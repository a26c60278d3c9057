import { InputError } from "../base/errors.ts";
import { usableCores } from "../base/machine.ts";
import { ALONE, type Ranks } from "../kernel/ranks.ts";
import type { BuiltMesh } from "../mesh/build/build.ts";
import { type CapacityCheck, countCells } from "../mesh/cell-counts.ts";
import { SetupError } from "../simulation/errors.ts";
import { type Setup, Simulation } from "../simulation/simulation.ts";
import type { FieldFormulas } from "../simulation/solver.ts";
import { atKey, inCase } from "./blame.ts";
import { overCapacity, requireCapacity } from "./capacity.ts";
import type { Case, LoadedCase } from "./case.ts";
import { buildDomain, type Domain, domainOfPart } from "./domain.ts";
import { buildExact } from "./fields.ts";
import type { EarlierReader } from "./initial.ts";
import { asLoaded, readFiles } from "./inputs.ts";
import type { Identity } from "./models/model-type.ts";
import { modelOf } from "./models/registry.ts";
import type { Tables } from "./tables/tables.ts";

/** Below this many cells, threads cost more than they save. */
const CELLS_FOR_THREADS = 20_000;
const MAX_THREADS = 256;
const SAFE_CFL = 0.6;

export interface SimulationOptions {
  /** By default every core from 20,000 cells, and one below or under MPI. Results do not depend on it. */
  readonly threads?: number;
  /** Is told what was changed, assumed or found doubtful. */
  readonly onNote?: (note: string) => void;
}

/** The ranks that run a case together, and this one's part of the mesh if they are several. */
export interface Share {
  readonly ranks: Ranks;
  readonly part?: BuiltMesh;
}

/** A case with its files read and its formulas compiled. */
export interface PreparedCase extends LoadedCase {
  readonly setup: Setup;
  readonly conditions: Domain["conditions"];
  readonly identity: Identity;
  readonly tables: Tables["contents"];
  readonly exact?: FieldFormulas;
}

export function prepareCase(
  source: Case | LoadedCase,
  { threads, onNote = () => {} }: SimulationOptions = {},
  readEarlier?: EarlierReader,
  { ranks, part }: Share = { ranks: ALONE },
): PreparedCase {
  if (threads !== undefined && !(Number.isInteger(threads) && threads >= 1 && threads <= MAX_THREADS)) {
    throw new InputError(`threads must be a whole number from 1 to ${MAX_THREADS}, not ${threads}`);
  }
  const loaded = asLoaded(source);
  const { physics, scheme, time } = loaded.case;
  return inCase(loaded, () => {
    const checkCapacity: CapacityCheck = (cellCounts) => requireCapacity(cellCounts, scheme);
    const { eos, domain, compiler, tables } = readFiles(loaded, onNote, (scope) =>
      part ? domainOfPart(loaded, part) : buildDomain(loaded, scope, checkCapacity),
    );
    const { mesh, conditions } = domain;
    // A mesh from a program or from the cache has not been checked.
    const cellCounts = countCells(mesh.corners.cellType);
    atKey(["mesh"], () => checkCapacity(cellCounts));
    const tooLarge = overCapacity(cellCounts, { ...scheme, acoustics: "implicit" });
    if (tooLarge && scheme.acoustics === "auto") onNote(`the run will stop if it needs an implicit step. ${tooLarge}`);
    for (const note of domain.notes) onNote(note);
    if (time.cfl > SAFE_CFL) onNote(`a cfl of ${time.cfl} is above ${SAFE_CFL}, and the run may be unstable`);

    const model = modelOf(physics.model);
    const stepping = {
      acoustics: scheme.acoustics,
      cfl: time.cfl,
      maxStep: time.maxStep ?? Infinity,
      end: time.end ?? Infinity,
    };
    const { start, identity } = model.build({ ...loaded, domain, compiler, eos, stepping, ranks, readEarlier, onNote });
    const setup: Setup = {
      mesh,
      stepping,
      maxSteps: time.steps ?? Infinity,
      threads: threads ?? (mesh.cells.count < CELLS_FOR_THREADS || part ? 1 : usableCores()),
      ranks,
      onNote,
      start,
    };
    return {
      ...loaded,
      setup,
      conditions,
      identity,
      tables: tables.contents,
      exact: buildExact(loaded.case, model, compiler),
    };
  });
}

export function startSimulation(prepared: PreparedCase): Simulation {
  return inCase(prepared, () => {
    try {
      return new Simulation(prepared.setup);
    } catch (error) {
      if (!(error instanceof SetupError) || error.path[0] !== "boundaries") throw error;
      // The simulation names a patch, which the case may know by its number or as `default`.
      const key = prepared.conditions.get(error.path[1])?.key;
      throw key ? new SetupError(error.path.with(1, key), error.message) : error;
    }
  });
}
