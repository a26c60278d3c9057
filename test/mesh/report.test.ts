import { expect, it } from "vitest";
import { boxMesh } from "../../src/mesh/box.ts";
import { describeMesh } from "../../src/mesh/report.ts";
import { selectFaces } from "../../src/mesh/selection.ts";
import { checkMesh, patchSizes } from "../support/meshes.ts";
import { build, warp } from "./samples.ts";

const box = boxMesh({ min: [0, 0], max: [4, 2], cells: [4, 2] });

it("describes a mesh as plain data", () => {
  const report = describeMesh(box);
  expect(JSON.parse(JSON.stringify(report))).toEqual(report);
  expect(report).toMatchObject({ dimension: 2, cells: 8, faces: 22, points: 15, measure: 8, shapes: { quad: 8 } });
  expect(report.boundaries[1]).toEqual({
    name: "xmax",
    faces: 2,
    measure: 2,
    centroid: [4, 1, 0],
    normal: [1, 0, 0],
    bounds: { min: [4, 0, 0], max: [4, 2, 0] },
  });
  expect(report.quality).toMatchObject({
    nonOrthogonality: { max: 0 },
    skewness: { max: 0 },
    limitingCell: { length: 0.5 },
  });
});

it("measures non-orthogonality and skewness", () => {
  const { quality } = describeMesh(warp(box, ([x, y]) => [x + y * Math.tan(Math.PI / 6), y, 0]));
  expect(quality.nonOrthogonality.mean).toBeCloseTo(30, 10);
  expect(quality.skewness.max).toBeCloseTo(0, 12);
  // The centroids are 2 apart, on a line that passes 0.5 from the middle of the face.
  const kite = build(
    [
      [0, 0],
      [0, 3],
      [-3, 0],
      [3, 0],
    ],
    [
      ["tri", 0, 1, 2],
      ["tri", 0, 3, 1],
    ],
  ).mesh;
  expect(describeMesh(kite).quality.skewness).toEqual({ mean: 0.25, max: 0.25, at: [0, 1.5, 0] });
});

it("finds the cell that limits the step", () => {
  const mesh = build(
    [[0], [4], [5], [9]],
    [
      ["line", 0, 1],
      ["line", 1, 2],
      ["line", 2, 3],
    ],
  ).mesh;
  expect(describeMesh(mesh).quality.limitingCell).toMatchObject({ at: [4.5, 0, 0], length: 1, medianLength: 4 });
});

it("moves picked faces to a new or an existing patch", () => {
  const slot = checkMesh(selectFaces(box, "slot", ([x], { name }) => name === "xmax" || (name === "ymin" && x > 3)));
  expect(patchSizes(slot)).toEqual({ xmin: 2, ymin: 3, ymax: 4, slot: 3 });
  expect(describeMesh(slot).boundaries[3].bounds).toEqual({ min: [3, 0, 0], max: [4, 2, 0] });
  expect(patchSizes(checkMesh(selectFaces(slot, "xmin", ([x]) => x < 1)))).toEqual({
    xmin: 4,
    ymin: 2,
    ymax: 3,
    slot: 3,
  });
  expect(() => selectFaces(box, "slot", () => false)).toThrow(/"slot" picks no boundary face/);
});
