import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createCanvas, loadImage } from "@napi-rs/canvas";
import { onTestFinished } from "vitest";
import { boxMesh } from "../../src/mesh/box.ts";
import { pointAt } from "../../src/mesh/vector.ts";
import { frameOf } from "../../src/results/result.ts";
import { SeriesWriter } from "../../src/results/series.ts";

/** The unit segment, square or cube. */
export function unitBox(dimension, cells, shape?, jitter = 0) {
  const each = (value) => Array(dimension).fill(value);
  return boxMesh({ min: each(0), max: each(1), cells: each(cells), shape, jitter });
}

/** Fields from functions of a point and a time. */
export function sampled(mesh, formulas, time = 0) {
  const centroids = Array.from({ length: mesh.cells.count }, (_, cell) => pointAt(mesh.cells.centroid, cell));
  const arrays = Object.entries(formulas).map(([name, at]) => [
    name,
    Float64Array.from(centroids.flatMap((x) => at(x, time))),
  ]);
  return frameOf(Object.fromEntries(arrays), mesh.cells.count);
}

export function resultOf(mesh, formulas, times = [0]) {
  return { name: "sample", mesh, times, frame: (index) => sampled(mesh, formulas, times[index]) };
}

/** Compares two sets of formulas, the second on another mesh. */
export function comparisonOf(mesh, formulas, otherMesh, others) {
  const less = (name) => (x, t) =>
    [formulas[name](x, t)].flat().map((value, i) => value - [others[name](x, t)].flat()[i]);
  const differences = Object.fromEntries(Object.keys(formulas).map((name) => [name, less(name)]));
  return { a: resultOf(mesh, formulas), b: resultOf(otherMesh, others), difference: resultOf(mesh, differences) };
}

/** A vortex in a pressure of 1e12 that varies by 1. */
export const SWIRL = {
  rho: ([x, y, z], t) => 2 + Math.sin(5 * x + 3 * y * y + 2 * z + t),
  u: ([x, y]) => [0.5 - y, x - 0.5, 0],
  p: ([x]) => 1e12 + x,
};

/** A folder that is removed when the test ends. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), "poise-view-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

/** Returns a function that adds another frame. */
export function writeSwirl(folder, mesh, times = [0]) {
  const writer = new SeriesWriter(folder, mesh);
  const add = (time) => writer.add(time, sampled(mesh, SWIRL, time));
  times.forEach(add);
  return add;
}

/** The size of a PNG, its bytes by pixel, and its colour at fractions of its width and height. */
export async function decodePng(bytes) {
  const image = await loadImage(Buffer.from(bytes));
  const { width, height } = image;
  const context = createCanvas(width, height).getContext("2d");
  context.drawImage(image, 0, 0);
  const { data } = context.getImageData(0, 0, width, height);
  const colourAt = (x, y) =>
    [...context.getImageData(Math.floor(x * width), Math.floor(y * height), 1, 1).data].slice(0, 3);
  return { width, height, data, colourAt };
}
