import { describe, expect, it } from "vitest";
import { createSimulation } from "../../src/index.ts";
import { errorOf, orderBetween } from "../../verify/support/orders.ts";
import { BOTH, gresho, largest, run, SHAPES, unitBox } from "../support/flows.ts";

describe.each(BOTH)("with %s acoustics, a tracer", (acoustics) => {
  it.each(["tri", "tet"])("in a blast on %s is conserved, keeps its range, and stays uniform if it was", (shape) => {
    const { fields, initial, final } = run({
      mesh: SHAPES[shape],
      initial: { rho: "1 + 3 * (y > 0.5)", p: "1 + 20 * (x < 0.4)", tracers: { dye: "x + y < 0.9", all: 0.7 } },
      scheme: { acoustics },
      time: { end: 0.2 },
    });
    expect(final.others.dye / initial.others.dye).toBeCloseTo(1, 12);
    expect(largest(fields.dye.map((share) => share - 0.5))).toBeLessThan(0.5 + 1e-12);
    expect(fields.dye.some((share) => Math.abs(share - 0.5) < 0.2)).toBe(true);
    expect(largest(fields.all.map((share) => share - 0.7))).toBeLessThan(1e-14);
  });

  it("that comes through an inlet converges at second order", () => {
    const tracers = { dye: "sin(2 * (x + y) - 3 * t)" };
    const state = { rho: 1, u: [1, 0.5], p: 4 };
    const on = (mesh) => ({
      mesh,
      initial: { ...state, tracers },
      boundaries: { default: { type: "state", ...state, tracers } },
      exact: { tracers },
      scheme: { acoustics },
      time: { end: 0.5 },
    });
    const meshes = [12, 24].map((n) => unitBox([n, n], { shape: "tri", jitter: 0.2 }));
    expect(orderBetween(meshes, (mesh) => errorOf(on(mesh), "dye"))).toBeGreaterThan(1.8);
  });
});

it("an inlet that names no tracer washes it out", () => {
  const { fields } = run({
    mesh: unitBox([20]),
    initial: { rho: 1, u: 1, p: 1e4, tracers: { dye: 1 } },
    boundaries: { xmin: { type: "inflow", rho: 1, u: 1 }, xmax: { type: "outflow", p: 1e4 } },
    time: { end: 2 },
  });
  expect(largest(fields.dye)).toBeLessThan(1e-10);
});

it("tracers leave the flow as it was", () => {
  const { initial, define } = gresho(0.01);
  const [plain, dyed] = [{}, { tracers: { dye: "x" } }].map((more) =>
    run({ mesh: SHAPES.tri, define, initial: { ...initial, ...more }, time: { steps: 10 } }),
  );
  expect(dyed.fields.u).toEqual(plain.fields.u);
});

it.each([
  [{ rho: 1 }, {}, /initial.tracers.rho: the name "rho" is taken/],
  [{ "a<b": 1 }, {}, /must be letters, digits and _/],
  [{ dye: "log(x - 2)" }, {}, /initial.tracers.dye: it is NaN at x = /],
  [{ dye: 1 }, { dey: 1 }, /tracers.dey: unknown tracer "dey"/],
  [undefined, { dye: 1 }, /no effect without initial.tracers/],
])("a mistake in tracers is refused %#", (tracers, entering, message) => {
  const boundaries = { default: { type: "extrapolate", tracers: entering } };
  const description = { mesh: SHAPES.line, initial: { rho: 1, p: 1, tracers }, boundaries, time: { end: 1 } };
  expect(() => createSimulation(description)).toThrow(message);
});
