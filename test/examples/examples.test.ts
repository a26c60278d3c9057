import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { loadCase, runCase } from "../../src/index.ts";
import { readResult } from "../../src/results/read.ts";
import { example, gap, largest, readColumns, scratch } from "../case/support.ts";
import { hasGmsh } from "../support/optional.ts";

async function run(name) {
  const path = scratch();
  const summary = await runCase(loadCase(example(name)), { out: path() });
  return { ...summary, result: readResult(path()), log: (file) => readColumns(path(file)) };
}

function expectConserved({ initial, final }) {
  for (const name of ["mass", "energy"]) expect(final[name] / initial[name]).toBeCloseTo(1, 12);
}

/** Checks against theory. The examples for comparisons are run by the tests of those. */
const CHECKS = {
  "star.yaml"({ totals, log }) {
    expectConserved(totals);
    // A spherical pulse exp(-k r²) becomes s exp(-k s²) / 2r with s = r - ct, which changes sign as sound arrives.
    const { time, "halfway.dp": dp } = log("probes.csv");
    const peak = Math.max(...dp);
    const arrival = time[dp.findIndex((value, i) => i > dp.indexOf(peak) && value < 0)];
    expect(arrival / (0.5 / Math.sqrt(5 / 3))).toBeCloseTo(1, 1);
    expect(Math.abs(peak / (1e-6 / Math.sqrt(50 * Math.E)) - 1)).toBeLessThan(0.35);
  },

  "faint-pulse.yaml"({ totals }) {
    expectConserved(totals);
    // A pulse p' starts with the energy ∫ p'²/2ρc², half of which is kinetic once it has spread.
    const energy = (1e-16 * Math.PI * 0.1 ** 2) / 8;
    expect(Math.abs(totals.final.kinetic / (energy / 2) - 1)).toBeLessThan(0.25);
  },

  "gresho.yaml"({ totals, errors, steps }) {
    expect(totals.final.kinetic / ((2 * Math.PI) / 75)).toBeGreaterThan(0.99);
    expect(totals.final.kinetic).toBeLessThan(totals.initial.kinetic);
    expect(errors.u.l1).toBeLessThan(6e-3);
    expect(steps).toBeLessThan(150);
  },

  "shock-tube.yaml"({ totals, errors }) {
    expectConserved(totals);
    // Until a wave reaches an end, the walls push with the initial pressures.
    expect(totals.final.momentum[0]).toBeCloseTo((1 - 0.1) * 0.2, 8);
    for (const name of ["rho", "u", "p"]) expect(errors[name].l1).toBeLessThan(5e-3);
  },

  "water-hammer.yaml"({ errors, log }) {
    const surge = 1000 * 1625 * 2;
    expect((log("probes.csv")["valve.p"].at(-1) - 3e5) / surge).toBeCloseTo(1, 2);
    expect(errors.p.l1 / surge).toBeLessThan(0.02);
  },

  "convection.yaml"({ boundaries }) {
    // Conduction alone carries 0.005 for each unit of width, of which the adiabatic gradient accounts for 92 %.
    const [bottom, top] = ["ymin", "ymax"].map((name) => boundaries.find((side) => side.name === name).heatFlow / 3);
    expect(top / 0.005).toBeGreaterThan(1.2);
    expect(Math.abs(bottom / top + 1)).toBeLessThan(0.1);
  },

  "ionisation-front.yaml"({ result }) {
    // Away from the clump, the ionised share is that of a saturable absorber (Frantz and Nodvik 1963).
    const [c, sigma, cost] = [299_792_458, 1500, 0.01 * 1.5 * 8254 * 9700];
    const dose = (x) => Math.expm1((sigma * c * 7.5657e4 * (4e-10 - x / c)) / cost);
    const { centroid } = result.mesh.cells;
    const ionised = result
      .frame(result.times.length - 1)
      .get("T")
      .values.map((T) => (T - 300) / 9700);
    const where = (test) => [...ionised.keys()].filter((i) => test(centroid[3 * i], centroid[3 * i + 1]));
    const error = (i) => ionised[i] - 1 / (1 + Math.exp(sigma * centroid[3 * i]) / dose(centroid[3 * i]));
    expect(largest(where((_, y) => y > 0.004).map(error))).toBeLessThan(0.03);
    expect(largest(where((x, y) => x > 0.004 && y < 0.0005).map((i) => ionised[i]))).toBeLessThan(1e-3);
  },

  "bubble.yaml"({ totals, result }) {
    expectConserved(totals);
    const { volume, centroid } = result.mesh.cells;
    const heightOfWarmth = (index) => {
      const [rho, p] = ["rho", "p"].map((name) => result.frame(index).get(name).values);
      const heat = rho.map((density, c) => volume[c] * ((1e5 / 287) * (p[c] / 1e5) ** (1 / 1.4) - 300 * density));
      return heat.reduce((sum, part, c) => sum + part * centroid[3 * c + 1], 0) / heat.reduce((a, b) => a + b);
    };
    // A round bubble starts with half its mean buoyancy as acceleration, since it must move the air round it too.
    // Weighted by warmth, the mean of 2 cos²(π r / 2R) is 2 (3/16 - 1/π²) / (1/4 - 1/π²).
    const warmth = (2 * (3 / 16 - 1 / Math.PI ** 2)) / (1 / 4 - 1 / Math.PI ** 2);
    const rise = (((9.81 * warmth) / 300 / 2) * result.times[1] ** 2) / 2;
    expect(Math.abs((heightOfWarmth(1) - heightOfWarmth(0)) / rise - 1)).toBeLessThan(0.15);
    expect(heightOfWarmth(result.times.length - 1)).toBeGreaterThan(750);
  },

  "sounding.yaml"({ totals, result, log }) {
    expectConserved(totals);
    // The barometric formula of the standard atmosphere, below the tropopause and above it.
    const standard = (y) =>
      101325 *
      (1 - (0.0065 * Math.min(y, 11000)) / 288.15) ** (9.81 / 287.053 / 0.0065) *
      Math.exp((-9.81 * Math.max(0, y - 11000)) / (287.053 * 216.65));
    expect(gap(result.mesh, result.frame(0).get("p").values, (_, y) => standard(y))).toBeLessThan(10);
    // The warm air rises, and turns back no sooner than in half the buoyancy period, 275 s at that height.
    const { time, "centre.u_y": lift } = log("probes.csv");
    const turn = time[lift.findIndex((value, i) => time[i] > 60 && value < 0)];
    expect([turn > 275, turn < 550, largest(lift) > 0.1]).toEqual([true, true, true]);
  },

  "duct.yaml"({ status, boundaries, log }) {
    const flow = Object.fromEntries(boundaries.map(({ name, massFlow }) => [name, massFlow]));
    expect(status).toBe("steady");
    expect(Math.abs(flow.outlet / flow.inlet + 1)).toBeLessThan(1e-5);
    expect(Math.abs(-flow.inlet / (1.2 * 0.2 * Math.PI * 0.05 ** 2) - 1)).toBeLessThan(0.02);
    // The throat is narrower by 0.6, and Bernoulli's law gives its pressure.
    const probes = log("probes.csv");
    const last = (column) => probes[column].at(-1);
    expect(Math.abs(last("throat.u_x") / (0.2 / 0.36) - 1)).toBeLessThan(0.03);
    const drop = (1.2 * (last("throat.u_x") ** 2 - last("entry.u_x") ** 2)) / 2;
    expect(Math.abs((last("entry.p") - last("throat.p")) / drop - 1)).toBeLessThan(0.04);
  },
};

for (const name of Object.keys(CHECKS)) {
  test.skipIf(name === "duct.yaml" && !hasGmsh())(name, async () => CHECKS[name](await run(name)));
}

test.skipIf(!hasGmsh())("vortex-street.yaml starts, and lets in dye at the inlet's rate", async () => {
  const loaded = loadCase(example("vortex-street.yaml"));
  const { totals } = await runCase({ ...loaded, case: { ...loaded.case, time: { end: 0.02 } } }, { out: scratch()() });
  expect(totals.final.others.dye / (0.02 * 1.5 * 0.06)).toBeCloseTo(1, 0);
});

test("library.ts type-checks against the built package, and finds second order", () => {
  // A package can import itself by name only from within its own folder.
  const build = mkdtempSync(example("../dist/example-"));
  onTestFinished(() => rmSync(build, { recursive: true }));
  const node = (...args) => execFileSync(process.execPath, args, { encoding: "utf8" });
  node(example("../node_modules/typescript/bin/tsc"), "-p", example(""), "--outDir", build);
  const orders = node(join(build, "library.js"))
    .match(/(?<=order ).*/g)
    .map(Number);
  expect(orders.map((order) => order > 1.8)).toEqual([true, true]);
});
