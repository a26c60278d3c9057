// The tables that a run writes against time.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { groups, maxIndex, minIndex } from "d3-array";
import type { Chart, Series } from "../source.ts";
import { isOwnFile } from "./confine.ts";

/** More rows than twice this are thinned. */
const STRETCHES = 1500;

/** Keeps the lowest and the highest point of each stretch, so that no peak is lost. */
function thinned(x: Float64Array, y: Float64Array): Omit<Series, "name"> {
  const length = Math.ceil(x.length / STRETCHES);
  if (length <= 2) return { x, y };
  const rows = new Set([0, x.length - 1]);
  for (let first = 0; first < x.length; first += length) {
    const stretch = y.subarray(first, first + length);
    for (const extreme of [minIndex(stretch), maxIndex(stretch)]) rows.add(first + Math.max(extreme, 0));
  }
  const kept = Float64Array.from(rows).sort();
  return { x: kept.map((row) => x[row]), y: kept.map((row) => y[row]) };
}

/** The names in a header. A run quotes those that need it, and puts an apostrophe before those like a formula. */
function namesIn(header: string): string[] {
  const cells = Array.from(header.matchAll(/"((?:[^"]|"")*)"|[^,]+/g), ([bare, quoted]) => quoted ?? bare);
  return cells.map((cell) => cell.replaceAll('""', '"').replace(/^'/, ""));
}

/** Columns named "place.quantity" go into one chart for each quantity. */
function chartsOf(group: string, text: string): Chart[] {
  // What follows the last line break is a row that is still being written.
  const [header = "", ...lines] = text.split(/\r?\n/).slice(0, -1);
  const names = namesIn(header);
  if (!names.includes("time")) return [];
  const columns = names.map(() => new Float64Array(lines.length));
  lines.forEach((line, row) => {
    const cells = line.split(",");
    for (let c = 0; c < columns.length; c++) columns[c][row] = Number.parseFloat(cells[c]);
  });
  const curves = names.flatMap((column, c) => {
    if (column === "step" || column === "time") return [];
    const dot = column.lastIndexOf(".");
    const series = { name: column.slice(0, Math.max(dot, 0)), ...thinned(columns[names.indexOf("time")], columns[c]) };
    return { quantity: column.slice(dot + 1), series };
  });
  return groups(curves, ({ quantity }) => quantity).map(([name, members]) => ({
    group,
    name,
    series: members.map(({ series }) => series),
  }));
}

export function readCharts(folder: string): Chart[] {
  return ["History", "Probes", "Forces"].flatMap((group) => {
    const path = join(folder, `${group.toLowerCase()}.csv`);
    return isOwnFile(folder, path) ? chartsOf(group, readFileSync(path, "utf8")) : [];
  });
}
