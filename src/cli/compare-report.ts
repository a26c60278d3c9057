import type { Comparison } from "../analysis/compare.ts";
import type { Point } from "../mesh/mesh.ts";
import type { RunCost, TwinComparison } from "../study/twin.ts";
import { figure, figurePoint, tabulate } from "./print.ts";

/** A longer series shows its last time only. The JSON has them all. */
const MOST_ROWS = 60;

function describeSide(label: string, { name, cells, dimension, coverage, sources }: Comparison["a"]): string[] {
  const renamed = Object.entries(sources).filter(([field, source]) => field !== source);
  const aliases = renamed.map(([field, source]) => `${field} is ${source}`).join("; ");
  return [label, name, `${cells} cells in ${dimension}D`, `${(100 * coverage).toFixed(1)} % compared`, aliases];
}

function describeDifferences({ a, b, frames, fields }: Comparison): string[] {
  const { bounds } = b.dimension > a.dimension ? b : a;
  const showAt = (point: Point): string => figurePoint(point, bounds);
  const shown = frames.length * Object.keys(fields).length > MOST_ROWS ? frames.slice(-1) : frames;
  const rows = shown.flatMap(({ time, fields }) =>
    Object.entries(fields).map(([name, { l1, l2, max, relative, relativeToVariation, at }], i) => {
      const place = max > 0 ? showAt(at) : "";
      return [i === 0 ? figure(time) : "", name, ...[l1, l2, max, relative, relativeToVariation].map(figure), place];
    }),
  );
  const title = shown === frames ? "A - B" : `A - B at the last of ${frames.length} times; --json lists them all`;
  return [title, ...tabulate([["t", "field", "l1", "l2", "max", "relative", "to variation", "largest at"], ...rows])];
}

function describeRuns({ a, b }: TwinComparison["runs"]): string[] {
  const row = (label: string, show: (run: RunCost) => string): string[] => [label, show(a), show(b)];
  const totals = (["mass", "energy", "kinetic"] as const).map((name) =>
    row(
      name,
      ({ totals: { initial, final } }) => `${figure(final[name])}, changed by ${figure(final[name] - initial[name])}`,
    ),
  );
  const errors = (Object.keys(a.errors) as (keyof RunCost["errors"])[]).map((name) =>
    row(`error in ${name}`, ({ errors }) => figure(errors[name]?.l1 ?? NaN)),
  );
  return tabulate([
    ["", "A", "B"],
    ...totals,
    row("momentum", ({ totals }) => `(${totals.final.momentum.map(figure).join(", ")})`),
    ...errors,
    row("steps", ({ steps }) => `${steps}`),
    row(
      "stepping",
      ({ seconds, nsPerCellStep }) =>
        `${seconds.stepping.toFixed(2)} s, ${Math.round(nsPerCellStep)} ns per cell and step`,
    ),
  ]);
}

export function describeComparison(comparison: Comparison | TwinComparison): string[] {
  return [
    "Results",
    ...tabulate([describeSide("A", comparison.a), describeSide("B", comparison.b)]),
    ...describeDifferences(comparison),
    ...(["a", "b"] as const).flatMap((side) => {
      const { leftOut } = comparison[side];
      return leftOut.length > 0 ? `Left out of ${side.toUpperCase()}: ${leftOut.join(", ")}` : [];
    }),
    ...("runs" in comparison ? ["Totals and cost", ...describeRuns(comparison.runs)] : []),
  ];
}
