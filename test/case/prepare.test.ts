import { describe, expect, test } from "vitest";
import { caseDomain } from "../../src/case/inputs.ts";
import { prepareCase } from "../../src/case/prepare.ts";
import { boxMesh, createSimulation, idealGas } from "../../src/index.ts";
import { buildMesh } from "../../src/mesh/build/build.ts";
import { ElementList } from "../../src/mesh/build/draft.ts";
import { SHAPES } from "../../src/mesh/shapes.ts";
import { patchSizes } from "../support/meshes.ts";
import { complaint, gap, largest } from "./support.ts";

const square = (n) => ({ box: { min: [0, 0], max: [1, 1], cells: [n, n] } });
const base = { mesh: square(4), initial: { rho: 1, p: 1 }, time: { steps: 3 } };
const domainWith = (boundaries) => caseDomain({ ...base, boundaries });

describe("where", () => {
  test("makes new boundaries, in order", () => {
    const { mesh, conditions } = domainWith({
      low: { type: "extrapolate", where: "y < 0.5" },
      corner: { type: "symmetry", where: "x < 0.25 and y < 0.25" },
      default: "wall",
    });
    expect(patchSizes(mesh)).toEqual({ xmin: 2, xmax: 2, ymax: 4, low: 6, corner: 2 });
    expect(["low", "xmin"].map((name) => conditions.get(name).condition.type)).toEqual(["extrapolate", "wall"]);
  });

  test("narrows a boundary that the mesh has", () => {
    const { mesh, conditions } = domainWith({ xmin: { type: "extrapolate", where: "y < 0.25" }, default: "wall" });
    expect(patchSizes(mesh)).toEqual({ xmin: 1, xmin_rest: 3, xmax: 4, ymin: 4, ymax: 4 });
    expect(conditions.get("xmin_rest").condition.type).toBe("wall");
  });

  test.each([
    [{ a: { type: "wall", where: "x > 2" } }, /boundaries.a.where: .*picks no boundary face/],
    [{ a: { type: "wall", where: "x > t" } }, /depends on t/],
    [{ a: { type: "wall", where: "x == 0" }, xmin: "wall" }, /boundaries.xmin: it has no faces left/],
  ])("refuses %j", (boundaries, message) => {
    expect(complaint(() => domainWith({ ...boundaries, default: "wall" }))).toMatch(message);
  });
});

describe("periodic sides", () => {
  const partners = ({ mesh }) => mesh.patches.map(({ periodic }) => periodic?.partner);

  test.each([
    { xmax: { type: "periodic", with: "xmin" } },
    { xmin: { type: "periodic", with: "xmax" }, xmax: { type: "periodic", with: "xmin" } },
    { xmin: "periodic" },
  ])("are linked by %j", (boundaries) => {
    const domain = domainWith({ ...boundaries, default: "wall" });
    expect(partners(domain)).toEqual(["xmax", "xmin", undefined, undefined]);
    expect(domain.notes).toEqual(['"xmin" and "xmax" are periodic by translation; the worst mismatch is 0']);
  });

  test("may be the default, or turn a corner", () => {
    expect(partners(domainWith({ default: "periodic" }))).toEqual(["xmax", "xmin", "ymax", "ymin"]);
    expect(domainWith({ xmin: { type: "periodic", with: "ymin" }, default: "wall" }).notes[0]).toMatch(/by rotation/);
  });

  test("cannot have another condition too", () => {
    const boundaries = { xmin: { type: "periodic", with: "xmax" }, xmax: "wall", default: "wall" };
    expect(complaint(() => domainWith(boundaries))).toMatch(
      /xmin.with: "xmax" cannot be both periodic and of type wall/,
    );
  });
});

test("two velocity components follow the axes of a mesh in the x-z plane", () => {
  const cells = new ElementList();
  cells.add(SHAPES.quad, Int32Array.of(0, 1, 2, 3));
  const points = Float64Array.of(0, 0, 0, 1, 0, 0, 1, 0, 1, 0, 0, 1);
  const { mesh } = buildMesh({ points, cells, boundary: new ElementList(), labels: [] });
  const simulation = createSimulation({ ...base, mesh, initial: { rho: 1, u: [2, 3], p: 1 } });
  expect([...simulation.fields().u]).toEqual([2, 0, 3]);
});

test("a program may give a mesh, an equation of state and values as objects", () => {
  const mesh = boxMesh({ min: [0], max: [1], cells: [2] });
  const initial = { rho: Float64Array.of(1, 3), p: 2 };
  const { mass, energy } = createSimulation({
    ...base,
    mesh,
    initial,
    physics: { eos: idealGas({ gamma: 3 }) },
  }).totals();
  expect([mass, energy]).toEqual([2, 1]);
});

test("balance: none keeps the background from the scheme, but not from initial data and boundaries", () => {
  const atmosphere = (balance) => ({
    mesh: square(16),
    physics: { potential: "y", background: { rho: "exp(-y)", p: "exp(-y)" } },
    initial: {},
    boundaries: { ymax: "outflow", ymin: "state", default: "wall" },
    scheme: { balance, acoustics: "explicit" },
    time: { end: 0.2 },
  });
  const [balanced, plain] = ["auto", "none"].map((balance) => createSimulation(atmosphere(balance)).advance());
  expect(largest(balanced.fields().u)).toBeLessThan(1e-14);
  expect(largest(plain.fields().u)).toBeGreaterThan(1e-9);
  expect(gap(plain.mesh, plain.fields().p, (_, y) => Math.exp(-y))).toBeLessThan(5e-3);

  const [sinking, plainSinking] = ["auto", "none"].map((balance) =>
    createSimulation({ ...atmosphere(balance), initial: { u: [0, -0.1] } }).advance(),
  );
  expect(plainSinking.load("ymax").massFlow / sinking.load("ymax").massFlow).toBeCloseTo(1, 1);
});

test("small meshes get one thread, and a high cfl a warning", () => {
  const notes = [];
  const onNote = (note) => notes.push(note);
  expect(prepareCase(base, { onNote }).setup.threads).toBe(1);
  expect(prepareCase({ ...base, time: { end: 1, cfl: 0.7 } }, { threads: 3, onNote }).setup.threads).toBe(3);
  expect(notes).toEqual([expect.stringMatching(/cfl of 0.7 is above 0.6/)]);
  expect(complaint(() => prepareCase(base, { threads: 0 }))).toMatch(/threads must be/);
});

test.each([
  { rho: 2, T: 1.5 },
  { p: 3, T: 1.5 },
])("a temperature stands for the third of rho, p and T, inside and on a boundary: %j", (state) => {
  const [initial, boundaries] = [{ ...state, u: [0.5, 0] }, { default: { type: "state", ...state, u: [0.5, 0] } }];
  const { rho, p } = createSimulation({ mesh: square(4), initial, boundaries, time: { end: 3 } })
    .advance()
    .fields();
  expect([...rho.map((value) => value - 2), ...p.map((value) => value - 3)].every((gap) => Math.abs(gap) < 1e-12)).toBe(
    true,
  );
});
