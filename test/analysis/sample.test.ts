import { describe, expect, it } from "vitest";
import { Sampler, transfer } from "../../src/analysis/sample.ts";
import { boxMesh } from "../../src/mesh/box.ts";
import { gather } from "../../src/results/result.ts";
import { DIMENSION_OF, fieldAt, frameOn, linear, unitBox, worstError } from "../support/results.ts";

describe.each(Object.keys(DIMENSION_OF))("sampling on %s cells", (shape) => {
  const mesh = unitBox(shape, 6, 0.2);
  const { points } = unitBox(shape, 13, 0.2).corners;
  const sampled = (on, formula) => new Sampler(on, points).sample(fieldAt(on.cells.centroid, formula));

  it("is exact for linear fields, out to the corners", () => {
    const velocity = (point) => [linear(point), 7, -point[0]];
    expect(worstError(sampled(mesh, velocity), points, velocity)).toBeLessThan(1e-12);
  });

  it("is of second order for smooth ones", () => {
    const wave = ([x, y, z]) => Math.sin(2 * x + y - z);
    const counts = shape === "line" ? [40, 160] : [5, 20];
    const [coarse, fine] = counts.map((cells) => worstError(sampled(unitBox(shape, cells), wave), points, wave));
    expect(Math.log(coarse / fine) / Math.log(4)).toBeGreaterThan(1.7);
  });

  it("does not overshoot at a jump", () => {
    for (const edge of [0.15, 0.5, 0.9]) {
      const { values } = sampled(mesh, ([x, y, z]) => (x + 0.3 * y - 0.2 * z < edge ? 1000 : 1));
      expect([Math.min(...values), Math.max(...values)]).toEqual([1, 1000]);
    }
  });
});

it("is exact in a slab one cell thick, and on cells a thousand times longer than wide", () => {
  const planar = ([x, y]) => linear([x, y, 0]);
  for (const box of [
    { min: [0, 0, 0], max: [1, 1, 0.1], cells: [5, 5, 1] },
    { min: [0, 0], max: [1, 0.001], cells: [5, 5], shape: "tri" },
  ]) {
    const { corners, cells } = boxMesh(box);
    const field = new Sampler(boxMesh(box), corners.points).sample(fieldAt(cells.centroid, planar));
    expect(worstError(field, corners.points, planar)).toBeLessThan(1e-9);
  }
});

it("needs only the cells that it lists", () => {
  const mesh = unitBox("tri", 20);
  const sampler = new Sampler(mesh, Float64Array.of(0.3, 0.4, 0, 1, 1, 0, 2, 2, 0));
  const field = fieldAt(mesh.cells.centroid, ([x, y]) => [x * y, Math.exp(y), 0]);
  expect(sampler.cells.length).toBeLessThan(30);
  expect(sampler.sampleGathered(gather(field, sampler.cells))).toEqual(sampler.sample(field));
  expect([...sampler.inside]).toEqual([1, 1, 0]);
  expect(sampler.sample(field).values[6]).toBeNaN();
});

it("continues a field a short way beyond its mesh, and no farther", () => {
  const from = unitBox("quad", 10);
  const to = boxMesh({ min: [0.5, 0], max: [100.5, 1], cells: [1000, 3] });
  const { fields, inside } = transfer(from, frameOn(from, { rho: ([x]) => x }), to);
  fields.get("rho").values.forEach((value, cell) => {
    const x = to.cells.centroid[3 * cell];
    expect(inside[cell]).toBe(x < 1 ? 1 : 0);
    if (x < 1.1) expect(value).toBeCloseTo(x, 12);
    else expect(Math.abs(value - 1)).toBeLessThan(0.15);
  });
});
