import { describe, expect, it } from "vitest";
import { boxMesh } from "../../src/index.ts";
import { parseMsh } from "../../src/mesh/msh/parse.ts";
import { BOTH, largest, run, SHAPES, simplices, unitBox } from "../support/flows.ts";
import { gmshFile } from "../support/meshes.ts";
import { hasGmsh } from "../support/optional.ts";

describe.each(Object.entries(SHAPES))("on %s cells", (_, mesh) => {
  it.each(BOTH)("noise in a gas at rest does not grow in many %s steps", (acoustics) => {
    const noise = (k) => `1e-8 * sin(${1234.5 * k} * x * y + ${777 * k} * x + ${999 * k} * y^2 + 3333 * z)`;
    const { kept } = run({
      mesh,
      initial: { rho: 1, u: [1, 2, 3].slice(0, mesh.dimension).map(noise), p: 1 },
      scheme: { acoustics, limiter: "none" },
      time: acoustics === "explicit" ? { steps: 5000 } : { steps: 500, maxStep: 0.5 },
    });
    expect(kept).toBeLessThan(1);
  });
});

it.skipIf(!hasGmsh()).each(BOTH)(
  "gas that enters through extrapolated sides stays uniform with %s acoustics",
  (acoustics) => {
    for (const mesh of [SHAPES.tri, simplices(0.17, [1, 1, 1])]) {
      const { fields } = run({
        mesh,
        initial: { rho: 1, u: [0.1, 0.03, 0], p: "1 / 1.4 + 1e-10 * exp(-30 * ((x - 0.5)^2 + (y - 0.5)^2))" },
        boundaries: { default: "extrapolate" },
        scheme: { acoustics },
        time: { steps: 2000 },
      });
      expect(largest(fields.u.map((u, i) => u - [0.1, 0.03, 0][i % 3]))).toBeLessThan(1e-10);
    }
  },
);

describe.each(BOTH)("an eddy stays calm with %s acoustics", (acoustics) => {
  function stir(mesh, height) {
    const { kept, fields, simulation } = run({
      mesh,
      initial: {
        rho: 1,
        u: [`sin(pi * x) * cos(pi * y / ${height})`, `-${height} * cos(pi * x) * sin(pi * y / ${height})`, 0],
        p: acoustics === "explicit" ? 10 : 1e6,
      },
      scheme: { acoustics, limiter: "none" },
      time: { steps: 400 },
    });
    expect(kept).toBeLessThan(1.02);
    expect(largest(fields.p.map((p) => p - fields.p[0]))).toBeLessThan(2);
    expect(simulation.tally).toMatchObject({ demotedCells: 0, retries: 0 });
    expect(simulation.tally.solverIterations / simulation.steps).toBeLessThan(15);
  }

  it.each([
    ["tri", 10, 0.2],
    ["tri", 100, 0],
    ["quad", 100, 0.2],
    ["tet", 10, 0.2],
    ["tet", 100, 0],
    ["hex", 100, 0.2],
    ["tri", 1000, 0.2],
    ["tet", 1000, 0.2],
    ["prism", 1000, 0.2],
    ["pyramid", 1000, 0.2],
  ])("on %s cells stretched %d:1 with jitter %d", (shape, aspect, jitter) => {
    const cells = ["tri", "quad"].includes(shape) ? [10, 10] : [5, 5, 5];
    const max = cells.map((_, axis) => (axis === 1 ? 1 / aspect : 1));
    stir(boxMesh({ min: cells.map(() => 0), max, cells, shape, jitter }), 1 / aspect);
  });

  it.skipIf(!hasGmsh())("among slivers", () => {
    stir(simplices(0.12, [1, 1, 1], "Mesh.Optimize = 0;"), 1);
  });
});

describe("noise on irregular flat cells does not grow in implicit steps", () => {
  function kept(mesh, aspect) {
    const noise = (k) => `1e-9 * sin(${1234.5 * k * aspect} * x * y + ${777 * k} * x + 3333 * z)`;
    const initial = { rho: 1, u: [1, 2, 3].slice(0, mesh.dimension).map(noise), p: 1e6 };
    return run({ mesh, initial, scheme: { acoustics: "implicit" }, time: { steps: 200, maxStep: 0.03 } }).kept;
  }

  function flattenedTetrahedra(aspect) {
    const script = 'SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 1, 1, 1}; MeshSize{:} = 0.24;';
    const flatten = (nodes) => nodes.replace(/^(\d+ \S+) (\S+)/gm, (_, start, y) => `${start} ${y / aspect}`);
    const text = `${gmshFile(script, 3, ["-format", "msh2"])}`.replace(/\$Nodes.*\$EndNodes/s, flatten);
    return parseMsh(Buffer.from(text)).mesh;
  }

  it.each(["tet", "prism", "pyramid", "hex"])("of 30:1 and 1000:1, on %s cells", (shape) => {
    for (const aspect of [30, 1000]) {
      expect(kept(unitBox([4, 4, 4], { max: [1, 1 / aspect, 1], shape, jitter: 0.2 }), aspect)).toBeLessThan(1);
    }
  });

  it.skipIf(!hasGmsh()).each([4, 10, 1000])("of %d:1, on Gmsh's tetrahedra", (aspect) => {
    const mesh = flattenedTetrahedra(aspect);
    expect(kept(mesh, aspect)).toBeLessThan(1);
  });
});

it("a drop 1000 times as dense as the gas round it falls freely", () => {
  const { simulation, final, initial } = run({
    mesh: boxMesh({ min: [0, 0], max: [1, 2], cells: [24, 48], shape: "tri", jitter: 0.2 }),
    physics: { potential: "y", background: { rho: "exp(-y / 1e6)", p: "1e6 * exp(-y / 1e6)" } },
    initial: { drho: "if(hypot(x - 0.5, y - 1.5) < 0.2, 999, 0)" },
    time: { end: 0.8 },
  });
  expect(-final.momentum[1] / (initial.mass - 2) / 0.8).toBeCloseTo(1, 1);
  expect(simulation.tally.explicitSteps).toBe(0);
  expect(simulation.tally.solverIterations / simulation.steps).toBeLessThan(6);
});
