import { existsSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { createSimulation, loadCase, readResult, runCase } from "../../src/index.ts";
import { boundaryCorners } from "../../src/mesh/addressing.ts";
import { buildMesh } from "../../src/mesh/build/build.ts";
import { ElementList } from "../../src/mesh/build/draft.ts";
import { cellCorners, FACE_SHAPES, SHAPE_OF_TYPE } from "../../src/mesh/shapes.ts";
import { openSource } from "../../src/picture/open/open.ts";
import { example, scratch } from "../case/support.ts";
import { errorsOf, periodic, travellingWave } from "../support/dg.ts";
import { largest, meanOver, run, unitBox } from "../support/flows.ts";

const dg = (order, more = {}) => ({ method: "dg", order, ...more });

/** The same cells, with their points moved by `move` and their corners listed as `turn` says. */
function rebuilt(mesh, { move = (point) => point, turn = (corners) => corners }) {
  const [cells, boundary] = [new ElementList(), new ElementList()];
  mesh.corners.cellType.forEach((type, c) => {
    cells.add(SHAPE_OF_TYPE[type], turn([...cellCorners(mesh.corners, c)], c));
  });
  mesh.patches.forEach(({ start, count }, label) => {
    for (let face = start; face < start + count; face++) {
      const corners = boundaryCorners(mesh, face, 1);
      boundary.add(FACE_SHAPES[corners.length - 1], corners, label);
    }
  });
  const points = mesh.corners.points.slice();
  for (let i = 0; i < points.length; i += 3) points.set(move([...points.subarray(i, i + 3)]), i);
  return buildMesh({ points, cells, boundary, labels: mesh.patches.map(({ name }) => ({ name })) }).mesh;
}

test.each([2, 3])("order %i conserves on warped hexahedra, and does not mind how they are turned", (order) => {
  const turns = [
    [1, 2, 3, 0, 5, 6, 7, 4],
    [3, 2, 6, 7, 0, 1, 5, 4],
  ];
  const turn = (corners, cell) =>
    Array.from({ length: cell % 7 }, (_, k) => turns[(cell >> k) & 1]).reduce(
      (now, by) => by.map((k) => now[k]),
      corners,
    );
  const flow = {
    physics: { potential: "z" },
    initial: { rho: "1 + (x + y < 0.9)", u: [0.3, "0.2 * sin(2 * pi * x)", 0], p: "2 + cos(2 * pi * y) * z" },
    boundaries: { ...periodic(2), default: "wall" },
    scheme: dg(order, { balance: "isothermal" }),
    time: { steps: 8 },
  };
  const mesh = unitBox([3, 3, 3], { jitter: 0.25 });
  const [plain, turned] = [mesh, rebuilt(mesh, { turn })].map((mesh) => run({ ...flow, mesh }));
  expect(turned.final.kinetic / plain.final.kinetic).toBeCloseTo(1, 10);
  expect(turned.final.energy / turned.initial.energy).toBeCloseTo(1, 14);
  expect(meanOver(turned.simulation.mesh, (i) => turned.fields.rho[i]) / turned.initial.mass).toBeCloseTo(1, 14);
});

test("a rotating ring passes through periodic sides that turn it", () => {
  const move = ([r, turn]) => [(1 + r) * Math.cos(turn), (1 + r) * Math.sin(turn), 0];
  const spinning = { rho: 1, u: ["-y", "x"], p: "(x^2 + y^2) / 2" };
  const { u } = errorsOf({
    mesh: rebuilt(unitBox([5, 5]), { move }),
    initial: spinning,
    boundaries: { ymin: { type: "periodic", with: "ymax" }, default: { type: "state", ...spinning } },
    scheme: dg(4),
    time: { end: 0.3 },
    exact: spinning,
  });
  expect(u.max).toBeLessThan(1e-12);
});

describe("at rest", () => {
  const RESTS = {
    isothermal: [{ rho: "exp(-x)", p: "exp(-x)" }],
    isentropic: [{ rho: "(1 - x / 3.5)^2.5", p: "(1 - x / 3.5)^3.5" }],
    polytropic: [{ rho: "(1 - x / 6)^5", p: "(1 - x / 6)^6" }],
    background: [{}, { background: { rho: "1 + x", p: "3 - x - x^2 / 2" } }],
  };

  test.each(Object.keys(RESTS))("auto finds %s, holds it, and carries a faint pulse like a stronger one", (name) => {
    const [initial, physics] = RESTS[name];
    const notes = [];
    const speeds = (size) => {
      const pulse = `${size} * exp(-100 * (x - 0.3)^2)`;
      const simulation = createSimulation(
        {
          mesh: unitBox([30], { jitter: 0.2 }),
          physics: { potential: "x", ...physics },
          initial: initial.p ? { ...initial, p: `${initial.p} + ${pulse}` } : { dp: pulse },
          boundaries: { xmin: "extrapolate", xmax: "wall" },
          scheme: dg(
            3,
            size && name === "polytropic" ? { balance: name, polytropicIndex: 1.2 } : size ? { balance: name } : {},
          ),
          time: { end: 0.2 },
        },
        { onNote: (note) => notes.push(note) },
      );
      return simulation.advance().fields().u;
    };
    expect(largest(speeds(0))).toBeLessThan(1e-14);
    expect(notes[0]).toContain(`auto chose ${name}`);
    const [faint, strong] = [1e-9, 1e-5].map((size) => speeds(size).map((u) => u / size));
    expect(largest(strong)).toBeGreaterThan(0.2);
    expect(largest(faint.map((u, i) => u - strong[i]))).toBeLessThan(3e-5);
  });

  test("two layers keep their jump on a face, though the limiter acts there", () => {
    const layers = {
      define: { T: "if(y < 0.5, 1, 2)" },
      initial: { rho: "exp((0.5 - y) / T) / T", p: "exp((0.5 - y) / T)" },
    };
    const { fields } = run({
      ...layers,
      mesh: unitBox([2, 8]),
      physics: { potential: "y" },
      scheme: dg(4),
      time: { end: 0.2 },
    });
    expect(largest(fields.u)).toBeLessThan(1e-14);
  });

  test("a stiffened gas is held at one temperature", () => {
    const physics = { eos: { type: "stiffened", gamma: 2, pInf: 3 }, potential: "x" };
    const initial = { rho: "exp(-x / 2)", p: "2 * exp(-x / 2) - 3" };
    const { fields } = run({
      mesh: unitBox([9]),
      physics,
      initial,
      scheme: dg(3, { balance: "isothermal" }),
      time: { end: 1 },
    });
    expect(largest(fields.u)).toBeLessThan(1e-14);
  });
});

test("a background that travels is followed, and a pulse on it goes as it does without", () => {
  const background = travellingWave.initial;
  const flow = { ...travellingWave, mesh: unitBox([6, 6], { jitter: 0.2 }), scheme: dg(4) };
  const held = { ...flow, physics: { ...flow.physics, background }, boundaries: { default: "state" } };
  expect(largest(run({ ...held, initial: {} }).fields.dp)).toBeLessThan(1e-14);
  const initial = { ...background, p: `${background.p} + 0.1 * exp(-30 * ((x - 0.5)^2 + (y - 0.5)^2))` };
  const [a, b] = [held, flow].map((each) => run({ ...each, initial, scheme: dg(4, { limiter: "none" }) }).fields);
  expect([largest(a.dp) > 0.01, largest(a.p.map((p, i) => p - b.p[i])) < 1e-4]).toEqual([true, true]);
});

test.each(["isentropic", "isothermal"])("gas too cold for the %s balance falls freely", (balance) => {
  const cold = { physics: { potential: "x" }, initial: { rho: 1, p: 1e-4 }, time: { end: 0.1, maxStep: 0.01 } };
  const { fields } = run({
    ...cold,
    mesh: unitBox([21]),
    boundaries: { default: "extrapolate" },
    scheme: dg(3, { balance }),
  });
  expect(fields.u[3 * 10]).toBeCloseTo(-0.1, 4);
});

test("open sides do not feed on themselves on skewed cells", () => {
  const initial = { rho: 1, p: "1 + 1e-6 * exp(-30 * ((x - 0.5)^2 + (y - 0.5)^2))" };
  const flow = { mesh: unitBox([8, 8], { jitter: 0.25 }), initial, boundaries: { default: "extrapolate" } };
  const { fields } = run({ ...flow, scheme: dg(3, { limiter: "none" }), time: { end: 12 } });
  expect(largest(fields.p.map((p) => p - 1))).toBeLessThan(1e-7);
});

describe("shallow water", () => {
  const water = (bed, more) => ({ physics: { model: "shallow-water", bed }, scheme: dg(3), ...more });

  test("a lake stays level over a hump and a step", () => {
    const lake = { mesh: unitBox([10, 3]), initial: { surface: 1 }, time: { end: 0.1 } };
    const { fields } = run(water("0.5 * (x > 0.3) + 0.45 * exp(-30 * (x - 0.7)^2 - y^2)", lake));
    expect(largest([...fields.u, ...fields.surface.map((level) => level - 1)])).toBeLessThan(1e-13);
  });

  test("a dam breaks as Stoker has it", () => {
    const dam = { mesh: unitBox([100], { max: [10] }), initial: { h: "if(x < 5, 0.005, 0.001)" }, time: { end: 6 } };
    const { simulation, fields } = run(water(0, dam));
    const plateau = meanOver(simulation.mesh, (i, x) => (5.2 < x && x < 5.8 ? fields.h[i] : undefined));
    expect(plateau / 0.0025394).toBeCloseTo(1, 2);
  });

  test("dry land is refused", () => {
    const shore = { mesh: unitBox([10]), initial: { surface: 1 }, time: { end: 1 } };
    expect(() => createSimulation(water("2 * x", shore))).toThrow(/h is 0 at .* must be positive/);
  });
});

describe("the limiter", () => {
  const sod = (rho, p, length, end) => ({
    mesh: unitBox([40], { max: [length] }),
    initial: { rho: `${rho} * if(x < ${length / 2}, 1, 0.125)`, p: `${p} * if(x < ${length / 2}, 1, 0.1)` },
    boundaries: { default: "extrapolate" },
    scheme: dg(3),
    time: { end: end * length * Math.sqrt(rho / p) },
  });

  test("does not depend on units", () => {
    const [plain, scaled] = [sod(1, 1, 1, 0.2), sod(1e-9, 1e12, 1e5, 0.2)].map((flow) => run(flow).fields.rho);
    expect(largest(plain.map((rho, i) => rho - 1e9 * scaled[i]))).toBeLessThan(1e-12);
  });

  test("lets a shock out, and leaves the state behind it", () => {
    expect(largest(run(sod(1, 1, 1, 8)).fields.p.map((p) => p - 0.303))).toBeLessThan(0.02);
  });

  test("leaves a wave of twelve cells alone", () => {
    const wave = {
      mesh: unitBox([12]),
      initial: { rho: "1 + sin(2 * pi * x) / 5", u: [1], p: 1 },
      boundaries: periodic(1),
    };
    const [limited, free] = ["auto", "none"].map((limiter) =>
      run({ ...wave, scheme: dg(3, { limiter }), time: { end: 1 } }),
    );
    expect(limited.fields.rho).toEqual(free.fields.rho);
  });

  test("falls back to stay positive in a near vacuum", () => {
    const initial = { rho: 1, u: ["if(x < 0.5, -4, 4)"], p: 0.4 };
    const { fields, final } = run({ mesh: unitBox([40]), initial, scheme: dg(4), time: { end: 0.1 } });
    expect([Math.min(...fields.p) > 0, Math.min(...fields.rho) < 0.02]).toEqual([true, true]);
    expect(final.mass).toBeCloseTo(1, 13);
  });
});

test("the example restarts with the same bits on two threads, and shows the inside of cells", async () => {
  const path = scratch();
  const plumes = (end, more = {}) =>
    loadCase(example("plumes.yaml"), { "mesh.box.cells": [20, 20], "time.end": end, "output.every": 0.05, ...more });
  const { files } = await runCase(plumes(0.1), { out: path("whole") });
  await runCase(plumes(0.05), { out: path("halves") });
  await runCase(plumes(0.1), { out: path("halves"), restart: true, threads: 2 });
  for (const file of [files.last, files.detail, `detail/${files.last}`]) {
    expect(readFileSync(path(`halves/${file}`)).equals(readFileSync(path(`whole/${file}`)))).toBe(true);
  }
  await expect(runCase(plumes(1, { "scheme.order": 4 }), { out: path("halves"), restart: true })).rejects.toThrow(
    /has changed/,
  );

  const detail = readResult(path("whole/detail"));
  const { values } = detail.frame(0).get("rho");
  const error = (i, x, y) => (Math.hypot(x, y) < 0.5 ? Math.abs(values[i] - Math.exp(-Math.hypot(x, y))) : undefined);
  expect(meanOver(detail.mesh, error)).toBeLessThan(4e-5);
  expect(detail.mesh.patches.map(({ name, count }) => `${name} ${count}`)).toContain("xmin 60");
  expect([readResult(path("whole")).mesh.cells.count, openSource(path("whole")).catalogue.panes[0].cells]).toEqual([
    400, 3600,
  ]);

  await runCase(plumes(0, { "scheme.method": "finite-volume", "scheme.order": 2 }), {
    out: path("whole"),
    overwrite: true,
  });
  expect(existsSync(path(`whole/${files.detail}`))).toBe(false);
});

test.each([
  [{ mesh: unitBox([2, 2], { shape: "tri" }) }, /8 tri cells: it needs segments, quadrilaterals or hexahedra/],
  [
    { mesh: rebuilt(unitBox([1, 1]), { move: ([x, y]) => (x * y ? [0.4, 0.4, 0] : [x, y, 0]) }) },
    /inward corner at x = 0.4/,
  ],
  [{ scheme: dg(1) }, /order "1" is not supported by dg/],
  [{ scheme: dg(2, { acoustics: "implicit" }) }, /implicit acoustics is not supported by dg/],
  [{ scheme: dg(2, { balance: "discrete" }) }, /"discrete" is not supported by dg/],
  [{ scheme: dg(2, { limiter: "minmod" }) }, /"minmod" is not supported by dg/],
  [{ physics: { friction: 1 } }, /friction is not supported by dg/],
  [{ initial: { rho: "x - 0.01", p: 1 } }, /initial.rho: rho is -0.01/],
])("what it cannot run is refused: %#", (change, message) => {
  const flow = { mesh: unitBox([4]), initial: { rho: 1, p: 1 }, scheme: dg(2), time: { end: 1 } };
  expect(() => createSimulation({ ...flow, ...change })).toThrow(message);
});
