import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { boxMesh } from "../../src/mesh/box.ts";
import { CellLocator } from "../../src/mesh/search.ts";
import { distance, pointAt } from "../../src/mesh/vector.ts";
import { build, SHAPE_DIMENSIONS, warp } from "./samples.ts";

const scatter = (count, low, high) =>
  fc
    .sample(fc.tuple(fc.nat(), fc.nat(), fc.nat()), { seed: 7, numRuns: count, unbiased: true })
    .map((p) => p.map((n) => low + ((high - low) * n) / 2 ** 31));

function expectOwnCentroids(mesh) {
  const locator = new CellLocator(mesh);
  const cells = Array.from(mesh.cells.volume.keys());
  expect(cells.map((cell) => locator.locate(pointAt(mesh.cells.centroid, cell)))).toEqual(cells);
}

describe.each(SHAPE_DIMENSIONS)("in a jittered box of %s cells", (shape, dimension) => {
  const each = (value) => Array(dimension).fill(value);
  const mesh = boxMesh({ min: each(0), max: each(1), cells: each(7), shape, jitter: 0.25 });
  const locator = new CellLocator(mesh);

  it("every centroid is in its cell, and every corner in some cell", () => {
    expectOwnCentroids(mesh);
    const { points, cellPoints, cellStart } = mesh.corners;
    for (let point = 0; point < points.length / 3; point++) {
      const cell = locator.locate(pointAt(points, point));
      expect(cellPoints.subarray(cellStart[cell], cellStart[cell + 1])).toContain(point);
    }
  });

  it("points are found inside only, and at their distance from the boundary", () => {
    for (const point of scatter(500, -0.3, 1.3)) {
      const excess = point.slice(0, dimension).map((x) => Math.abs(x - 0.5) - 0.5);
      const isInside = Math.max(...excess) < 0;
      const gap = isInside ? -Math.max(...excess) : Math.hypot(...excess.map((x) => Math.max(x, 0)));
      expect(locator.locate(point) >= 0).toBe(isInside);
      expect(locator.nearestBoundaryFace(point).distance).toBeCloseTo(gap, 12);
      const clamped = point.map((x, axis) => (axis < dimension ? Math.min(Math.max(x, 0), 1) : 0));
      expect(distance(clamped, pointAt(mesh.cells.centroid, locator.nearestCell(point)))).toBeLessThan(1.2 / 7);
    }
  });
});

it("finds cells in a coil, and none between its turns", () => {
  const coil = (x, y) => [
    (1 + x + 0.3 * y) * Math.cos(2 * Math.PI * x),
    2,
    (1 + x + 0.3 * y) * Math.sin(2 * Math.PI * x),
  ];
  const mesh = warp(boxMesh({ min: [0, 0], max: [3, 1], cells: [300, 3], shape: "tri" }), ([x, y]) => coil(x, y));
  expectOwnCentroids(mesh);
  const locator = new CellLocator(mesh);
  for (const [x, y] of scatter(300, 0.05, 0.95)) {
    expect(locator.locate(coil(3 * x, y))).not.toBe(-1);
    expect(locator.locate(coil(3 * x, 1 + y))).toBe(-1);
  }
});

it("finds cells of very different sizes, far from the origin", () => {
  const box = boxMesh({ min: [-1, -1, 0], max: [1, 1, 1], cells: [40, 40, 2], shape: "prism" });
  expectOwnCentroids(warp(box, ([x, y, z]) => [1e6 + Math.sinh(8 * x), Math.sinh(8 * y), z]));
});

it("finds points in the arms of a concave cell, and none in its notch", () => {
  const locator = new CellLocator(
    build(
      [
        [0, 0],
        [4, 0],
        [1.5, 1.5],
        [0, 4],
      ],
      [["quad", 0, 1, 2, 3]],
    ).mesh,
  );
  expect(
    [
      [3, 0.2, 0],
      [0.2, 3, 0],
      [1.8, 1.8, 0],
      [NaN, 0, 0],
    ].map((point) => locator.locate(point)),
  ).toEqual([0, 0, -1, -1]);
});
