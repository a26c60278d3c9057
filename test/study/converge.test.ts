import { describe, expect, it } from "vitest";
import { converge, convergencePlot } from "../../src/index.ts";
import { writeMshFile } from "../../src/mesh/msh/file.ts";
import { scratch } from "../case/support.ts";
import { hasGmsh } from "../support/optional.ts";
import { unitBox } from "../support/results.ts";

const SOUND = "1e-6 * cos(pi * x) * cos(pi * t)";
/** A standing wave between walls, with sound at speed 1. */
const WAVE = {
  mesh: { box: { min: [0], max: [1], cells: [16] } },
  initial: { rho: `1.4 + ${SOUND}`, p: `1 + ${SOUND}` },
  scheme: { acoustics: "explicit", limiter: "none" },
  time: { end: 0.3 },
  exact: { p: `1 + ${SOUND}` },
};
const SQUARE = 'SetFactory("OpenCASCADE"); Rectangle(1) = {0, 0, 0, 1, 1}; Mesh.MeshSizeMax = 0.125;\n';

describe("convergence", () => {
  it.each([1, 2])("finds order %i on a box, against the exact solution and without it", async (order) => {
    const wave = { ...WAVE, scheme: { ...WAVE.scheme, order } };
    for (const [against, source] of Object.entries({ exact: wave, self: { ...wave, exact: undefined } })) {
      const found = await converge(source, { levels: 4 });
      expect([found.against, ...found.levels.map(({ cells }) => cells)]).toEqual([against, 16, 32, 64, 128]);
      expect(Math.abs(found.orders.p.l1 - order)).toBeLessThan(0.2);
    }
  });

  it("splits a plain mesh, and keeps its periodic and picked boundaries", async () => {
    const file = scratch()("square.msh");
    writeMshFile(file, unitBox("quad", 8));
    const boundaries = { ymin: "periodic", default: "wall", left: { type: "symmetry", where: "x < 1e-9" } };
    const { levels, orders } = await converge({ ...WAVE, mesh: { file }, boundaries });
    expect(levels.map(({ cells }) => cells)).toEqual([64, 256, 1024]);
    expect(orders.p.l1).toBeGreaterThan(1.8);
  });

  it.skipIf(!hasGmsh())("meshes CAD again at half the size", async () => {
    const file = scratch({ "square.geo": SQUARE })("square.geo");
    const { levels, orders } = await converge({ ...WAVE, mesh: { file } }, { levels: 4 });
    for (const level of [1, 2, 3]) expect(Math.abs(levels[level - 1].size / levels[level].size - 2)).toBeLessThan(0.25);
    expect(orders.p.l1).toBeGreaterThan(1.8);
  });

  it("refuses what can give no order, before any run", async () => {
    await expect(converge(WAVE, { levels: 2, self: true })).rejects.toThrow(/at least 3 levels, not 2/);
    await expect(converge({ ...WAVE, time: { steps: 5 } })).rejects.toThrow(/time.steps would end each level/);
    await expect(converge(WAVE, { levels: 40 })).rejects.toThrow(/at level 40, .* cells are too many: .* fewer levels/);
  });

  it("is plotted with a dot for each error, and names as text", async () => {
    const found = await converge({ ...WAVE, initial: { rho: 1, p: 1 }, exact: { rho: 1, p: "1 + x^2" } });
    const svg = convergencePlot({ ...found, name: "<script>" });
    expect(svg).not.toMatch(/<script|NaN|Infinity/);
    expect(svg).toContain("rho: no error");
    expect(svg.match(/<circle/g)).toHaveLength(3 + 2);
  });
});
