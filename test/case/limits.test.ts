import { expect, test } from "vitest";
import { caseDomain } from "../../src/case/inputs.ts";
import { createSimulation, loadCase } from "../../src/index.ts";
import { complaint, gap, scratch } from "./support.ts";

const line = { mesh: { box: { min: [0], max: [1], cells: [4] } }, time: { steps: 1 } };
const named = (count, entry) => Object.fromEntries(Array.from({ length: count }, (_, i) => entry(i)));

test("the longest formula and the longest chain of definitions have their values", () => {
  const define = named(10_000, (i) => [`d${i}`, i < 9999 ? `d${i + 1} + 1` : "x"]);
  const simulation = createSimulation({ ...line, define, initial: { rho: `1${"+x".repeat(1999)}`, p: "d0" } });
  expect(gap(simulation.mesh, simulation.fields().rho, (x) => 1 + 1999 * x)).toBe(0);
  expect(gap(simulation.mesh, simulation.fields().p, (x) => 9999 + x)).toBeLessThan(1e-11);
});

test("a formula may be nested 100 deep, and an alias used 100 times", () => {
  const load = (depth, uses) => {
    const define = Array.from({ length: uses }, (_, i) => `  d${i}: *one\n`).join("");
    const initial = { rho: 1, p: `${"1 + 1 * (".repeat(depth)}x${")".repeat(depth)}` };
    const rest = Object.entries({ ...line, initial }).map(([key, value]) => `${key}: ${JSON.stringify(value)}\n`);
    return createSimulation(
      loadCase(scratch({ "a.yaml": `define:\n  a: &one 1\n${define}${rest.join("")}` })("a.yaml")),
    );
  };
  const simulation = load(100, 100);
  expect(gap(simulation.mesh, simulation.fields().p, (x) => 100 + x)).toBe(0);
  expect(complaint(() => load(101, 100))).toMatch(/nested 100 deep/);
  expect(complaint(() => load(100, 101))).toMatch(/aliases/);
});

test("formulas beyond what a kernel can hold are refused", () => {
  const define = named(26, (i) => [`d${i}`, `${i > 0 ? `d${i - 1}` : 1}${"+x".repeat(1990)}`]);
  const start = () => createSimulation({ ...line, define, initial: { rho: 1, p: "d25" } });
  expect(complaint(start)).toMatch(/more than 49000 operations/);
});

test("many selections each get their face, and too many different conditions are refused", () => {
  const strip = (count, condition) => ({
    ...line,
    mesh: { box: { min: [0, 0], max: [count, 1], cells: [count, 1] } },
    initial: { rho: 1, p: 1 },
    boundaries: {
      ...named(count, (i) => [`b${i}`, { where: `y < 1e-6 and x > ${i}`, ...condition(i) }]),
      default: "wall",
    },
  });
  const { patches, faces } = createSimulation(strip(50, () => ({ type: "wall" }))).mesh;
  const found = patches.slice(3).map(({ name, start, count }) => [name, count, faces.centroid[3 * start]]);
  expect(found).toEqual(Array.from({ length: 50 }, (_, i) => [`b${i}`, 1, i + 0.5]));
  const different = strip(501, (i) => ({ type: "outflow", p: 1 + i }));
  expect(caseDomain(different).notes).toEqual([expect.stringMatching(/502 different boundary conditions.*share one/)]);
});

test("a place far from the origin is given with the digits that tell it from others", () => {
  const mesh = { box: { min: [615850, 5846925], max: [615851, 5846926], cells: [4, 4] } };
  const start = () =>
    createSimulation({ ...line, mesh, initial: { rho: "if(x > 615850.8 and y < 5846925.2, -1, 1)", p: 1 } });
  expect(complaint(start)).toContain("x = 615850.875, y = 5846925.125");
});
