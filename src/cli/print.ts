import type { Point } from "../mesh/mesh.ts";
import type { Bounds } from "../mesh/vector.ts";
import { showCoordinate, spanOf } from "../mesh/wording.ts";
import { findLaunch } from "../mpi/launch.ts";

/** Names come from other people's files, and must not be able to steer a terminal. */
const withoutControls = (text: string): string => text.replace(/[^\P{Cc}\n\t]/gu, "\ufffd");

/** Under MPI all ranks have the same to say, and the first says it. */
export const isRoot = (findLaunch()?.rank ?? 0) === 0;

/** Messages go to standard error, and results to standard output. */
export function say(message: string): void {
  if (isRoot) process.stderr.write(`${withoutControls(message)}\n`);
}

export function printNote(note: string): void {
  say(`note: ${note}`);
}

export function printText(lines: readonly string[]): void {
  if (isRoot) process.stdout.write(`${withoutControls(lines.join("\n"))}\n`);
}

export function printJson(value: object): void {
  if (isRoot) process.stdout.write(`${JSON.stringify(value, null, 2)}\n`);
}

/** Lines with their columns aligned. */
export function tabulate(rows: readonly (readonly string[])[]): string[] {
  const width = (column: number): number => rows.reduce((most, row) => Math.max(most, row[column]?.length ?? 0), 0);
  const widths = (rows[0] ?? []).map((_, column) => width(column));
  return rows.map((row) => `  ${row.map((cell, column) => cell.padEnd(widths[column])).join("  ")}`.trimEnd());
}

/** Four significant digits, with an exponent where that is shorter. */
export function figure(value: number): string {
  const rounded = Number(value.toPrecision(4));
  return rounded !== 0 && (Math.abs(rounded) < 1e-3 || Math.abs(rounded) >= 1e6)
    ? rounded.toExponential()
    : `${rounded}`;
}

/** A point within a box, with four digits of the box's extent along each axis, and without round-off such as 1e-17. */
export function figurePoint(point: Point, bounds: Bounds): string {
  const coordinates = point.map((value, axis) => {
    const span = bounds.max[axis] - bounds.min[axis];
    if (Math.abs(value) < 1e-9 * spanOf(bounds)) return "0";
    return Math.abs(value) > span ? showCoordinate(value, span || spanOf(bounds), 4) : figure(value);
  });
  return `(${coordinates.join(", ")})`;
}
