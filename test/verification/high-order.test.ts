import { describe, expect, test } from "vitest";
import { createSimulation } from "../../src/index.ts";
import { DIAGONAL, STAGES, WEIGHTS } from "../../src/scheme/time/imex.ts";
import { complaint } from "../case/support.ts";
import { errorsOf, overshoots, SHOCK_TUBES } from "../support/dg.ts";
import { largest, run, SHAPES, unitBox } from "../support/flows.ts";
import { drift, polytrope, vortices, waveUnderGravity } from "../support/high-order.ts";
import { gmshMesh } from "../support/meshes.ts";
import { hasGmsh } from "../support/optional.ts";

const third = { order: 3 };
const triangles = (n) => unitBox([n, n], { shape: "tri", jitter: 0.2 });
const orderOf = (errorOn, n) => Math.log2(errorOn(n) / errorOn(2 * n));
const gap = (a, b) => largest(a.map((value, i) => value - b[i]));

describe("explicit steps", () => {
  test.each([
    [3, 2.7, triangles, 8],
    [5, 4.9, (n) => unitBox([n], { jitter: 0.2 }), 16],
  ])("order %i converges on a wave under gravity", (order, needed, meshOf, n) => {
    const errorOn = (n) =>
      errorsOf({ ...waveUnderGravity(meshOf(n).dimension), mesh: meshOf(n), scheme: { order } }).rho.l1;
    expect(orderOf(errorOn, n)).toBeGreaterThan(needed);
  });

  test("a blast stays positive and does not overshoot", () => {
    expect(overshoots(SHOCK_TUBES["A pressure ratio of 10⁵"], unitBox([100]), { order: 5 })).toBeLessThan(0.003);
  });

  test("the weights do not depend on units", () => {
    const [plain, scaled] = [1, 2 ** 40].map((k) => {
      const initial = { rho: `${1 / k} * if(x < ${k / 2}, 1, 0.125)`, p: `${k} * if(x < ${k / 2}, 1, 0.1)` };
      return run({ mesh: unitBox([40], { max: [k] }), initial, scheme: third, time: { end: 0.2 } }).fields.rho.map(
        (rho) => k * rho,
      );
    });
    expect(gap(plain, scaled)).toBeLessThan(1e-12);
  });

  test("a contact on tetrahedra leaves the velocity and the pressure alone", () => {
    const { fields, initial, final } = run({
      mesh: SHAPES.tet,
      initial: { rho: "if(abs(x - 0.5) < 0.25, 2, 1)", u: [1, 0, 0], p: 1 },
      boundaries: { xmin: "periodic", default: "wall" },
      scheme: { ...third, acoustics: "explicit" },
      time: { steps: 10 },
    });
    expect(largest(fields.p.map((p) => p - 1))).toBeLessThan(1e-13);
    expect(final.mass / initial.mass).toBeCloseTo(1, 13);
  });

  test.skipIf(!hasGmsh())("stencils reach through sides that are joined by a rotation", () => {
    const mesh = gmshMesh(
      `Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {2, 0, 0}; Point(4) = {0, 2, 0}; Point(5) = {0, 1, 0};
      Line(1) = {2, 3}; Circle(2) = {3, 1, 4}; Line(3) = {4, 5}; Circle(4) = {5, 1, 2}; Curve Loop(1) = {1:4};
      Plane Surface(1) = {1}; Transfinite Curve{1, 3} = 7; Transfinite Curve{2, 4} = 12;
      Physical Curve("start") = {1}; Physical Curve("end") = {3}; Physical Curve("rims") = {2, 4}; Physical Surface(1) = {1};`,
      2,
    );
    // A rigid rotation has a linear momentum and a quadratic energy, so only the fluxes' quadrature errs.
    const flow = { rho: 1, u: ["-y", "x", 0], p: "5 + (x^2 + y^2) / 2" };
    const boundaries = { start: { type: "periodic", with: "end" }, rims: { type: "state", ...flow } };
    const scheme = { ...third, limiter: "none", acoustics: "explicit" };
    expect(errorsOf({ mesh, initial: flow, boundaries, scheme, time: { steps: 10 }, exact: flow }).u.max).toBeLessThan(
      1e-13,
    );
  });

  test("values given by cell are taken as means", () => {
    const flow = { ...waveUnderGravity(1), mesh: unitBox([32]), scheme: { ...third, balance: "none" } };
    const given = createSimulation(flow).fields();
    expect(gap(createSimulation({ ...flow, initial: given }).fields().p, given.p)).toBeLessThan(1e-13);
  });
});

describe("balance", () => {
  const mesh = unitBox([6, 6], { max: [0.5, 0.5], shape: "tri", jitter: 0.2 });

  test.each([
    ["isentropic", polytrope.initial, 1e-14],
    ["isothermal", { rho: "exp(2 * d)", p: "exp(2 * d)" }, 2e-14],
    ["discrete", { rho: "d + d^2", p: "d^2 + 2 * d^3 / 3" }, 4e-6],
  ])("auto chooses %s where that keeps the state at rest", (name, initial, bound) => {
    const notes = [];
    const simulation = createSimulation(
      { ...polytrope, mesh, initial, scheme: third, time: { steps: 20 } },
      { onNote: (note) => notes.push(note) },
    );
    const before = simulation.fields().rho;
    expect(notes.join()).toContain(`auto chose ${name}`);
    expect(gap(simulation.advance().fields().rho, before)).toBeLessThan(bound);
  });

  test("gravity may run along a periodic direction", () => {
    const falling = { mesh: unitBox([16]), physics: { potential: "x" }, boundaries: { xmin: "periodic" } };
    const { fields } = run({
      ...falling,
      initial: { rho: 1, p: 1 },
      scheme: { ...third, balance: "none" },
      time: { end: 0.5 },
    });
    expect(largest(fields.u.map((u, i) => (i % 3 ? 0 : u + 0.5)))).toBeLessThan(1e-13);
  });

  test("a lake stays at rest on triangles", () => {
    const physics = { model: "shallow-water", bed: "0.5 * exp(-20 * (x^2 + y^2))" };
    expect(drift({ mesh, physics, initial: { surface: 1 }, scheme: third, time: { steps: 20 } }, "h")).toBeLessThan(
      1e-14,
    );
  });
});

describe("implicit steps", () => {
  test("the tableau has order 3", () => {
    const dot = (a, b) => a.reduce((total, value, i) => total + value * b[i], 0);
    const halves = [STAGES.map(({ explicit }) => explicit), STAGES.map(({ implicit }) => [...implicit, DIAGONAL])];
    const times = halves.map((rows) => rows.map((row) => dot(row, [1, 1, 1, 1])));
    for (const c of times) {
      expect(dot(WEIGHTS, c)).toBeCloseTo(1 / 2, 11);
      for (const other of times)
        expect(
          dot(
            WEIGHTS,
            c.map((value, i) => value * other[i]),
          ),
        ).toBeCloseTo(1 / 3, 11);
      for (const rows of halves)
        expect(
          dot(
            WEIGHTS,
            rows.map((row) => dot(row, c)),
          ),
        ).toBeCloseTo(1 / 6, 11);
    }
  });

  test("they converge between walls at Mach 1e-5", () => {
    const errorOn = (n) =>
      errorsOf({ ...vortices(1e-5, false), mesh: triangles(n), scheme: { ...third, acoustics: "implicit" } }).u.l1;
    expect(orderOf(errorOn, 8)).toBeGreaterThan(2.9);
  });

  test("they follow slow flow on skewed cells, and auto gives them up where their solve fails", () => {
    const [mild, harsh] = [0.1, 0.01].map((height) => {
      const u = [`sin(pi * x) * cos(pi * y / ${height})`, `-${height} * cos(pi * x) * sin(pi * y / ${height})`, 0];
      const mesh = unitBox([10, 10], { max: [1, height], shape: "tri", jitter: 0.2 });
      return run({ mesh, initial: { rho: 1, u, p: 1e8 }, scheme: third, time: { steps: 8 } });
    });
    expect(mild.simulation.tally).toMatchObject({ explicitSteps: 0, retries: 0 });
    expect(harsh.simulation.tally.explicitSteps).toBeGreaterThan(4);
    for (const { kept } of [mild, harsh]) expect(kept).toBeCloseTo(1, 1);
  });

  test.each([
    ["isentropic", { rho: "(1 - y / 3.5)^2.5", p: "(1 - y / 3.5)^3.5" }, 1e-12],
    [
      "isothermal, with a faint pulse",
      { rho: "exp(-y)", p: "exp(-y) + 1e-8 * exp(-60 * hypot(x - 0.5, y - 0.5)^2)" },
      1e-7,
    ],
  ])("they keep an atmosphere at rest with no background: %s", (_, initial, allowed) => {
    const scheme = { ...third, acoustics: "implicit" };
    const { fields } = run({ mesh: triangles(6), physics: { potential: "y" }, initial, scheme, time: { end: 25 } });
    expect(largest(fields.u)).toBeLessThan(allowed);
  });

  test("auto takes them for slow flow, and a restart on two threads goes on with the same bits", () => {
    const flow = { ...vortices(1e-3, true), mesh: triangles(8), scheme: third };
    const whole = createSimulation(flow).advance(0.1);
    const resumed = createSimulation(flow, { threads: 2 });
    resumed.restore(structuredClone(whole.save()));
    expect(resumed.advance().fields()).toEqual(whole.advance().fields());
    resumed.close();
    expect(whole.tally).toMatchObject({ explicitSteps: 0, retries: 0 });
    expect(whole.steps).toBeLessThan(17);
  });
});

test.each([
  [{ mesh: SHAPES.tet, scheme: { order: 5 } }, /order 5 is not supported in three dimensions/],
  [{ scheme: { ...third, limiter: "minmod" } }, /limiter "minmod" is not supported at order 3/],
  [{ scheme: { order: 5, acoustics: "implicit" } }, /implicit acoustics is not supported/],
  [{ scheme: { ...third, acoustics: "implicit", balance: "discrete" } }, /balance "discrete" is not supported/],
  [{ scheme: { ...third, balance: "moving" } }, /varies along one axis only/],
])("what high order lacks is refused by name: %#", (changes, message) => {
  const flow = { mesh: SHAPES.tri, physics: { potential: "x + y" }, initial: { rho: 1, p: 1 }, time: { steps: 1 } };
  expect(complaint(() => createSimulation({ ...flow, ...changes }))).toMatch(message);
});

test("a barotropic gas given as a formula steps at order 3 as the built-in one does", () => {
  const [formula, builtIn] = [{ type: "formula", p: "rho^1.4" }, "barotropic"].map((eos) => {
    const initial = { rho: "1 + 0.1 * sin(2 * pi * x)" };
    const given = { mesh: unitBox([32]), physics: { eos }, initial, scheme: { order: 3 }, time: { end: 0.2 } };
    return createSimulation(given).advance().fields().rho;
  });
  expect(largest(formula.map((rho, i) => rho - builtIn[i]))).toBeLessThan(1e-10);
});
