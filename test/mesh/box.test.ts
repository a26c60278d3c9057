import { describe, expect, it } from "vitest";
import { InputError } from "../../src/base/errors.ts";
import { boxMesh } from "../../src/mesh/box.ts";
import { linkPeriodic } from "../../src/mesh/periodic.ts";
import { checkMesh, sum } from "../support/meshes.ts";

describe.each([
  ["line", 1, 1],
  ["tri", 2, 2],
  ["quad", 2, 1],
  ["tet", 3, 6],
  ["hex", 3, 1],
  ["prism", 3, 2],
  ["pyramid", 3, 6],
])("a box of %s cells", (shape, dimension, perBlock) => {
  const cut = (values) => values.slice(0, dimension);
  const product = (values) => values.reduce((a, b) => a * b);
  const [min, max, cells] = [cut([-1, 0.1, 2]), cut([2, 0.8, 4]), cut([5, 4, 3])];
  const lengths = max.map((high, axis) => high - min[axis]);

  it.each([0, 0.25])("has the volume, centre and sides of the box with jitter %d", (jitter) => {
    const mesh = checkMesh(boxMesh({ min, max, cells, shape, jitter }));
    const { volume, centroid } = mesh.cells;
    expect(mesh.cells.count).toBe(perBlock * product(cells));
    expect(sum(volume)).toBeCloseTo(product(lengths), 12);
    for (const axis of mesh.axes) {
      const moment = sum(volume.map((size, cell) => size * centroid[3 * cell + axis]));
      expect(moment / sum(volume)).toBeCloseTo((min[axis] + max[axis]) / 2, 13);
    }
    expect(mesh.patches.map(({ name }) => name)).toEqual(cut(["x", "y", "z"]).flatMap((x) => [`${x}min`, `${x}max`]));
    mesh.patches.forEach(({ start, count }, side) => {
      expect(sum(mesh.faces.area.subarray(start, start + count))).toBeCloseTo(
        product(lengths) / lengths[side >> 1],
        12,
      );
      expect(mesh.faces.normal[3 * start + (side >> 1)]).toBe(side % 2 ? 1 : -1);
    });
    expect(Math.max(...volume) / Math.min(...volume) > 1.1).toBe(jitter > 0);
  });

  it.each([cells, cut([1, 1, 1])].map((counts) => [counts]))(
    "can be periodic along every axis with %j blocks",
    (cells) => {
      const plain = boxMesh({ min, max, cells, shape, jitter: 0.2 });
      const mesh = checkMesh(
        cut(["x", "y", "z"]).reduce((linked, x) => linkPeriodic(linked, `${x}min`, `${x}max`), plain),
      );
      expect(mesh.patches[1].periodic.translation).toEqual([3, 0, 0]);
      expect(mesh.patches.every(({ periodic }) => periodic.mismatch < 1e-15)).toBe(true);
    },
  );

  it.each([1e-30, 1e30])("keeps its accuracy at a scale of %d", (scale) => {
    const scaled = (values) => values.map((value) => scale * value);
    const mesh = checkMesh(boxMesh({ min: scaled(min), max: scaled(max), cells, shape, jitter: 0.2 }));
    expect(sum(mesh.cells.volume) / scale ** dimension).toBeCloseTo(product(lengths), 12);
  });

  it("keeps its accuracy far from the origin", () => {
    const far = cut([1e9, -1e9, 1e9]);
    const mesh = boxMesh({ min: far, max: far.map((low) => low + 1), cells, shape, jitter: 0.2 });
    expect(sum(checkMesh(mesh).cells.volume)).toBeCloseTo(1, 13);
    checkMesh(linkPeriodic(mesh, "xmin", "xmax"));
  });
});

it("jitters the same way every time", () => {
  const box = { min: [0, 0], max: [1, 1], cells: [4, 4], jitter: 0.2 };
  expect(boxMesh(box)).toEqual(boxMesh(box));
});

it.each([
  [{ cells: [4] }, /have 2, 2 and 1/],
  [{ cells: [4, 2.5] }, /positive whole numbers, not \[4, 2.5\]/],
  [{ max: [1, 0] }, /must be below max/],
  [{ max: [1, Infinity] }, /finite/],
  [{ shape: "tet" }, /unknown 2D shape "tet".*tri, quad/],
  [{ jitter: 0.5 }, /jitter/],
  [{ cells: [1e6, 1e6] }, /1,000,000,000,000 cells are more than the limit of 20,000,000/],
])("refuses a box with %j", (change, message) => {
  const make = () => boxMesh({ min: [0, 0], max: [1, 1], cells: [4, 4], ...change });
  expect(make).toThrow(InputError);
  expect(make).toThrow(message);
});
