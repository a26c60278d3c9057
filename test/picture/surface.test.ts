import { describe, expect, test } from "vitest";
import { readMesh } from "../../src/mesh/read.ts";
import { cross, norm, ORIGIN, plus, pointAt } from "../../src/mesh/vector.ts";
import { basisOf, Projection } from "../../src/picture/camera.ts";
import { meshSource } from "../../src/picture/open/sources.ts";
import { lineCut, profileOf } from "../../src/picture/profile.ts";
import { EMPTY, Raster } from "../../src/picture/raster.ts";
import { atCorners, atPoints, INSIDE, surfaceOf } from "../../src/picture/surface.ts";
import { shippedMesh, sum } from "../support/meshes.ts";
import { hasSharedFiles, sharedFile } from "../support/optional.ts";
import { sampled, unitBox } from "./samples.ts";

const geometryOf = (mesh) => meshSource(mesh).geometries[0];

/** The area of the slice, and that of the boundary. */
function areas(geometry, cut) {
  const surface = surfaceOf(geometry, { hidden: [], ...cut });
  const points = atCorners(surface, geometry.points, 3);
  const each = Array.from(surface.patch, (_, i) => {
    const ring = Array.from(surface.corners.subarray(surface.start[i], surface.start[i + 1]), (k) =>
      pointAt(points, k),
    );
    return norm(ring.reduce((total, p, k) => plus(total, cross(p, ring[(k + 1) % ring.length])), ORIGIN)) / 2;
  });
  return [true, false].map((inside) => sum(each.filter((_, i) => (surface.patch[i] === INSIDE) === inside)));
}

describe.each(["tet", "hex", "prism", "pyramid"])("a cube of %s cells", (shape) => {
  test.each([
    [0.2, 0.37],
    [0, 0.5],
  ])("with jitter %d is cut at %d into the right areas", (jitter, position) => {
    const geometry = geometryOf(unitBox(3, 4, shape, jitter));
    for (const axis of [0, 1, 2]) {
      const [slice, boundary] = areas(geometry, { plane: { axis, position }, side: -1 });
      expect(slice).toBeCloseTo(1, 10);
      expect(boundary).toBeCloseTo(1 + 4 * position, 10);
    }
    expect(areas(geometry, { hidden: ["xmin"] })[1]).toBeCloseTo(5, 10);
  });
});

test.runIf(hasSharedFiles())("slices of a mesh of mixed shapes add up to its volume", () => {
  const { mesh } = readMesh(sharedFile("meshes/meshmode-hybrid-cube.msh"));
  const { catalogue, geometries } = meshSource(mesh);
  const [low, high] = [catalogue.bounds.min[2], catalogue.bounds.max[2]];
  const slices = [1, 3, 5, 7].map(
    (k) => areas(geometries[0], { plane: { axis: 2, position: low + (k * (high - low)) / 8 } })[0],
  );
  expect(new Set(mesh.corners.cellType).size).toBeGreaterThan(1);
  expect((sum(slices) * (high - low)) / 4).toBeCloseTo(sum(mesh.cells.volume), 10);
});

function rasterOf(geometry, cut, direction, levels?) {
  const surface = surfaceOf(geometry, { hidden: [], ...cut });
  const frame = { x: 0, y: 0, width: 100, height: 100 };
  const projection = new Projection(frame, basisOf(geometry, direction), [0.5, 0.5, 0.5], 100);
  const screen = atCorners(surface, projection.toRaster(geometry.points, 1), 3);
  return new Raster(surface, screen, { ...frame, levels, boundaryIsBackdrop: Boolean(cut.plane) });
}

test("triangles fill a square without gaps, each with its share of the pixels, and interpolate linearly", () => {
  const mesh = unitBox(2, 5, "tri", 0.25);
  const xs = mesh.corners.points.filter((_, i) => i % 3 === 0);
  const { polygon, level } = rasterOf(geometryOf(mesh), {}, {}, xs);
  expect(polygon).not.toContain(EMPTY);
  mesh.cells.volume.forEach((area, cell) => {
    expect(Math.abs(polygon.filter((seen) => seen === cell).length - 1e4 * area)).toBeLessThan(15);
  });
  expect(Math.max(...level.map((value, pixel) => Math.abs(value - ((pixel % 100) + 0.5) / 100)))).toBeLessThan(1e-6);
});

test("the near side hides the far one, and a backdrop hides nothing", () => {
  const geometry = geometryOf(unitBox(3, 3, "tet"));
  const seenFrom = (azimuth, cut = {}) => {
    const { polygon, surface } = rasterOf(geometry, cut, { azimuth, elevation: 0 });
    return [...new Set(Array.from(polygon, (i) => geometry.patches[surface.patch[i]]?.name ?? "slice"))];
  };
  expect([0, 90, 180].map((azimuth) => seenFrom(azimuth))).toEqual([["xmax"], ["ymax"], ["xmin"]]);
  expect(seenFrom(0, { plane: { axis: 0, position: 0.4 } })).toEqual(["slice"]);
  expect(seenFrom(0, { plane: { axis: 2, position: 0.4 } })).toEqual(["xmin"]);
});

test("smoothing passes over cells without a value", () => {
  const means = atPoints(geometryOf(unitBox(1, 3)), Float64Array.of(4, Number.NaN, 4));
  expect([...means]).toEqual([4, 4, 4, 4]);
});

describe("curves", () => {
  const slice = { axis: 2, position: 0.3 };
  const cutOf = (mesh, from, to) => {
    const [geometry, { values }] = [geometryOf(mesh), sampled(mesh, { x: ([x]) => x }).get("x")];
    return lineCut(geometry, surfaceOf(geometry, { plane: slice, hidden: [] }), slice, [from, to], values);
  };

  test.each([
    [2, "tri"],
    [2, "quad"],
    [3, "tet"],
  ])("a cut through %dD %s cells follows a linear field", (dimension, shape) => {
    const { x, y } = cutOf(unitBox(dimension, 6, shape), [0, 0.5, 0], [1, 0.5, 0]);
    expect(x.length).toBeGreaterThanOrEqual(6);
    expect(Math.max(...x.map((distance, i) => Math.abs(distance - y[i])))).toBeLessThan(1e-12);
  });

  test("a cut breaks where it passes through a hill", () => {
    const { x, y } = cutOf(readMesh(shippedMesh("hill.msh")).mesh, [0, 100, 0], [2000, 100, 0]);
    expect([...x.filter((_, i) => Number.isNaN(y[i]))]).toEqual([expect.closeTo(1000, -1)]);
  });

  test("a 1D profile is in order of position", () => {
    const mesh = unitBox(1, 4);
    const { x, y } = profileOf(geometryOf(mesh), sampled(mesh, { x: ([x]) => 8 * x }).get("x").values);
    expect([[...x], [...y]]).toEqual([
      [0.125, 0.375, 0.625, 0.875],
      [1, 3, 5, 7],
    ]);
  });
});
