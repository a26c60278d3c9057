import { describe, expect, it } from "vitest";
import {
  gresho,
  greshoPressure,
  greshoVelocity,
  meanOver,
  run,
  simplices,
  unitBox,
  velocityError,
} from "../support/flows.ts";
import { hasGmsh } from "../support/optional.ts";

describe("the Gresho vortex", () => {
  const turn = (mesh, mach, acoustics, end) =>
    run({ mesh, ...gresho(mach), scheme: { acoustics, limiter: "none" }, time: { end } });

  it("keeps its energy on 64² squares, at the same cost from Mach 0.1 to 1e-8", () => {
    const runs = [0.1, 1e-2, 1e-4, 1e-6, 1e-8].map((mach) => turn(unitBox([64, 64]), mach, "implicit", 1));
    for (const { kept, simulation } of runs) {
      expect(kept).toBeGreaterThan(0.99);
      expect(Math.abs(kept - runs[0].kept)).toBeLessThan(5e-4);
      expect(simulation.steps).toBeLessThan(150);
      expect(simulation.tally.solverIterations / simulation.steps).toBeLessThan(5);
    }
    const { simulation, fields } = runs[2];
    const error = (i, x, y) => fields.p[i] - fields.p[0] - greshoPressure(x, y);
    const level = meanOver(simulation.mesh, error);
    expect(meanOver(simulation.mesh, (...cell) => Math.abs(error(...cell) - level))).toBeLessThan(2e-3);
  });

  it.skipIf(!hasGmsh()).each([
    ["implicit", 1e-3, 1],
    ["explicit", 0.3, 0.5],
  ])("survives in a slab of tetrahedra, %s at Mach %d", (acoustics, mach, end) => {
    const result = turn(simplices(0.07, [1, 1, 0.21]), mach, acoustics, end);
    expect(result.kept).toBeGreaterThan(0.88);
    expect(result.kept).toBeLessThan(1);
    expect(velocityError(result, greshoVelocity)).toBeLessThan(0.04);
  });

  it("is as accurate with explicit steps at Mach 0.003 as at 0.1", () => {
    const mesh = unitBox([24, 24], { jitter: 0.2 });
    const [fast, slow] = [0.1, 0.003].map((mach) => velocityError(turn(mesh, mach, "explicit", 0.2), greshoVelocity));
    expect(slow).toBeLessThan(1.2 * fast);
  });
});

it("the vortex in a box takes no more steps than in Chalons, Girardin and Kokh (2016)", () => {
  const { simulation, kept } = run({
    mesh: unitBox([50, 50]),
    initial: {
      rho: "1 - tanh(y - 0.5) / 2",
      u: ["2 * sin(pi * x)^2 * sin(pi * y) * cos(pi * y)", "-2 * sin(pi * x) * cos(pi * x) * sin(pi * y)^2"],
      p: 1000,
    },
    scheme: { acoustics: "implicit", order: 1 },
    time: { end: 0.125 },
  });
  expect(simulation.steps).toBeLessThanOrEqual(56);
  // Without the low-Mach correction a third would be left.
  expect(kept).toBeGreaterThan(0.9);
});

it("auto takes long steps through a slow state whose pressure holds up its own weight", () => {
  const { simulation } = run({
    mesh: unitBox([32]),
    physics: { potential: "1e8 * x", background: { rho: "exp(-x)", p: "1e8 * exp(-x)" } },
    initial: { drho: "1e-8 * (1 + 0.2 * sin(pi * x))", dp: "4.5 - x + 0.2 * cos(pi * x) / pi" },
    time: { end: 0.1 },
  });
  expect(simulation.tally.explicitSteps).toBe(0);
});
