import { writeFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { createSimulation } from "../../src/index.ts";
import { scratch } from "../case/support.ts";
import { largest, meanOver, run, unitBox } from "../support/flows.ts";

const layer = { rho: "exp(-y)", p: "exp(-y)" };
const well = (depth, width) => `${depth} * exp(-((x - 0.45)^2 + (y - 0.55)^2) / ${width}^2)`;

function notesOf(physics, more = {}) {
  const notes = [];
  const given = { mesh: unitBox([60, 60]), physics, initial: {}, time: { end: 1 }, ...more };
  createSimulation(given, { onNote: (note) => notes.push(note) });
  return notes.filter((note) => note.includes("background misses"));
}

describe("a small well that the background does not balance", () => {
  it.each([1e-3, 1e-8])("gets a warning with its place and the cure, at a depth of %d", (depth) => {
    const [warning] = notesOf({ potential: `y - ${well(depth, 0.03)}`, background: layer });
    expect(warning).toMatch(/at x = 0\.4\d*, y = 0\.5.*physics\.background\.potential/);
  });

  it("gets none once the background says what it balances", () => {
    expect(notesOf({ potential: `y - ${well(1e-3, 0.03)}`, background: { ...layer, potential: "y" } })).toEqual([]);
  });

  it("is told from a table's interpolation error", () => {
    const file = scratch()("air.csv");
    const rows = Array.from({ length: 21 }, (_, i) => `${i / 20},${Math.exp(-i / 20).toPrecision(6)}`);
    writeFileSync(file, `y,q\n${rows.join("\n")}\n`);
    const [background, tables] = [{ rho: "air_q(y)", p: "air_q(y)" }, { air: { file } }];
    expect(notesOf({ potential: "y", background }, { tables })).toEqual([]);
    expect(notesOf({ potential: `y - ${well(3e-3, 0.03)}`, background }, { tables })).toHaveLength(1);
  });
});

it("a rotating frame's centrifugal term counts as balanced, and a potential that is not the background's is refused", () => {
  const spun = "exp((x^2 + y^2) / 2 - y)";
  const physics = (potential) => ({ potential: "y + x", rotation: 1, background: { rho: spun, p: spun, potential } });
  expect(notesOf(physics("y"))).toEqual([]);
  expect(() => notesOf(physics("x"))).toThrow(/not hydrostatic/);
});

describe("the rest of the potential acts as a force", () => {
  const potential = `y - ${well(0.1, 0.25)}`;
  const physics = { potential, background: { ...layer, potential: "y" } };
  const whole = `exp(-(${potential}))`;

  it.each([
    ["tet", [4, 8], { acoustics: "explicit" }],
    ["tri", [8, 16], { acoustics: "implicit" }],
    ["tri", [8, 16], { order: 3 }],
    ["quad", [4, 8], { method: "dg", order: 3 }],
  ])("gas in the equilibrium of the whole potential stays there on %s cells, %j, with %j", (shape, sizes, scheme) => {
    const [coarse, fine] = sizes.map((n) => {
      const mesh = unitBox(shape === "tet" ? [n, n, n] : [n, n], { shape, jitter: 0.2 });
      const { simulation, fields, initial, final } = run({
        mesh,
        physics,
        initial: { rho: whole, p: whole },
        scheme,
        time: { end: 0.3, maxStep: 0.2 / n },
      });
      expect(Math.abs(final.energy / initial.energy - 1)).toBeLessThan(1e-13);
      return meanOver(simulation.mesh, (i) => Math.hypot(...fields.u.subarray(3 * i, 3 * i + 3)));
    });
    // Unopposed, the well would give a mean speed of about 0.03.
    expect(fine).toBeLessThan(1e-3);
    expect(fine).toBeLessThan(coarse / 3);
  });

  it.each([2, 20])("a stream of speed %d over a well is the same with a moving background as without", (speed) => {
    const stream = { rho: 1, u: [speed, 0], p: 1 };
    const [held, plain] = [{ ...stream, potential: 0 }, undefined].map(
      (background) =>
        run({
          mesh: unitBox([32, 32], { shape: "tri", jitter: 0.2 }),
          physics: { potential: `-${well(speed ** 2 / 40, 0.15)}`, background },
          initial: stream,
          boundaries: { default: "periodic" },
          time: { end: 0.4 / speed },
        }).fields,
    );
    for (const name of ["rho", "p"]) {
      expect(largest(held[name].map((value, i) => value - plain[name][i]))).toBeLessThan(
        0.05 * largest(plain[name].map((value) => value - 1)),
      );
    }
  });
});
