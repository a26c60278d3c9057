// A saved comparison: comparison.json, and the result folders a, b and difference.
import { existsSync, mkdirSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../base/errors.ts";
import { accessing } from "../mesh/files.ts";
import { withContext } from "../mesh/wording.ts";
import { readBytes, writeAtomically } from "../results/files.ts";
import { readResult } from "../results/read.ts";
import type { Result } from "../results/result.ts";
import { SeriesWriter } from "../results/series.ts";
import { type ComparedFrame, type CompareOptions, type Comparison, compareResults } from "./compare.ts";

const REPORT_FILE = "comparison.json";
const FORMAT = { format: "poise-comparison", version: 1 } as const;
const PARTS = ["a", "b", "difference"] as const;
/** What the writer of a series puts in a folder. */
const SERIES_FILE = /^(flow_\d+\.vtu|flow\.pvd|boundary\.vtu)$/;

export type Part = (typeof PARTS)[number];

/**
 * The three have the same times, and the same names for the fields that were compared. `difference` is A minus B on
 * the very mesh of `a`, with NaN in cells that B does not cover.
 */
export type SavedComparison = Readonly<Record<Part, Result>>;

/** Until a comparison is finished, its file holds only the format. */
type Report = Partial<Comparison> & { readonly version: number };

function readReport(folder: string): Report | undefined {
  const path = join(folder, REPORT_FILE);
  if (!existsSync(path)) return undefined;
  const text = withContext(path, () => readBytes(path).toString());
  try {
    const report = JSON.parse(text);
    if (report.format === FORMAT.format) return report;
  } catch {
    // Reported below, like any other content that is not ours.
  }
  throw new InputError(`${path} is damaged, or is not a comparison made by Poise`);
}

/** Opens a saved comparison, or returns undefined if the folder holds none. */
export function readComparison(folder: string): SavedComparison | undefined {
  const report = readReport(folder);
  if (!report) return undefined;
  if (report.version !== FORMAT.version) {
    throw new InputError(`${folder} is in comparison format ${report.version}, and this Poise reads ${FORMAT.version}`);
  }
  if (!report.a || !report.b)
    throw new InputError(`the comparison in ${folder} is not finished. Its runs are in a and b`);
  const a = readResult(join(folder, "a"), { name: String(report.a.name) });
  const b = readResult(join(folder, "b"), { name: String(report.b.name) });
  const difference = readResult(join(folder, "difference"), { mesh: a.mesh });
  const atCommonTimes = (side: Result): Result => {
    const frames = difference.times.map((time) => side.times.indexOf(time));
    if (frames.includes(-1)) throw new InputError(`${folder}: ${side.name} has changed since it was compared`);
    return { ...side, times: difference.times, frame: (index) => side.frame(frames[index]) };
  };
  return { a: atCommonTimes(a), b: atCommonTimes(b), difference };
}

export interface SaveOptions {
  /** Replaces an earlier comparison in the folder. */
  readonly overwrite?: boolean;
}

/** Saves a comparison frame by frame. It refuses at once a folder that it may not use, but leaves it alone until `begin`. */
export class ComparisonWriter {
  readonly #folder: string;
  readonly #series = new Map<Part, SeriesWriter>();
  #begun = false;

  constructor(folder: string, { overwrite }: SaveOptions = {}) {
    this.#folder = folder;
    const isEmpty = !existsSync(folder) || this.#accessing(() => readdirSync(folder).length === 0);
    if (!isEmpty && !readReport(folder)) throw new InputError(`${folder} holds other files. Choose another --out`);
    if (!isEmpty && !overwrite) {
      throw new InputError(
        `${folder} already holds a comparison. Replace it with --overwrite, or choose another --out`,
      );
    }
  }

  pathOf(part: Part): string {
    return join(this.#folder, part);
  }

  /** Marks the folder as an unfinished comparison, and removes the series of an earlier one. */
  begin(): void {
    if (this.#begun) return;
    this.#begun = true;
    this.#accessing(() => {
      mkdirSync(this.#folder, { recursive: true });
      this.#write(FORMAT);
      for (const path of PARTS.map((part) => this.pathOf(part)).filter(existsSync)) {
        for (const file of readdirSync(path)) if (SERIES_FILE.test(file)) rmSync(join(path, file));
      }
    });
  }

  add(time: number, frame: ComparedFrame, parts: readonly Part[] = PARTS): void {
    this.begin();
    this.#accessing(() => {
      for (const part of parts) {
        const series = this.#series.get(part) ?? new SeriesWriter(this.pathOf(part), frame[part].mesh);
        this.#series.set(part, series);
        series.add(time, frame[part].fields);
      }
    });
  }

  finish(comparison: Comparison): void {
    this.#accessing(() => this.#write({ ...FORMAT, ...comparison }));
  }

  #write(report: object): void {
    writeAtomically(join(this.#folder, REPORT_FILE), [`${JSON.stringify(report, null, 2)}\n`]);
  }

  #accessing<T>(work: () => T): T {
    return withContext(this.#folder, () => accessing(work));
  }
}

/** Compares two results, and saves both with their difference as a folder that the viewer opens. */
export function saveComparison(
  folder: string,
  a: Result,
  b: Result,
  options: CompareOptions & SaveOptions = {},
): Comparison {
  const writer = new ComparisonWriter(folder, options);
  const comparison = compareResults(a, b, { ...options, onFrame: (time, frame) => writer.add(time, frame) });
  writer.finish(comparison);
  return comparison;
}
