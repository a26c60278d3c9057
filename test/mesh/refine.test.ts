import { expect, it } from "vitest";
import { measurePatch } from "../../src/mesh/patches.ts";
import { refineMesh } from "../../src/mesh/refine.ts";
import { checkMesh, sum } from "../support/meshes.ts";
import { DIMENSION_OF, unitBox } from "../support/results.ts";

it.each(Object.keys(DIMENSION_OF))("halves the edges of %s cells, and keeps the domain and its boundaries", (shape) => {
  const coarse = unitBox(shape, 3, 0.2);
  const fine = checkMesh(refineMesh(coarse));
  expect(fine.cells.count).toBe(coarse.cells.count * (shape === "pyramid" ? 10 : 2 ** coarse.dimension));
  expect(sum(fine.cells.volume)).toBeCloseTo(1, 12);
  expect(fine.patches.map(({ name }) => name)).toEqual(coarse.patches.map(({ name }) => name));
  fine.patches.forEach((patch, side) => {
    const { measure, centroid } = measurePatch(fine, patch);
    expect([measure, centroid[side >> 1]]).toEqual([expect.closeTo(1, 12), expect.closeTo(side % 2, 12)]);
  });
});

it("makes no tetrahedra more slender than its first split does", () => {
  const slenderest = ({ faces, cells }) =>
    cells.volume.reduce((worst, volume, cell) => {
      const own = Array.from(cells.faces.subarray(4 * cell, 4 * cell + 4), (face) => faces.area[face]);
      return Math.max(worst, sum(own) ** 1.5 / volume);
    }, 0);
  const once = refineMesh(unitBox("tet", 2, 0.2));
  expect(slenderest(refineMesh(refineMesh(once)))).toBeLessThan(1.001 * slenderest(once));
});
