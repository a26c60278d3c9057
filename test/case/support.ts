import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";
import { InputError } from "../../src/base/errors.ts";

export const example = (name) => fileURLToPath(new URL(`../../examples/${name}`, import.meta.url));

/** A folder with these files in it, which goes when the test ends. Returns a function from names to paths. */
export function scratch(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), "poise-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return (...names) => join(folder, ...names);
}

/** The message of the `InputError` that `work` throws, or undefined. Any other error is a fault, and is passed on. */
export function complaint(work) {
  try {
    work();
    return undefined;
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
}

/** The columns of a CSV file of plain numbers, by name. */
export function readColumns(path) {
  const [header, ...rows] = readFileSync(path, "utf8")
    .trimEnd()
    .split("\n")
    .map((line) => line.split(","));
  return Object.fromEntries(header.map((name, i) => [name, rows.map((row) => Number(row[i] || NaN))]));
}

export const largest = (values) => Array.from(values).reduce((most, value) => Math.max(most, Math.abs(value)), 0);

/** The largest gap between a field and a function of x, y and z at the centroids. */
export function gap({ cells: { centroid } }, values, exact) {
  return largest(values.map((value, c) => value - exact(...centroid.subarray(3 * c, 3 * c + 3))));
}
