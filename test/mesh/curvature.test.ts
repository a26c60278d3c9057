import { expect, it } from "vitest";
import { boxMesh } from "../../src/mesh/box.ts";
import { boundaryCurvature } from "../../src/mesh/curvature.ts";
import { readMesh } from "../../src/mesh/read.ts";
import { shippedMesh } from "../support/meshes.ts";

const wholeBoundary = ({ faces }) => ({ start: faces.interiorCount, count: faces.count - faces.interiorCount });

it("the unit sphere bends by 1 in both directions", () => {
  const { mesh } = readMesh(shippedMesh("star.msh"));
  const curvature = boundaryCurvature(mesh, wholeBoundary(mesh));
  for (let i = 0; i < curvature.length; i += 9) {
    expect(Math.abs(curvature[i] + curvature[i + 4] + curvature[i + 8] - 2)).toBeLessThan(0.4);
  }
});

it.each(["tri", "tet"])("a box of %s cells does not bend, even at its edges", (shape) => {
  const cells = shape === "tri" ? [3, 3] : [3, 3, 3];
  const mesh = boxMesh({ min: cells.map(() => 0), max: cells.map(() => 1), cells, shape });
  expect(boundaryCurvature(mesh, wholeBoundary(mesh)).every((value) => value === 0)).toBe(true);
});
