import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve, sep } from "node:path";
import { type Command, Option } from "commander";
import type { CompareOptions, Comparison } from "../analysis/compare.ts";
import { checkTolerance, excesses, MEASURES, type Tolerance } from "../analysis/tolerance.ts";
import { InputError } from "../base/errors.ts";
import type { ResultOptions } from "../results/read.ts";
import * as parse from "./compare-options.ts";
import { describeComparison } from "./compare-report.ts";
import { checkPictureNames, setOption, threadsOption } from "./options.ts";
import { printJson, printNote, printText, say } from "./print.ts";
import { ProgressBar } from "./progress.ts";

interface Flags extends CompareOptions, Pick<ResultOptions, "bounds" | "decimal"> {
  readonly cartesian?: boolean;
  readonly set?: string[];
  readonly threads?: number;
  readonly tolerance?: Tolerance;
  readonly norm: (typeof MEASURES)[number];
  readonly out?: string;
  readonly overwrite?: boolean;
  readonly png?: string;
  readonly html?: string;
  readonly json?: boolean;
}

interface Outcome {
  readonly comparison: Comparison;
  /** Where it is saved, if it is. */
  readonly folder?: string;
}

const USAGE = "name two results, as in: poise compare star.out other.vti; or one case with --cartesian";
const FOR_RESULTS = ["map", "along", "centre", "bounds", "decimal"];

async function compareTwin(paths: readonly string[], { set = [], ...flags }: Flags): Promise<Outcome> {
  // --set takes any number of values, and so swallows a case that comes after it.
  const [file, ...more] = [...paths, ...set.filter((setting) => !setting.includes("="))];
  if (file === undefined || more.length > 0)
    throw new InputError("--cartesian takes one case file, as in: poise compare star.yaml --cartesian");
  const [{ loadCase }, { compareWithCartesian, comparisonFolder, twinFields }] = await Promise.all([
    import("../case/load.ts"),
    import("../study/twin.ts"),
  ]);
  const loaded = loadCase(
    file,
    set.filter((setting) => setting !== file),
  );
  if (flags.tolerance !== undefined) checkTolerance(flags.tolerance, twinFields(loaded, flags.fields));
  const [out, bar] = [flags.out ?? comparisonFolder(loaded), new ProgressBar()];
  const running = compareWithCartesian(loaded, {
    ...flags,
    out,
    onNote: printNote,
    onProgress: (progress) => bar.show(progress),
  });
  return { comparison: await running.finally(() => bar.clear()), folder: out };
}

async function compareStored(paths: readonly string[], folder: string | undefined, flags: Flags): Promise<Outcome> {
  if (paths.length !== 2) throw new InputError(USAGE);
  if (flags.set || flags.threads) throw new InputError("--set and --threads are for a case, with --cartesian");
  const inside = folder && paths.find((path) => (resolve(path) + sep).startsWith(resolve(folder) + sep));
  if (inside) throw new InputError(`${inside} lies in ${folder}, and would be lost. Choose another --out`);
  const [{ readResult }, { compareResults }, { saveComparison }] = await Promise.all([
    import("../results/read.ts"),
    import("../analysis/compare.ts"),
    import("../analysis/comparison-folder.ts"),
  ]);
  const [a, b] = paths.map((path) => readResult(path, { name: path, bounds: flags.bounds, decimal: flags.decimal }));
  return { comparison: folder ? saveComparison(folder, a, b, flags) : compareResults(a, b, flags), folder };
}

function report(comparison: Comparison, { tolerance, norm, json }: Flags, saved?: string): void {
  for (const note of comparison.notes) printNote(note);
  const beyond = tolerance === undefined ? undefined : excesses(comparison, tolerance, norm);
  if (json) printJson({ ...comparison, passed: beyond && beyond.length === 0, excesses: beyond, folder: saved });
  else printText([...describeComparison(comparison), ...(saved ? [`To look at it: poise view ${saved}`] : [])]);
  for (const excess of beyond ?? []) say(excess);
  if (beyond?.length) process.exitCode = 1;
}

async function compare(paths: readonly string[], flags: Flags): Promise<void> {
  const { cartesian, out, png, html } = flags;
  checkPictureNames(png, html);
  // Pictures are drawn from a saved comparison.
  const scratch = (png || html) && !out && !cartesian ? mkdtempSync(join(tmpdir(), "poise-")) : undefined;
  try {
    const outcome = await (cartesian
      ? compareTwin(paths, flags)
      : compareStored(paths, out ?? (scratch && join(scratch, "comparison")), flags));
    if (outcome.folder && (png || html)) {
      const { writeHtml, writePng } = await import("../viewer/view.ts");
      const field = flags.fields?.[0] === "u" ? "speed" : flags.fields?.[0];
      if (png) await writePng(outcome.folder, png, { field });
      if (html) await writeHtml(outcome.folder, html, { field });
    }
    report(outcome.comparison, flags, scratch ? undefined : outcome.folder);
  } finally {
    if (scratch) rmSync(scratch, { recursive: true, force: true });
  }
}

export function addCompare(program: Command): void {
  program
    .command("compare")
    .description("compare two results, or a case with its Cartesian twin")
    .usage("<a> <b> [options]  |  <case> --cartesian [options]")
    .argument(
      "[paths...]",
      "result folders, or files: VTK, VTKHDF, Athena++, OpenFOAM's .vtm and .series, Tecplot, CSV, NPY",
    )
    .option("--fields <names>", "only these, such as rho,p; pictures show the first", parse.names)
    .option("--time <t>", "only this time (default: all that both have)", parse.time)
    .option("--tolerance <limit>", "exit with 1 beyond this; or by field, as rho=1e-3,u=0.01", parse.tolerance)
    .addOption(new Option("--norm <name>", "what the tolerance limits").choices(MEASURES).default("l1"))
    .optionsGroup("Output:")
    .option("--out <dir>", "save the comparison for poise view (default for a case: its name and .compare)")
    .option("--overwrite", "replace the comparison in that folder")
    .option("--png <file>", "draw both results and their difference")
    .option("--html <file>", "write them as one page that works offline")
    .option("--json", "print the report as JSON")
    .optionsGroup("For a case:")
    .addOption(new Option("--cartesian", "run it, and its twin on Cartesian cells").conflicts(FOR_RESULTS))
    .addOption(setOption())
    .addOption(threadsOption())
    .optionsGroup("For other codes' files:")
    .option("--map <a=b>", "pair a field of A with one of B, as rho=q0 or u=q1,q2; may be repeated", parse.fieldPair)
    .addOption(new Option("--along <way>", "what a 1D profile runs along").choices(["x", "y", "z", "radius"]))
    .option("--centre <x,y,z>", "where the radius is zero (default: the origin)", parse.point)
    .option("--bounds <ranges>", "the edges of a .npy array in the order of its indices, as x=0:1,y=0:2", parse.bounds)
    .addOption(new Option("--decimal <mark>", "in a table where it could be either").choices(["point", "comma"]))
    .action(compare);
}
