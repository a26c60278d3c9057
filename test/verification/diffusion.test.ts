import { describe, expect, it } from "vitest";
import { boxMesh, createSimulation } from "../../src/index.ts";
import { errorOf } from "../../verify/support/orders.ts";
import { BOTH, largest, meanOver, run, SHAPES, unitBox } from "../support/flows.ts";

it.each(Object.keys(SHAPES))(
  "a closed box of %s keeps its mass and energy as viscosity and conduction calm it",
  (shape) => {
    const { initial, final } = run({
      mesh: SHAPES[shape],
      physics: { viscosity: "2 * sqrt(T / 1e4)", conductivity: "5 * rho" },
      initial: {
        T: "1e4 * (1 + x / 10)",
        p: 1e4,
        u: shape === "line" ? "sin(pi * x)" : ["sin(pi * x) * cos(pi * y)", "-cos(pi * x) * sin(pi * y)", 0],
      },
      boundaries: { default: "no-slip" },
      time: { steps: 60 },
    });
    for (const name of ["mass", "energy"]) expect(final[name] / initial[name]).toBeCloseTo(1, 12);
    expect(final.kinetic).toBeLessThan(initial.kinetic);
  },
);

describe.each(["tri", "tet"])("on irregular %s", (shape) => {
  const mesh = SHAPES[shape];

  it("a Stokes flow reaches Couette's in steps far beyond the explicit limit, and drags the wall", () => {
    const { simulation, fields } = run({
      mesh,
      physics: { viscosity: 1000 },
      initial: { rho: 1, p: 1e12 },
      boundaries: { default: "periodic", ymin: "no-slip", ymax: { type: "no-slip", u: [1, 0, 0] } },
      time: { end: 0.02 },
    });
    expect(simulation.steps).toBeLessThan(300);
    expect(meanOver(mesh, (i, _, y) => Math.abs(fields.u[3 * i] - y))).toBeLessThan(1e-4);
    expect(simulation.load("ymin").force[0] / 1000).toBeCloseTo(1, 3);
  });

  it("heat that enters through one wall leaves through the other, along a straight profile", () => {
    const { simulation, fields } = run({
      mesh,
      physics: { viscosity: 1, conductivity: 4 },
      initial: { rho: 1, T: 1e9 },
      boundaries: { default: "wall", xmin: { type: "wall", heatFlux: 4e7 }, xmax: { type: "no-slip", T: 1e9 } },
      time: { end: 6 },
    });
    expect(simulation.steps).toBeLessThan(420);
    expect(meanOver(mesh, (i, x) => Math.abs(fields.T[i] / 1e9 - 1 - 0.01 * (1 - x)))).toBeLessThan(1e-9);
    expect(simulation.load("xmax").heatFlow / 4e7).toBeCloseTo(1, 3);
  });
});

it("at low Mach number heat spreads at constant pressure, and the written pressure is smooth", () => {
  const T = "1e6 * (1 + 1e-3 * cos(pi * x) * exp(-pi^2 * t / 3.5))";
  const description = {
    mesh: unitBox([40]),
    physics: { conductivity: 1 },
    initial: { T, p: 1e6 },
    exact: { T },
    time: { end: 0.3 },
  };
  const { simulation, fields } = run(description);
  expect(simulation.tally.implicitSteps).toBeGreaterThan(simulation.tally.explicitSteps);
  expect(errorOf(description, "T")).toBeLessThan(0.6);
  expect(Math.max(...fields.p) - Math.min(...fields.p)).toBeLessThan(1e-3);
});

it.each(BOTH)(
  "viscosity and conduction damp sound at the rate of Stokes and Kirchhoff, with %s acoustics",
  (acoustics) => {
    const wave = "1e-5 * sin(2 * pi * x)";
    const { kept } = run({
      mesh: unitBox([128]),
      physics: { viscosity: 0.003, conductivity: 0.0175 },
      initial: { rho: `1 + ${wave}`, u: wave, p: `1 / 1.4 + ${wave}` },
      boundaries: { default: "periodic" },
      scheme: { acoustics },
      time: { end: 2, maxStep: 0.004 },
    });
    expect(-Math.log(kept) / (2 * 4 * Math.PI ** 2 * ((4 / 3) * 0.003 + 0.4 * 0.005))).toBeCloseTo(1, 1);
  },
);

it("a channel of skewed triangles stretched 20:1 reaches Poiseuille's flow", () => {
  const description = {
    mesh: boxMesh({ min: [0, 0], max: [5, 1], cells: [4, 16], shape: "tri", jitter: 0.2 }),
    physics: { viscosity: 1, potential: "-8 * x" },
    initial: { rho: 1, p: 1e8 },
    boundaries: { default: "no-slip", xmin: "periodic" },
    exact: { u: ["4 * y * (1 - y)", 0] },
    time: { end: 20 },
  };
  expect(errorOf(description, "u")).toBeLessThan(3e-3);
});

it.each(BOTH)(
  "with every process and force, %s steps go on from a saved state with the same bits, on any threads",
  (acoustics) => {
    const description = {
      mesh: unitBox([24, 24], { shape: "tri", jitter: 0.2 }),
      physics: {
        viscosity: 3,
        conductivity: 10,
        friction: "5 * x",
        rotation: { omega: 1, centrifugal: false },
        background: { rho: "1 + sin(2 * pi * (x - t)) / 5", u: [1, 0], p: 100 },
      },
      initial: { u: ["1 + sin(pi * y) / 5", 0], tracers: { dye: "y" } },
      boundaries: { xmin: "periodic", default: { type: "no-slip", u: [1, 0], T: 100 } },
      scheme: { acoustics },
      time: { steps: 60 },
    };
    const steady = {
      ...description,
      physics: { ...description.physics, background: undefined },
      initial: { ...description.initial, rho: 1, p: 100 },
    };
    const changing = { ...description, physics: { ...description.physics, rotation: undefined } };
    for (const each of [steady, changing]) {
      const [whole, resumed] = [1, 2].map((threads) => createSimulation(each, { threads }));
      while (whole.steps < 50) whole.step({ exactPressure: true });
      resumed.restore(whole.save());
      for (const simulation of [whole, resumed]) simulation.advance().close();
      expect(largest(whole.fields().u)).toBeLessThan(2);
      expect(resumed.fields()).toEqual(whole.fields());
    }
  },
);

it.each([
  [{}, "no-slip", /no-slip has no meaning without physics.viscosity/],
  [{}, { type: "wall", T: 1 }, /default.T: it has no effect without physics.conductivity/],
  [{ viscosity: 1 }, { type: "no-slip", heatFlux: 1 }, /heatFlux: it has no effect without physics.conductivity/],
  [{ conductivity: 1 }, { type: "wall", T: 1, heatFlux: 1 }, /give T or heatFlux, not both/],
  [{ conductivity: 1 }, { type: "wall", T: -1 }, /T is -1 on the boundary "xmin", and must be positive/],
  [{ viscosity: -1 }, "wall", /physics.viscosity: it is -1 at x = /],
  [{ viscosity: "T - 2" }, "wall", /physics.viscosity: .*is -1/],
  [{ conductivity: 1, eos: "barotropic" }, "wall", /physics.conductivity: it needs a gas with a temperature/],
])("a mistake in diffusion is refused %#", (physics, wall, message) => {
  const description = {
    mesh: SHAPES.line,
    physics,
    initial: { rho: 1, p: 1 },
    boundaries: { default: wall },
    time: { end: 1 },
  };
  expect(() => createSimulation(description)).toThrow(message);
});
