import { accessSync, constants, existsSync } from "node:fs";
import { dirname } from "node:path";
import type { Command } from "commander";
import { InputError } from "../base/errors.ts";
import { accessing } from "../mesh/files.ts";
import { withContext } from "../mesh/wording.ts";
import { readBytes, writeAtomically } from "../results/files.ts";
import type { Convergence, ConvergeOptions } from "../study/converge.ts";
import { convergencePlot, PLOT_SIGNATURE } from "../study/plot.ts";
import { setOption, threadsOption, wholeNumber } from "./options.ts";
import { figure, printJson, printNote, printText, tabulate } from "./print.ts";
import { ProgressBar } from "./progress.ts";
import { onStopSignal } from "./signals.ts";

interface Flags extends Pick<ConvergeOptions, "levels" | "self" | "threads"> {
  readonly set?: string[];
  readonly plot?: string | false;
  readonly json?: boolean;
}

const NORMS = ["l1", "l2", "max"] as const;

function describeConvergence({ against, levels, orders }: Convergence): string[] {
  const cost = levels.map(({ cells, size, steps, seconds }) => [
    `${cells}`,
    figure(size),
    `${steps}`,
    seconds.toFixed(2),
  ]);
  const rows = Object.keys(orders).flatMap((name) =>
    levels.flatMap(({ cells, errors, orders }, i) => {
      const order = (norm: (typeof NORMS)[number]): string => orders?.[name][norm].toFixed(2).replace("NaN", "-") ?? "";
      return errors
        ? [[i === 0 ? name : "", `${cells}`, ...NORMS.flatMap((norm) => [figure(errors[name][norm]), order(norm)])]]
        : [];
    }),
  );
  return [
    "Levels",
    ...tabulate([["cells", "size", "steps", "seconds"], ...cost]),
    against === "exact" ? "Errors against the exact solution" : "Differences from the next finer level",
    ...tabulate([["field", "cells", ...NORMS.flatMap((norm) => [norm, "order"])], ...rows]),
  ];
}

/** Before the runs, which may be long. Only an earlier plot may be replaced. */
function checkPlotPath(path: string): void {
  withContext(path, () => {
    if (!/\.svg$/i.test(path)) throw new InputError("the plot's name must end in .svg");
    accessing(() => accessSync(dirname(path), constants.W_OK));
    if (!existsSync(path) || readBytes(path).indexOf(PLOT_SIGNATURE) === 0) return;
    throw new InputError("it exists, and is not a plot of convergence. Choose another --plot");
  });
}

async function run(argument: string | undefined, { set = [], json, plot: asked, ...options }: Flags): Promise<void> {
  const file = argument ?? set.find((setting) => !setting.includes("="));
  if (file === undefined) throw new InputError("name a case file, as in: poise converge gresho.yaml");
  const [{ loadCase }, { converge }] = await Promise.all([import("../case/load.ts"), import("../study/converge.ts")]);
  const loaded = loadCase(
    file,
    set.filter((setting) => setting !== file),
  );
  const plot = asked === false ? undefined : (asked ?? `${loaded.name}.convergence.svg`);
  if (plot !== undefined) checkPlotPath(plot);

  const [bar, stop] = [new ProgressBar(), new AbortController()];
  onStopSignal(() => stop.abort());
  const running = converge(loaded, {
    ...options,
    signal: stop.signal,
    onNote: printNote,
    onProgress: (progress) => bar.show(progress),
  });
  const convergence = await running.finally(() => bar.clear());
  if (plot) withContext(plot, () => accessing(() => writeAtomically(plot, [convergencePlot(convergence)])));
  if (json) printJson({ ...convergence, plot });
  else printText([...describeConvergence(convergence), ...(plot ? [`Plot: ${plot}`] : [])]);
}

export function addConverge(program: Command): void {
  program
    .command("converge")
    .description("run a case on finer and finer meshes, and report the order of its errors")
    .usage("<case> [options]")
    .argument("[case]", "a YAML or JSON file; its mesh is the coarsest")
    .option("--levels <n>", "how many meshes, each with cells half the size (default: 3)", wholeNumber)
    .option("--self", "compare each level with the next, even if the case has an exact solution")
    .addOption(setOption())
    .addOption(threadsOption())
    .option("--plot <file>", "the log-log plot (default: the case's name and .convergence.svg)")
    .option("--no-plot", "write no plot")
    .option("--json", "print the levels and orders as JSON")
    .action(run);
}
