import { readdirSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { boxMesh, readMesh } from "../../src/index.ts";
import { BOTH, largest, meanOver, run, simplices, unitBox, velocityError } from "../support/flows.ts";
import { gmshMesh } from "../support/meshes.ts";
import { hasGmsh, hasSharedFiles, sharedFile } from "../support/optional.ts";

const polygon = (points, size) => `
  ${points.map(([x, y], i) => `Point(${i + 1}) = {${x}, ${y}, 0, ${size}};`).join(" ")}
  ${points.map((_, i) => `Line(${i + 1}) = {${i + 1}, ${((i + 1) % points.length) + 1}};`).join(" ")}
  Curve Loop(1) = {1:${points.length}}; Plane Surface(1) = {1};`;

describe.each(BOTH)("with %s acoustics", (acoustics) => {
  it.skipIf(!hasSharedFiles())("a uniform flow stays uniform on every public mesh", () => {
    for (const name of readdirSync(sharedFile("meshes")).filter((file) => file.endsWith(".msh"))) {
      const { mesh } = readMesh(sharedFile(`meshes/${name}`));
      const initial = { rho: 1.3, u: [0.3, -0.2, 0.1].slice(0, mesh.dimension), p: 2 };
      const { fields } = run({
        mesh,
        initial,
        boundaries: { default: { type: "state", ...initial } },
        scheme: { acoustics },
        time: { steps: 20 },
      });
      expect(largest(fields.rho.map((rho) => rho - 1.3)), name).toBeLessThan(1e-12);
      expect(largest(fields.u.map((u, i) => u - (initial.u[i % 3] ?? 0))), name).toBeLessThan(1e-12);
    }
  });

  it("a vortex crosses periodic sides with no trace", () => {
    const carriedFrom = (centre) =>
      run({
        mesh: unitBox([24, 24], { shape: "tri" }),
        define: { X: `sin(pi * (x - ${centre}))`, Y: `sin(pi * (y - ${centre}))`, E: "exp(-12 * (X^2 + Y^2))" },
        initial: {
          rho: "1 + E / 2",
          u: [`1 - 2 * E * sin(2 * pi * (y - ${centre}))`, `0.5 + 2 * E * sin(2 * pi * (x - ${centre}))`],
          p: "30 - E / 2",
        },
        boundaries: { xmin: "periodic", ymin: "periodic" },
        scheme: { acoustics },
        time: { end: 0.25 },
      });
    const [inside, across] = [carriedFrom(0.375), carriedFrom(0.875)];
    const sorted = ({ fields }) => fields.rho.toSorted();
    // The implicit solver's hierarchy, and so its residual, depends on the numbering.
    expect(largest(sorted(across).map((rho, i) => rho - sorted(inside)[i]))).toBeLessThan(
      acoustics === "explicit" ? 1e-7 : 1e-4,
    );
    expect(across.final.mass / across.initial.mass - 1).toBeCloseTo(0, 13);
    expect(across.final.momentum[0] / across.initial.momentum[0] - 1).toBeCloseTo(0, 12);
  });

  it.skipIf(!hasGmsh())("a swirl passes through sides that are periodic by rotation, at second order", () => {
    const [coarse, fine] = [12, 24].map((n) => {
      const mesh = gmshMesh(
        `Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {2, 0, 0};
        Point(4) = {1, Sqrt(3), 0}; Point(5) = {0.5, Sqrt(3) / 2, 0};
        Line(1) = {2, 3}; Circle(2) = {3, 1, 4}; Line(3) = {4, 5}; Circle(4) = {5, 1, 2};
        Curve Loop(1) = {1:4}; Plane Surface(1) = {1}; Transfinite Curve{1:4} = ${n + 1}; Transfinite Surface{1};`,
        2,
      );
      const result = run({
        mesh,
        define: { r2: "x^2 + y^2", T: "1 - 0.2 / (14 * r2)" },
        initial: { rho: "T^2.5", u: ["-y / r2", "x / r2"], p: "10 * T^3.5" },
        boundaries: { curve_1: { type: "periodic", with: "curve_3" }, default: "wall" },
        scheme: { acoustics },
        time: { end: 1 },
      });
      expect(result.final.mass / result.initial.mass - 1).toBeCloseTo(0, 12);
      return velocityError(result, (x, y) => [-y / (x * x + y * y), x / (x * x + y * y)]);
    });
    expect(Math.log2(coarse / fine)).toBeGreaterThan(1.8);
  });

  it.skipIf(!hasGmsh()).each([0, 0.5])("a pulse leaves through a far field, in a flow at Mach %d", (mach) => {
    const pulse = "1e-3 * exp(-200 * (x - 0.5)^2)";
    const { fields } = run({
      mesh: simplices(0.0125, [1, 0.05]),
      initial: { rho: `1.4 + ${pulse}`, u: [mach, 0], p: `1 + ${pulse}` },
      boundaries: {
        ends: { type: "farfield", where: "abs(x - 0.5) > 0.5 - 1e-9", rho: 1.4, u: [mach, 0], p: 1 },
        default: "wall",
      },
      scheme: { acoustics },
      time: { end: mach ? 1.4 : 0.85, maxStep: 0.005 },
    });
    expect(largest(fields.p.map((p) => p - 1)) / 5e-4).toBeLessThan(0.025);
  });

  it("a wave driven by an inflow meets an outflow at second order", () => {
    // Sound running right in a uniform flow, with both ends given its own values.
    const wave = "1e-5 * sin(4 * (x - 1.25 * t))";
    const exact = { rho: `1 + ${wave}`, u: [`0.25 + ${wave}`], p: `1 / 1.4 + ${wave}` };
    const [coarse, fine] = [50, 100].map((n) => {
      const { simulation, fields } = run({
        mesh: unitBox([n], { jitter: 0.2 }),
        initial: exact,
        boundaries: { xmin: { type: "inflow", u: exact.u, rho: exact.rho }, xmax: { type: "outflow", p: exact.p } },
        scheme: { acoustics },
        time: { end: 1, maxStep: 0.5 / n },
      });
      return meanOver(simulation.mesh, (i, x) => Math.abs(fields.p[i] - 1 / 1.4 - 1e-5 * Math.sin(4 * (x - 1.25))));
    });
    expect(Math.log2(coarse / fine)).toBeGreaterThan(1.8);
  });

  it.skipIf(!hasGmsh())("a choked nozzle passes the mass flow of theory", () => {
    const contour = Array.from({ length: 61 }, (_, i) => 1.5 - i / 20).map((x) => [
      x,
      0.5 - 0.25 * Math.exp(-2 * x * x),
    ]);
    const { simulation } = run({
      mesh: gmshMesh(polygon([[-1.5, 0], [1.5, 0], ...contour], 0.06), 2),
      initial: { rho: 1, p: 1 },
      boundaries: {
        inlet: { type: "inflow", where: "x < -1.4999", totalPressure: 1, totalTemperature: 1 },
        outlet: { type: "outflow", where: "x > 1.4999", p: 0.1 },
        default: "wall",
      },
      scheme: { acoustics },
      time: { end: 20 },
    });
    const theory = 0.25 * Math.sqrt(1.4) * (2 / 2.4) ** 3;
    expect(Math.abs(simulation.load("outlet").massFlow / theory - 1)).toBeLessThan(2e-3);
    expect(Math.abs(simulation.load("inlet").massFlow / theory + 1)).toBeLessThan(2e-3);
  });

  it.skipIf(!hasGmsh())("a 15° wedge at Mach 2 makes a shock at 45.34°, and feels 2.195 times the pressure", () => {
    const [stream, rise] = [{ rho: 1.4, u: [2, 0], p: 1 }, Math.tan(Math.PI / 12)];
    const { simulation, fields } = run({
      mesh: gmshMesh(
        polygon(
          [
            [-0.2, 0],
            [0, 0],
            [1, rise],
            [1, 1.2],
            [-0.2, 1.2],
          ],
          0.03,
        ),
        2,
      ),
      initial: stream,
      boundaries: {
        curve_1: "wall",
        curve_2: "wall",
        curve_3: { type: "outflow", p: 1 },
        default: { type: "farfield", ...stream },
      },
      scheme: { acoustics },
      time: { end: 2 },
    });
    const angle = meanOver(simulation.mesh, (i, x, y) =>
      x > 0.4 && Math.abs(fields.p[i] - 1.6) < 0.35 ? Math.atan2(y, x) : undefined,
    );
    expect(Math.abs((angle * 180) / Math.PI - 45.34)).toBeLessThan(1);
    expect(simulation.load("curve_2").force[0] / rise).toBeCloseTo(2.195, 1);
  });
});

it.skipIf(!hasGmsh()).each([
  ["triangles", 0.066, 0],
  ["quadrilaterals", 0.045, 1],
])("the flow round a cylinder at Mach 0.001 is potential flow, on 10,000 %s", (_, growth, recombine) => {
  const stream = { rho: 1, u: [1, 0], p: 1e6 / 1.4 };
  const result = run({
    mesh: gmshMesh(
      `SetFactory("OpenCASCADE"); Disk(1) = {0, 0, 0, 20}; Disk(2) = {0, 0, 0, 1};
      BooleanDifference(3) = {Surface{1}; Delete;}{Surface{2}; Delete;};
      Field[1] = MathEval; Field[1].F = "${growth} * Sqrt(x * x + y * y)"; Background Field = 1;
      Mesh.MeshSizeExtendFromBoundary = 0; Mesh.RecombineAll = ${recombine};`,
      2,
    ),
    initial: stream,
    boundaries: { far: { type: "farfield", where: "hypot(x, y) > 5", ...stream }, default: "wall" },
    time: { end: 6 },
  });
  const potentialFlow = (x, y, _z, r2 = x * x + y * y) =>
    r2 < 4 ? [1 - (x * x - y * y) / r2 ** 2, (-2 * x * y) / r2 ** 2] : undefined;
  expect(velocityError(result, potentialFlow)).toBeLessThan(0.02);
});

it("an inflow that starts late and gently is not stepped over", () => {
  const { fields, simulation } = run({
    mesh: boxMesh({ min: [0], max: [1], cells: [100] }),
    initial: { rho: 1, p: 1e6 },
    boundaries: { xmin: { type: "inflow", u: ["exp(-100 * (t - 5)^2)"], rho: 2 }, xmax: { type: "outflow", p: 1e6 } },
    time: { end: 10 },
  });
  expect(meanOver(simulation.mesh, (i) => fields.rho[i] - 1) / Math.sqrt(Math.PI / 100)).toBeCloseTo(1, 1);
});
