import { describe, expect, test } from "vitest";
import { createSimulation } from "../../src/index.ts";
import { BOTH, largest, meanOver } from "../support/flows.ts";
import {
  basin,
  bowl,
  channel,
  damBreak,
  depthError,
  G,
  island,
  largestDischarge,
  profileOf,
  runWater,
} from "../support/water.ts";

describe.each(BOTH)("%s steps", (acoustics) => {
  const scheme = { acoustics };

  test("a lake stays at rest round an island, between open sides too", () => {
    const boundaries = {
      default: "wall",
      xmin: { type: "level", surface: 0.6 },
      ymin: { type: "state", surface: 0.6 },
    };
    const lake = runWater({ ...island, mesh: basin([1, 1], [10, 10]), boundaries, scheme, time: { end: 2 } });
    expect(lake.fields.h.filter((h) => h === 0).length).toBeGreaterThan(30);
    expect(largestDischarge(lake)).toBeLessThan(1e-13);
  });

  test("water circles in a bowl with its volume and its dye", () => {
    const initial = { ...bowl.description.initial, tracers: { dye: "x > 2.5" } };
    const result = runWater({ ...bowl.description, initial, mesh: basin([4, 4], [32, 32], "quad"), scheme });
    expect(depthError(result, bowl.depth)).toBeLessThan(3e-3);
    expect(Math.min(...result.fields.h)).toBe(0);
    expect(result.final.mass / result.initial.mass).toBeCloseTo(1, 13);
    expect(result.final.others.dye / result.initial.others.dye).toBeCloseTo(1, 10);
    expect(largest(result.fields.dye.map((dye) => dye - 0.5))).toBeLessThan(0.5 + 1e-6);
  });

  test.each([
    { name: "a river", q: 1, slope: 1e-3, length: 2000, tolerance: 1e-3 },
    { name: "a sheet far thinner than a cell's fall", q: 1e-4, slope: 0.05, length: 50, tolerance: 0.03 },
  ])("$name on a dry slope reaches Manning's depth", ({ q, slope, length, tolerance }) => {
    const h = ((q * 0.03) / Math.sqrt(slope)) ** 0.6;
    const result = runWater({
      mesh: channel(length, 30),
      physics: { bed: `-${slope} * x`, manning: 0.03 },
      initial: { h: 0 },
      boundaries: { xmin: { type: "discharge", q }, xmax: { type: "level", h } },
      scheme,
      time: { end: (6 * length * h) / q },
    });
    expect(depthError(result, () => h) / h).toBeLessThan(tolerance);
  });

  test("a run with a shore, friction and sediment goes on from a saved state with the same bits", () => {
    const sediment = { type: "meyer-peter-mueller", diameter: 1e-3 };
    const description = {
      mesh: basin([1, 1], [8, 8]),
      physics: { model: "shallow-water", ...island.physics, manning: 0.03, sediment },
      initial: { surface: "0.6 + 0.3 * (x < 0.2)" },
      scheme,
      time: { end: 0.4, steps: 1000 },
    };
    const [first, second] = [0, 1].map(() => createSimulation(description));
    second.restore(structuredClone(first.advance(0.2).save()));
    expect(second.advance().fields()).toEqual(first.advance().fields());
    expect(largest(first.fields().deposit)).toBeGreaterThan(1e-4);
    expect(Math.abs(first.totals().others.deposit)).toBeLessThan(1e-16);
  });
});

test.each(["all-regime", "hllc", "rusanov", "roe", "relaxation"])("the flux %s follows Ritter's dam break", (flux) => {
  const { description, depth } = damBreak(0);
  expect(depthError(runWater({ ...description, mesh: channel(10, 200), scheme: { flux } }), depth)).toBeLessThan(5e-3);
});

test("a tide floods a beach in long implicit steps, with a level surface", () => {
  const result = runWater({
    mesh: basin([1000, 200], [20, 4]),
    physics: { bed: "x / 100 - 8 + y / 150", manning: 0.025 },
    initial: { surface: 0 },
    boundaries: { default: "wall", xmin: { type: "level", surface: "(1 - cos(pi * t / 20000)) / 2" } },
    time: { end: 20_000 },
  });
  // Explicit steps would number 30,000.
  expect(result.simulation.steps).toBeLessThan(220);
  expect(depthError(result, (x, y) => Math.max(0, 9 - x / 100 - y / 150))).toBeLessThan(1e-3);
});

test("two inlets with the same total discharge each deliver it", () => {
  const inlet = { type: "discharge", total: 0.01 };
  const boundaries = { default: "wall", xmin: inlet, ymin: inlet };
  const { initial, final } = runWater({ ...island, mesh: basin([1, 1], [8, 8]), boundaries, time: { end: 1 } });
  expect(final.mass - initial.mass).toBeCloseTo(0.02, 12);
});

test("a current in geostrophic balance keeps its tilt", () => {
  const result = runWater({
    mesh: basin([1000, 1000], [8, 8]),
    physics: { rotation: { omega: 5e-3, centrifugal: false } },
    initial: { h: `10 - 0.01 * y / ${G}`, u: [1, 0] },
    boundaries: { default: "wall", xmin: "periodic", xmax: "periodic" },
    time: { end: 1000 },
  });
  expect(depthError(result, (_, y) => 10 - (0.01 * y) / G)).toBeLessThan(1e-7);
});

// Berthon et al. (2012): under a steady flow whose load grows linearly, the whole bed sinks at one rate.
test.each([
  { type: "grass", coefficient: 0.005, speed: "(x + 1)^(1/3)", rate: 0.005 },
  {
    type: "meyer-peter-mueller",
    diameter: 1e-3,
    frictionFactor: 0.02,
    speed: `sqrt(100 * 1.65e-3 * ${G} * (0.047 + ((x + 1) * 1e-3 / (8e-3 * sqrt(1.65e-3 * ${G})))^(2/3)))`,
    rate: 1e-3,
  },
])("the bed sinks at the exact rate under the law $type", ({ speed, rate, ...sediment }) => {
  const result = runWater({
    mesh: channel(4, 80),
    define: { speed },
    physics: { bed: `-1 / speed - speed^2 / ${2 * G}`, sediment },
    initial: { h: "1 / speed", u: "speed" },
    boundaries: {
      xmin: { type: "discharge", q: 1, bedload: rate },
      xmax: { type: "state", h: "1 / speed", u: "speed" },
    },
    time: { end: 2 },
  });
  const sunk = (2 * rate) / (1 - 0.4);
  const error = meanOver(result.simulation.mesh, (i) => Math.abs(result.fields.deposit[i] + sunk));
  expect(error / sunk).toBeLessThan(0.03);
});

test("a supercritical front leaves a smooth bed", () => {
  const physics = { sediment: { type: "grass", coefficient: 0.005, porosity: 0 } };
  const { bed } = profileOf(runWater({ ...damBreak(0).description, physics, mesh: channel(10, 200) }));
  const variation = bed.slice(1).reduce((total, z, i) => total + Math.abs(z - bed[i]), 0);
  expect(variation / (2 * (Math.max(...bed) - Math.min(...bed)))).toBeLessThan(1.1);
});

test("without friction, a flood on ground rougher than the mesh never outruns its fall", () => {
  const bed =
    "0.5 * sin(7 * x) * cos(9 * y) + 0.3 * (x > 2.03) * (y < 1.1) + 0.2 * sin(41 * x + 3) * sin(37 * y) - 0.3 * x";
  const { fields, initial, final } = runWater({
    mesh: basin([4, 2], [16, 8]),
    physics: { bed },
    initial: { surface: "if(x < 1, 1.2, -9)" },
    time: { end: 15 },
  });
  expect(largest(fields.u)).toBeLessThan(Math.sqrt(2 * G * 3));
  expect(final.kinetic).toBeLessThan(1e-4 * (initial.energy - final.energy));
});

test("a jet pushes a hydraulic jump into a pool at the speed that momentum gives", () => {
  // Seen from a jump that moves at 0.5, the jet of depth 0.1 has a speed of 3.5.
  const pool = 0.05 * (Math.sqrt(1 + (8 * 3.5 ** 2) / (G * 0.1)) - 1);
  const behind = { h: pool, u: 0.5 + 0.35 / pool };
  const boundaries = { xmin: { type: "inflow", h: 0.1, u: 4 }, xmax: { type: "state", ...behind } };
  const result = runWater({ mesh: channel(4, 100), initial: behind, boundaries, time: { end: 4 } });
  expect(depthError(result, (x) => (x < 2 ? 0.1 : pool))).toBeLessThan(4e-3);
});

test("a ripple of 1e-10 on a lake with a shore is a scaled copy of one of 1e-6", () => {
  const [faint, plain] = [1e-10, 1e-6].map((size) => {
    const initial = { surface: `0.6 + ${size} * exp(-50 * (x^2 + y^2))` };
    const { fields } = runWater({ ...island, initial, mesh: basin([1, 1], [10, 10]), time: { end: 0.3 } });
    return fields.u.map((value, i) => (value * fields.h[Math.floor(i / 3)]) / size);
  });
  expect(largest(plain)).toBeGreaterThan(0.05);
  expect(largest(faint.map((value, i) => value - plain[i])) / largest(plain)).toBeLessThan(3e-4);
});
