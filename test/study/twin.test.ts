import { existsSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { cartesianTwin, compareWithCartesian, loadCase, readComparison } from "../../src/index.ts";
import { measurePatch, requirePatch } from "../../src/mesh/patches.ts";
import { example, scratch } from "../case/support.ts";
import { checkMesh, patchSizes, shippedMesh, sum } from "../support/meshes.ts";
import { hasGmsh } from "../support/optional.ts";

const compareExample = (name, changes = []) =>
  compareWithCartesian(loadCase(example(name), changes), { out: scratch()("out") });

const PULSE = {
  mesh: { box: { min: [0, 0], max: [2, 1], cells: [14, 7], shape: "tri" } },
  initial: { rho: 1, p: "1 + 0.1 * exp(-8 * (x - 1)^2)" },
  time: { end: 0.1 },
};

describe("the twin", () => {
  it("of a curved domain is a staircase, whose faces take the nearest boundary", () => {
    const mesh = checkMesh(cartesianTwin(loadCase(example("scattering.yaml"))).twin.case.mesh);
    expect(mesh.cells.count / 3652).toBeCloseTo(1, 1);
    expect(sum(mesh.cells.volume) / (16 - Math.PI / 4)).toBeCloseTo(1, 2);
    const length = (name) => measurePatch(mesh, requirePatch(mesh, name)).measure;
    expect(length("sides")).toBeCloseTo(16, 10);
    // A staircase round a circle is as long as the square round it.
    expect(length("cylinder") / 4).toBeCloseTo(1, 1);
  });

  it("keeps periodic sides, and boundaries picked by position", () => {
    const boundaries = {
      xmin: "periodic",
      default: "wall",
      vent: { type: "outflow", p: 1, where: "y > 0.99 and x < 1" },
    };
    const { twin } = cartesianTwin({ ...PULSE, boundaries });
    expect(patchSizes(twin.case.mesh)).toEqual({ xmin: 10, xmax: 10, ymin: 20, ymax: 10, vent: 10 });
    expect(twin.case.boundaries).toMatchObject({ xmax: { type: "periodic", with: "xmin" }, ymax: { type: "wall" } });
    expect(twin.case.boundaries.vent).toEqual({ type: "outflow", p: 1 });
  });

  it("of a Cartesian mesh is that mesh, and says so", async () => {
    const mesh = { box: { ...PULSE.mesh.box, cells: [14, 3], shape: "quad" } };
    const { fields, notes } = await compareWithCartesian({ ...PULSE, mesh }, { out: scratch()("out") });
    expect(fields.p.max).toBeLessThan(1e-12);
    expect(notes[0]).toMatch(/Cartesian already/);
  });

  it("ends when a case that counts steps does, and is saved with it", async () => {
    const out = scratch()("out");
    const { runs, frames } = await compareWithCartesian(
      { ...PULSE, time: { steps: 9 }, output: { every: 0.02 } },
      { out },
    );
    expect(runs.b.time).toBe(runs.a.time);
    const { a, b, difference } = readComparison(out);
    for (const { times } of [a, b, difference]) expect(times).toEqual(frames.map(({ time }) => time));
    expect(difference.mesh).toBe(a.mesh);
    expect([a.name, b.name, frames.at(-1).time]).toEqual(["case", "case (Cartesian)", runs.a.time]);
  });

  it("is not begun if a field is misspelt", async () => {
    const out = scratch()("out");
    await expect(compareWithCartesian(PULSE, { out, fields: ["rh"] })).rejects.toThrow(/Did you mean "rho"/);
    expect(existsSync(out)).toBe(false);
  });
});

describe("the examples", () => {
  it.skipIf(!hasGmsh())(
    "a pulse scattered by a cylinder is 2.5 times nearer its twin on cells 4 times smaller",
    async () => {
      const at = (size) =>
        compareExample("scattering.yaml", [`mesh.file=${shippedMesh("cylinder-in-box.geo")}`, `mesh.size=${size}`]);
      const [coarse, fine] = [await at(0.16), await at(0.04)];
      for (const name of ["rho", "u", "p"]) expect(coarse.fields[name].l1 / fine.fields[name].l1).toBeGreaterThan(2.5);
    },
  );

  it("the Rayleigh-Taylor plume grows alike on triangles and squares", async () => {
    const { runs, fields } = await compareExample("rayleigh-taylor.yaml");
    const [a, b] = [runs.a.totals, runs.b.totals];
    expect(a.final.kinetic / a.initial.kinetic).toBeGreaterThan(50);
    expect(Math.abs(a.final.kinetic / b.final.kinetic - 1)).toBeLessThan(0.1);
    expect(fields.rho.relative).toBeLessThan(0.01);
  });

  it("the pulse in a star is alike on tetrahedra and cubes", async () => {
    const { a, b, fields, runs } = await compareExample("star.yaml");
    expect(Math.min(a.coverage, b.coverage)).toBeGreaterThan(0.98);
    expect(fields.dp.relative).toBeLessThan(0.2);
    // Anything but the pulse that stirred the staircase would show here.
    expect(runs.b.totals.final.kinetic).toBeLessThan(1e-14);
  });
});
