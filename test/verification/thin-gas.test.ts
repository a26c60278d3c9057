import { describe, expect, it } from "vitest";
import { boxMesh, createSimulation } from "../../src/index.ts";
import { largest, run, unitBox } from "../support/flows.ts";
import {
  coldShear,
  expansion,
  noh,
  periodOf,
  planeShock,
  postShockDensities,
  ringingStar,
} from "../support/thin-gas.ts";

const expectConserved = ({ initial, final }) => {
  expect(final.mass / initial.mass - 1).toBeCloseTo(0, 12);
  expect(final.energy / initial.energy - 1).toBeCloseTo(0, 12);
};

describe("cold gas", () => {
  const shear = coldShear(unitBox([16, 16], { shape: "tri", jitter: 0.2 }), 0.3);

  it("keeps its pressure in a shear at Mach 1e4, and the total energy too", () => {
    const result = run(shear);
    expect(largest(result.fields.p.map((p) => p / 1e-8 - 1))).toBeLessThan(0.1);
    expectConserved(result);
  });

  it("is heated without the dual-energy method", () => {
    expect(largest(run({ ...shear, scheme: { dualEnergy: false } }).fields.p)).toBeGreaterThan(1e-6);
  });

  it("says so once, and restarts with the same bits on two threads", () => {
    const notes = [];
    const first = createSimulation(shear, { threads: 1, onNote: (note) => notes.push(note) }).advance(0.05);
    const second = createSimulation(shear, { threads: 2 });
    second.restore(first.save());
    const [a, b] = [first, second].map((each) => [each.advance(0.1).fields(), each.totals(), each.tally]);
    second.close();
    expect(b).toEqual(a);
    expect(notes.filter((note) => /pressure from its entropy/.test(note))).toHaveLength(1);
  });

  it("meets the jump conditions in a collision that moves at 30 times its speed", () => {
    const { fields } = run({
      mesh: unitBox([200]),
      physics: { eos: { gamma: 5 / 3 } },
      initial: { rho: 1, u: ["30 - sign(x - 0.5)"], p: 1e-6 },
      boundaries: { xmin: "periodic" },
      time: { end: 0.2 },
    });
    const shocked = fields.p.filter((p) => p > 2 / 3).sort();
    expect(shocked[shocked.length >> 1] / (4 / 3)).toBeCloseTo(1, 1);
    // Each shock moves at 1/3.
    expect(shocked.length / 200 / (0.4 / 3)).toBeCloseTo(1, 1);
  });
});

it("gas that expands into a vacuum stays below its escape speed", () => {
  const result = run(expansion(unitBox([400])));
  expect(largest(result.fields.u)).toBeLessThan(3.9);
  expect(largest(result.fields.u)).toBeGreaterThan(3);
  expectConserved(result);
});

describe("a star in a near vacuum", () => {
  const mesh = boxMesh({ min: [0, 0], max: [1.25, 1.25], cells: [14, 14], shape: "tri", jitter: 0.2 });

  it.each([
    [1, 1e-6],
    [1.5, 1e-10],
  ])("of index %s rings at its own period in an atmosphere of %s, at an even step", (index, floor) => {
    const { ratio, slowing, ...result } = periodOf(mesh, index, floor);
    expect(Math.abs(ratio - 1)).toBeLessThan(0.02);
    expect(slowing).toBeLessThan(1.1);
    expectConserved(result);
  });

  it("stays exactly at rest", () => {
    expect(largest(run({ ...ringingStar(1, 1e-10, 0), mesh, time: { steps: 10 } }).fields.u)).toBe(0);
  });
});

describe("a strong shock", () => {
  it("leaves an even density on triangles in Noh's problem", () => {
    const densities = postShockDensities(run(noh(unitBox([20, 20], { shape: "tri" }))));
    expect(Math.max(...densities) - Math.min(...densities)).toBeLessThan(1);
  });

  it.each([{ flux: "hllc" }, { flux: "roe" }, { flux: "roe", order: 3 }, { flux: "hllc", method: "dg" }])(
    "stays plane with %o",
    (scheme) => {
      expect(largest(run({ ...planeShock(60), scheme }).fields.u.filter((_, i) => i % 3 === 1))).toBeLessThan(1e-4);
    },
  );

  it("leaves a shear layer elsewhere as sharp as it was", () => {
    const { fields, simulation } = run({
      mesh: unitBox([40, 4]),
      initial: { rho: "if(y < 0.5, 1, 3)", u: ["if(y < 0.5, 0.1, -0.1)", 0], p: "if(x < 0.1, 100, 1)" },
      boundaries: { xmax: "extrapolate", default: "wall" },
      scheme: { flux: "hllc" },
      time: { end: 0.02 },
    });
    const ahead = fields.rho.filter((_, i) => simulation.mesh.cells.centroid[3 * i] > 0.7);
    expect(largest(ahead.map((rho) => (rho - 1) * (rho - 3)))).toBeLessThan(1e-12);
  });
});
