import { join } from "node:path";
import type { Command } from "commander";
import { InputError } from "../base/errors.ts";
import type { Summary } from "../run/summary.ts";
import { setOption, threadsOption } from "./options.ts";
import { figure, printJson, printNote, printText, say, tabulate } from "./print.ts";
import { ProgressBar } from "./progress.ts";
import { onStopSignal } from "./signals.ts";

interface Flags {
  readonly out?: string;
  readonly set?: string[];
  readonly threads?: number;
  readonly parts?: string;
  readonly restart?: boolean;
  readonly overwrite?: boolean;
  readonly profile?: boolean;
  readonly json?: boolean;
}

const ENDINGS = { finished: "Reached", steady: "Steady at", interrupted: "Stopped at", failed: "Failed at" };

function describeRun(summary: Summary, out: string): string[] {
  const { status, time, steps, tally, cells, threads, ranks = 1, seconds, totals, errors, files, profile } = summary;
  const whole = seconds.setup + seconds.stepping + seconds.output;
  const cost = `${Math.round(summary.nsPerCellStep)} ns per cell and step on ${ranks > 1 ? `${ranks} ranks of ` : ""}${threads} thread${threads > 1 ? "s" : ""}`;
  const rows = [
    ["steps", `${steps} (${tally.explicitSteps} explicit, ${tally.implicitSteps} implicit) on ${cells} cells`],
    ["took", `${whole.toFixed(2)} s; ${cost}`],
    ...(["mass", "energy", "kinetic"] as const).map((name) => {
      const [before, after] = [totals.initial[name], totals.final[name]];
      return [name, `${figure(after)}, changed by ${figure(after - before)}`];
    }),
    ...Object.entries(errors).map(([name, { l1, l2, max }]) => {
      return [`error in ${name}`, `l1 ${figure(l1)}, l2 ${figure(l2)}, max ${figure(max)}`];
    }),
    ["results", join(out, files.series)],
  ];
  const shares = Object.entries(profile ?? {}).map(([activity, spent]) => {
    return [activity, `${spent.toFixed(3)} s`.padStart(11), `${((100 * spent) / whole).toFixed(1)} %`.padStart(6)];
  });
  return [
    `${ENDINGS[status]} t = ${figure(time)}`,
    ...tabulate(rows),
    ...(profile ? ["Profile", ...tabulate(shares)] : []),
  ];
}

async function run(argument: string | undefined, { set = [], json, ...flags }: Flags): Promise<void> {
  // --set takes any number of values, and so swallows a case that comes after it.
  const file = argument ?? set.find((setting) => !setting.includes("="));
  if (file === undefined) throw new InputError("name a case file, as in: poise run star.yaml");
  const [{ loadCase }, { runCase, defaultFolder }] = await Promise.all([
    import("../case/load.ts"),
    import("../run/run.ts"),
  ]);
  const loaded = loadCase(
    file,
    set.filter((setting) => setting !== file),
  );
  const out = flags.out ?? defaultFolder(loaded);
  const [bar, controller] = [new ProgressBar(), new AbortController()];
  const summary = await runCase(loaded, {
    ...flags,
    out,
    signal: controller.signal,
    // Before there is anything to save, a signal ends the process at once.
    onStart: () => onStopSignal(() => controller.abort()),
    onNote: printNote,
    onProgress: (progress) => bar.show(progress),
  }).finally(() => bar.clear());

  if (json) printJson(summary);
  else printText(describeRun(summary, out));
  if (summary.status !== "interrupted") return;
  say(`interrupted at t = ${figure(summary.time)}; to go on, repeat the command with --restart`);
  process.exitCode = 1;
}

export function addRun(program: Command): void {
  program
    .command("run")
    .description("run a case and write its results")
    .usage("<case> [options]")
    .argument("[case]", "a YAML or JSON file")
    .option("--out <dir>", "the result folder (default: the case's name and .out)")
    .addOption(setOption())
    .addOption(threadsOption())
    .option("--parts <dir>", "under MPI, the mesh as poise split has cut it")
    .option("--restart", "go on from the folder's checkpoint")
    .option("--overwrite", "replace the results in the folder")
    .option("--profile", "show where the time goes")
    .option("--json", "print the summary as JSON")
    .action(run);
}
