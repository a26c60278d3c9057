import { describe, expect, it } from "vitest";
import { createSimulation } from "../../src/index.ts";
import { BOTH, largest, run, unitBox } from "../support/flows.ts";

describe("a reservoir feeds a Mach 2 stream", () => {
  const speed = 2 * Math.sqrt(1.4);
  const duct = (keys, rest = {}) => ({
    mesh: unitBox([40]),
    initial: { rho: 1, p: 1, u: [speed] },
    boundaries: {
      xmin: { type: "inflow", totalPressure: 1.8 ** 3.5, totalTemperature: 1.8, ...keys },
      xmax: { type: "outflow", p: 1 },
    },
    time: { end: 1 },
    ...rest,
  });
  const notesOf = (description) => {
    const notes = [];
    createSimulation(description, { onNote: (note) => notes.push(note) }).advance();
    return notes;
  };

  it.each([{ mach: 2 }, { p: 1 }])("to round-off, given %o", (keys) => {
    for (const acoustics of BOTH) {
      const { fields } = run(duct(keys, { scheme: { acoustics } }));
      expect(largest(fields.rho.map((rho) => rho - 1))).toBeLessThan(1e-12);
    }
    expect(notesOf(duct(keys))).toEqual([]);
  });

  it("into gas at rest", () => {
    const { simulation } = run(duct({ mach: 2 }, { initial: { rho: 0.1, p: 0.1 }, time: { end: 3 } }));
    expect(-simulation.load("xmin").massFlow / speed).toBeCloseTo(1, 6);
  });

  it("and warns without either key", () => {
    expect(notesOf(duct({}))).toEqual([expect.stringMatching(/"xmin".*give mach or p/)]);
  });

  it("and refuses both", () => {
    expect(() => run(duct({ mach: 2, p: 1 }))).toThrow(/mach or p, not both/);
  });
});

it("a subsonic static pressure leaves a reservoir's flow to the outlet", () => {
  const { fields } = run({
    mesh: unitBox([20]),
    initial: { rho: 1, p: 1, u: [0.5 * Math.sqrt(1.4)] },
    boundaries: {
      xmin: { type: "inflow", totalPressure: 1.05 ** 3.5, totalTemperature: 1.05, p: 1.1 },
      xmax: { type: "outflow", p: 1 },
    },
    time: { end: 1 },
  });
  expect(largest(fields.p.map((p) => p - 1))).toBeLessThan(1e-12);
});

it.each(["outflow", "extrapolate"])("backflow through %s does not stir a neutral atmosphere", (type) => {
  const { fields } = run({
    mesh: unitBox([3, 3, 3], { shape: "tet", jitter: 0.2 }),
    physics: { potential: "y", background: { rho: "(1 - y / 3.5)^2.5", p: "(1 - y / 3.5)^3.5" } },
    // The nudge stops short of the boundary, which would take it for part of the atmosphere outside.
    initial: { u: [0, "1e-6 * max(0, 1 - ((x - 0.45)^2 + (y - 0.5)^2 + (z - 0.55)^2) / 0.08)", 0] },
    boundaries: { default: type },
    scheme: { acoustics: "implicit" },
    time: { steps: 2000 },
  });
  expect(largest(fields.u)).toBeLessThan(1e-6);
});
