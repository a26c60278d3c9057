import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { compareResults } from "../analysis/compare.ts";
import { InputError, RunError } from "../base/errors.ts";
import { overCapacity, type Scheme } from "../case/capacity.ts";
import type { Case, LoadedCase } from "../case/case.ts";
import { asLoaded, caseDomain } from "../case/inputs.ts";
import { countCells } from "../mesh/cell-counts.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { readResult } from "../results/read.ts";
import type { Result } from "../results/result.ts";
import { type RunOptions, runCase } from "../run/run.ts";
import type { Norms } from "../simulation/norms.ts";
import { nextLevel, requireCommonEnd } from "./levels.ts";
import { cellSize } from "./staircase.ts";

type ByField = Readonly<Record<string, Norms>>;

export interface Level {
  readonly cells: number;
  /** The side of a square or cube as large as the average cell. */
  readonly size: number;
  readonly steps: number;
  readonly seconds: number;
  /** Against `exact`, or else against the next finer level, so that the last has none. */
  readonly errors?: ByField;
  /** The slopes from the level before. NaN where an error is zero. */
  readonly orders?: ByField;
}

export interface Convergence {
  readonly name: string;
  readonly against: "exact" | "self";
  readonly levels: readonly Level[];
  /** Those between the two finest levels that have errors. */
  readonly orders: ByField;
}

export interface ConvergeOptions extends Pick<RunOptions, "threads" | "onNote" | "onProgress" | "signal"> {
  /** How many meshes, from the case's own on; by default 3. */
  readonly levels?: number;
  /** Compares each level with the next, even if the case has `exact`. */
  readonly self?: boolean;
}

function slopes(coarse: Level | undefined, fine: Level): ByField | undefined {
  const [before, after] = [coarse?.errors, fine.errors];
  if (!coarse || !before || !after) return undefined;
  const orders = Object.keys(after).map((name) => {
    const slope = (norm: keyof Norms): number => {
      const order = Math.log(before[name][norm] / after[name][norm]) / Math.log(coarse.size / fine.size);
      return Number.isFinite(order) ? order : NaN;
    };
    return [name, { l1: slope("l1"), l2: slope("l2"), max: slope("max") }];
  });
  return Object.fromEntries(orders);
}

/** The last state, held in memory. It has no time, since steady runs end at different ones. */
function lastState(folder: string): Result {
  const result = readResult(folder);
  const frame = result.frame(result.times.length - 1);
  return { ...result, times: [0], timeless: true, frame: () => frame };
}

function differences(coarse: Result, fine: Result): ByField {
  // Departures from the background vary less across a cell than the whole fields, so less is lost in sampling them.
  const fields = coarse.frame(0).has("drho") ? ["drho", "u", "dp"] : undefined;
  const found = Object.entries(compareResults(coarse, fine, { fields }).fields);
  return Object.fromEntries(
    found.map(([name, { l1, l2, max }]) => [name.replace(/^d(rho|p)$/, "$1"), { l1, l2, max }]),
  );
}

function requireCapacity(mesh: Mesh, count: number, scheme: Scheme): void {
  const growth = 2 ** (mesh.dimension * (count - 1));
  const finest = Array.from(countCells(mesh.corners.cellType), ([shape, cells]) => [shape, growth * cells] as const);
  const problem = overCapacity(new Map(finest), scheme);
  if (problem) throw new InputError(`at level ${count}, ${problem}; or take fewer levels`);
}

/** Runs a case on meshes that halve the cell size each time, and measures how fast its errors fall. */
export async function converge(source: Case | LoadedCase, options: ConvergeOptions = {}): Promise<Convergence> {
  const given = asLoaded(source);
  const { levels: count = 3, self = false, threads, onNote, onProgress, signal } = options;
  const against = self || Object.keys(given.case.exact ?? {}).length === 0 ? "self" : "exact";
  const least = against === "self" ? 3 : 2;
  if (!Number.isInteger(count) || count < least) {
    throw new InputError(
      `an order ${against === "self" ? "without" : "against"} an exact solution takes at least ${least} levels, not ${count}`,
    );
  }
  requireCommonEnd(given);
  let loaded: LoadedCase = { ...given, case: { ...given.case, output: {} } };
  requireCapacity(caseDomain(loaded).mesh, count, given.case.scheme);

  const measured: Level[] = [];
  const out = mkdtempSync(join(tmpdir(), "poise-"));
  try {
    for (let level = 0, coarser: Result | undefined; level < count; level++) {
      if (coarser) loaded = nextLevel(given, loaded, coarser.mesh, level);
      const summary = await runCase(loaded, {
        out,
        overwrite: true,
        threads,
        onProgress,
        signal,
        onNote: coarser ? undefined : onNote,
      });
      if (summary.status === "interrupted") throw new RunError(`interrupted in level ${level + 1} of ${count}`);
      if (coarser && summary.cells <= coarser.mesh.cells.count) {
        throw new InputError(
          `level ${level + 1} has ${summary.cells} cells, no more than the one before, since the mesh does not follow its size. ` +
            "Save it with poise mesh --out FILE.msh, whose cells can be split",
        );
      }
      const state = lastState(out);
      if (coarser && against === "self")
        measured[level - 1] = { ...measured[level - 1], errors: differences(coarser, state) };
      const { cells, steps, seconds, errors } = summary;
      measured.push({
        cells,
        size: cellSize(state.mesh),
        steps,
        seconds: seconds.stepping,
        errors: against === "exact" ? errors : undefined,
      });
      coarser = state;
    }
  } finally {
    rmSync(out, { recursive: true, force: true });
  }
  const levels = measured.map((level, i) => ({ ...level, orders: slopes(measured[i - 1], level) }));
  return { name: given.name, against, levels, orders: levels.findLast(({ orders }) => orders)?.orders ?? {} };
}
