import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { vortex, vortexFields } from "../../examples/mhd/cases.ts";
import { idealMhd } from "../../examples/mhd/mhd.ts";
import { compareResults, conservationLaw, createSimulation, f, readResult, runCase } from "../../src/index.ts";
import { openSource } from "../../src/picture/open/open.ts";
import { scratch } from "../case/support.ts";
import { errorsOf, periodic } from "../support/dg.ts";
import { largest, run, SHAPES, unitBox } from "../support/flows.ts";

const burgers = {
  name: "Burgers",
  fields: { q: "number" },
  conserved: (state) => state,
  primitive: (conserved) => conserved,
  flux: ({ q }, n) => ({ q: f`${q}^2 / 2 * ${n[0]}` }),
  speeds: ({ q }, n) => [f`${q} * ${n[0]}`, f`${q} * ${n[0]}`],
};

test.each([
  [{ order: 1 }, 0.03],
  [{ flux: "rusanov" }, 0.015],
  [{ order: 3 }, 0.015],
  [{ method: "dg", order: 3 }, 0.015],
])("Burgers' equation has its shock and its fan, with %o", (scheme, tolerance) => {
  const flow = {
    mesh: unitBox([80]),
    physics: { model: conservationLaw(burgers) },
    initial: { q: "0.2 < x < 0.5" },
    boundaries: { xmin: "extrapolate", xmax: { type: "state", q: 0 } },
    scheme,
    time: { end: 0.4 },
    exact: { q: "if(0.2 < x < 0.5 + t / 2, min(1, (x - 0.2) / t), 0)" },
  };
  const { fields, final } = run(flow);
  expect(errorsOf(flow).q.l1).toBeLessThan(tolerance);
  expect(final.others.q).toBeCloseTo(0.3, 8);
  expect(largest(fields.q)).toBeLessThan(1.02);
});

test("a law's own flux and source are used, at the right place and time", () => {
  const model = { ...burgers, numericalFlux: () => ({ q: f`0` }), source: (_, [x], t) => ({ q: f`2 * ${x} * ${t}` }) };
  const flow = {
    mesh: unitBox([8]),
    physics: { model },
    initial: { q: 1 },
    time: { end: 1 },
    exact: { q: "1 + x * t^2" },
  };
  expect(errorsOf(flow).q.max).toBeLessThan(1e-14);
  expect(errorsOf({ ...flow, scheme: { flux: "hll" } }).q.max).toBeGreaterThan(0.1);
});

test.each(["tri", "prism", "pyramid"])(
  "MHD without a field is a gas, and conserves between walls, on %s cells",
  (shape) => {
    const flow = { mesh: SHAPES[shape], initial: { rho: 1, p: "1 + 0.1 * cos(pi * x)" }, time: { end: 0.3 } };
    const { initial, final } = run({ ...flow, physics: { model: idealMhd({ gamma: 1.4 }) } });
    expect(final.energy / initial.energy).toBeCloseTo(1, 13);
    expect(Math.abs(final.kinetic / run(flow).final.kinetic - 1)).toBeLessThan(0.05);
  },
);

test("a law has results, restarts with the same bits on two threads, and can be compared and viewed", async () => {
  const path = scratch();
  const flow = (end) => ({
    ...vortex(36, vortexFields(0.2)),
    boundaries: periodic(2),
    time: { end },
    output: { every: 0.1 },
  });
  const { files } = await runCase(flow(0.2), { out: path("whole") });
  await runCase(flow(0.1), { out: path("halves") });
  await runCase(flow(0.2), { out: path("halves"), restart: true, threads: 2 });
  expect(readFileSync(path(`halves/${files.last}`)).equals(readFileSync(path(`whole/${files.last}`)))).toBe(true);
  const changed = { ...flow(1), physics: { ...flow(1).physics, model: idealMhd({ gamma: 2 }) } };
  await expect(runCase(changed, { out: path("halves"), restart: true })).rejects.toThrow(
    /physics.model: it has changed/,
  );

  await runCase({ ...vortex(30), initial: { from: path("whole") }, time: { end: 0 } }, { out: path("coarse") });
  const { fields } = compareResults(readResult(path(`coarse/flow_0000.vtu`)), readResult(path(`whole/${files.last}`)));
  expect(fields.B.max).toBeLessThan(0.01);
  expect(openSource(path("whole")).catalogue.quantities.map(({ name }) => name)).toContain("B_x");
});

test.each([
  [{ flux: () => ({}) }, /flux does not return q/],
  [{ flux: () => ({ q: 1 }) }, /flux must return an f`` formula for q/],
  [{ source: ({ q }) => ({ r: q }) }, /source returns a stray "r"/],
  [{ speeds: ({ q }) => q }, /speeds must return two/],
  [{ primitive: undefined }, /needs the function primitive/],
  [{ fields: { from: "number" } }, /cannot be named "from"/],
  [{ fields: { q: "scalar" } }, /q must be positive, number or vector/],
])("a faulty law is refused: %#", (change, message) => {
  expect(() => conservationLaw({ ...burgers, ...change })).toThrow(message);
});

test.each([
  [vortex(8, { ...vortexFields(), p: "1 + x / 100" }), /does not solve ideal MHD: \d+ % of the terms for momentum/],
  [vortex(8, { ...vortexFields(), rho: -1 }), /background.rho: it is -1/],
  [{ initial: { rho: 1 } }, /initial: give p/],
  [{ initial: { rho: 1, p: "x" } }, /initial.p: p is -/],
  [{ initial: { rho: 1, p: 1, B: ["log(x)", 0, 0] } }, /initial.B: its x component is NaN/],
  [{ boundaries: { default: "outflow" } }, /"outflow" is not supported/],
  [{ boundaries: { default: { type: "state", rho: 1, p: -1 } } }, /boundaries.default.p: .* must be positive/],
  [{ scheme: { flux: "hllc" } }, /"hllc" is not supported/],
  [{ scheme: { acoustics: "implicit" } }, /implicit acoustics is not supported/],
  [{ scheme: { balance: "isothermal" } }, /"isothermal" is not supported/],
])("a case that a law cannot run is refused: %#", (change, message) => {
  expect(() => createSimulation({ ...vortex(8), ...change })).toThrow(message);
});
