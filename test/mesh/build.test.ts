import { expect, it } from "vitest";
import { boxMesh } from "../../src/mesh/box.ts";
import { checkMesh, patchSizes, sum } from "../support/meshes.ts";
import { build, warp } from "./samples.ts";

const near = (values) => values.map((value) => expect.closeTo(value, 14));
const digits = (words) => words.split(" ").map((word) => Array.from(word, Number));
const CUBE = digits("000 100 110 010 001 101 111 011");
const HEX = ["hex", 0, 1, 2, 3, 4, 5, 6, 7];

it("gives true centroids, which are not the means of the corners", () => {
  const trapezium = build(digits("00 30 11 01"), [["quad", 0, 1, 2, 3]]).mesh;
  expect([...trapezium.cells.volume, ...trapezium.cells.centroid]).toEqual(near([2, 13 / 12, 5 / 12, 0]));
  const pyramid = build(digits("000 300 110 010 004"), [["pyramid", 0, 1, 2, 3, 4]]).mesh;
  expect([...pyramid.cells.volume, ...pyramid.cells.centroid]).toEqual(near([8 / 3, 13 / 16, 5 / 16, 1]));
  const base = pyramid.faces.normal.findIndex((value, i) => i % 3 === 2 && value === -1) - 2;
  expect([...pyramid.faces.centroid.subarray(base, base + 3)]).toEqual(near([13 / 12, 5 / 12, 0]));
});

it("gives a hex with a warped side the volume under the bilinear surface", () => {
  const { mesh } = build(CUBE.with(6, [1, 1, 1.4]), [HEX]);
  expect(checkMesh(mesh).cells.volume[0]).toBeCloseTo(1.1, 14);
});

it.each(["tet", "hex", "prism", "pyramid"])("reorients inverted %s cells", (shape) => {
  const mirrored = warp(boxMesh({ min: [0, 0, 0], max: [1, 2, 3], cells: [2, 2, 2], shape }), ([x, y, z]) => [
    -x,
    y,
    z,
  ]);
  expect(sum(checkMesh(mirrored).cells.volume)).toBeCloseTo(6, 13);
});

it("says how many cells it reoriented", () => {
  const { mesh, notes } = build(digits("00 10 11 01"), [
    ["tri", 0, 1, 2],
    ["tri", 0, 3, 2],
  ]);
  expect(checkMesh(mesh).faces.interiorCount).toBe(1);
  expect(notes).toEqual(["reoriented 1 clockwise cell"]);
});

it.each([
  [[2], ([x]) => [5, 6, x]],
  [[1], ([x]) => [5, -x, 6]],
  [[0, 2], ([x, y], i) => [x, 5 + 1e-12 * i, y]],
  [[1, 2], ([x, y]) => [5, y, x]],
])("takes a mesh along the axes %j, and makes it exactly flat", (axes, map) => {
  const each = (value) => axes.map(() => value);
  const mesh = checkMesh(warp(boxMesh({ min: each(0), max: each(2), cells: each(3) }), map));
  expect(mesh.axes).toEqual(axes);
  expect(sum(mesh.cells.volume)).toBeCloseTo(2 ** axes.length, 13);
  const across = [0, 1, 2].find((axis) => !axes.includes(axis));
  expect(new Set(mesh.cells.centroid.filter((_, i) => i % 3 === across)).size).toBe(1);
});

it.each([
  [
    [4, 5, 6],
    [4, 6, 7],
  ],
  [
    [4, 5, 7],
    [5, 6, 7],
  ],
])("joins a warped quadrilateral to the triangles %j and %j", (a, b) => {
  const points = [...CUBE.with(6, [1, 1, 1.1]), [0.5, 0.5, 2]];
  const { mesh, notes } = build(points, [HEX, ["tet", ...a, 8], ["tet", ...b, 8]]);
  expect([...checkMesh(mesh).cells.faceStart]).toEqual([0, 4, 8, 15]);
  expect(mesh.faces.interiorCount).toBe(3);
  expect(notes).toEqual(["split 1 quadrilateral face in two, to meet triangles"]);
});

it("names a quadrilateral after triangles on it, and triangles after a quadrilateral", () => {
  expect(
    patchSizes(
      build(
        CUBE,
        [HEX],
        [
          ["lid", "tri", 4, 5, 6],
          ["lid", "tri", 4, 6, 7],
        ],
      ).mesh,
    ),
  ).toEqual({ lid: 1, unnamed: 5 });
  const tets = [
    ["tet", 0, 1, 2, 4],
    ["tet", 0, 2, 3, 4],
  ];
  expect(patchSizes(build(CUBE, tets, [["floor", "quad", 0, 1, 2, 3]]).mesh)).toEqual({ floor: 2, unnamed: 4 });
});

it("numbers neighbours closely, from whatever order and in separate parts", () => {
  const [nx, ny] = [400, 40];
  const points = Array.from({ length: 2 * (nx + 1) * (ny + 1) }, (_, i) => [i % (nx + 1), Math.floor(i / (nx + 1))]);
  const cells = Array.from({ length: 2 * nx * ny }, (_, i) => {
    const k = (7919 * i) % (2 * nx * ny);
    const row = Math.floor(k / nx);
    const corner = (k % nx) + (nx + 1) * (row < ny ? row : row + 1);
    return ["quad", corner, corner + 1, corner + nx + 2, corner + nx + 1];
  });
  const stray = points.push([-1, -1]) - 1;
  const mesh = checkMesh(
    build(points, cells, [
      ["first", "line", 0, 1],
      ["stray", "line", 1, stray],
    ]).mesh,
  );
  const { owner, neighbour } = mesh.faces;
  expect(neighbour.reduce((widest, cell, face) => Math.max(widest, cell - owner[face]), 0)).toBeLessThanOrEqual(ny + 2);
  expect(patchSizes(mesh)).toEqual({ first: 1, unnamed: 4 * (nx + ny) - 1 });
  expect([...mesh.faces.centroid.subarray(3 * mesh.patches[0].start).slice(0, 2)]).toEqual([0.5, 0]);
});

it("points out parts that touch without being joined, and badly bent cells", () => {
  const unjoined = build(digits("00 10 11 00 11 01"), [
    ["tri", 0, 1, 2],
    ["tri", 3, 4, 5],
  ]);
  expect(unjoined.notes.join()).toMatch(/1 pair of boundary faces back to back, the first at \(0.5, 0.5, 0\)/);
  expect(build(digits("00 90 11 09"), [["quad", 0, 1, 2, 3]]).notes.join()).toMatch(/1 cell so distorted/);
});

it.each([
  ["00 10 20", "012", "tri", /the cell at \(1, 0, 0\) has zero area/],
  ["000 100 010 110 001", "0124 0123", "tet", /at \(0.5, 0.5, 0\) has zero volume/],
  ["00 10 11", "0122", "quad", /same point as two of its corners/],
  ["00 10 11 11", "0123", "quad", /the face at \(1, 1, 0\) has no area/],
  ["01 21 12 10 13", "012 103 014", "tri", /non-manifold: the face at \(1, 1, 0\) belongs to more than two cells/],
  ["00 20 11 12", "012 013", "tri", /overlap, on the same side of the face at \(1, 0, 0\)/],
  ["000 100 010 001", "012 013", "tri", /surface mesh with no volume.*Physical Volume/],
  ["00 10 11", "01 12", "line", /only segments.*Physical Surface/],
  ["00 10 11", "013", "tri", /point 3 as a corner, but there are 3 points/],
])("refuses the points %s with the cells %s", (points, cells, shape, message) => {
  expect(() =>
    build(
      digits(points),
      digits(cells).map((corners) => [shape, ...corners]),
    ),
  ).toThrow(message);
});
