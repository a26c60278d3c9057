import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { describe, expect, it } from "vitest";
import { readComparison, writeVtu } from "../../src/index.ts";
import { scratch } from "../case/support.ts";
import { frameOn, linear, npyFile, unitBox, worstError } from "../support/results.ts";

const MAIN = fileURLToPath(new URL("../../dist/cli/main.js", import.meta.url));
const TUBE =
  "mesh: {box: {min: [0, 0], max: [1, 0.25], cells: [8, 2], shape: tri}}\ninitial: {rho: 1, p: 2 + cos(pi * x)}\ntime: {end: 0.05}\n";

/** A folder with a linear density on triangles in a.vtu, and a way to run commands there. */
function workspace(files = {}) {
  const path = scratch(files);
  const mesh = unitBox("tri", 6, 0.2);
  writeVtu(path("a.vtu"), mesh, frameOn(mesh, { rho: linear }));
  const poise = (line) =>
    spawnSync(process.execPath, [MAIN, ...line.split(" ")], { cwd: path(), encoding: "utf8", timeout: 60_000 });
  return { path, poise };
}

/** Indexed [y, x], and 0.01 above a.vtu. */
const ARRAY = npyFile(
  [2, 4],
  [0.25, 0.75].flatMap((y) => [0.125, 0.375, 0.625, 0.875].map((x) => linear([x, y, 0]) + 0.01)),
);
const AGAINST_ARRAY = "compare a.vtu q.npy --bounds y=0:1,x=0:1 --map rho=q";

describe("poise compare", () => {
  it("prints the norms, and exits with 1 beyond a tolerance", () => {
    const { poise } = workspace({ "q.npy": ARRAY });
    const within = poise(`${AGAINST_ARRAY} --tolerance 0.011 --json`);
    const close = expect.closeTo(0.01, 13);
    expect(JSON.parse(within.stdout)).toMatchObject({
      passed: true,
      fields: { rho: { l1: close, l2: close, max: close } },
    });
    const beyond = poise(`${AGAINST_ARRAY} --tolerance rho=0.009 --norm max`);
    expect(beyond.stdout).toMatch(/rho +0.01 +0.01 +0.01/);
    expect(beyond.stderr).toMatch(/rho differs by 0.01 \(max\)/);
    expect([within.status, beyond.status]).toEqual([0, 1]);
  });

  it("saves a comparison, and replaces only its own and only when told", () => {
    const { path, poise } = workspace({ "q.npy": ARRAY, "line.csv": "x,rho\n0,0\n1,0\n" });
    expect(poise(`${AGAINST_ARRAY} --out saved`).status).toBe(0);
    expect(poise("compare line.csv a.vtu --out saved").stderr).toMatch(/already holds a comparison/);
    expect(poise("compare saved/a a.vtu --out saved --overwrite").stderr).toMatch(/would be lost/);
    expect(readComparison(path("saved")).b.mesh.cells.count).toBe(8);
    expect(poise("compare line.csv a.vtu --out saved --overwrite").status).toBe(0);
    const { a, difference } = readComparison(path("saved"));
    expect(worstError(difference.frame(0).get("rho"), a.mesh.cells.centroid, (at) => -linear(at))).toBeLessThan(1e-13);
  });

  it("draws a picture and a page without keeping a folder", () => {
    const { path, poise } = workspace({ "q.npy": ARRAY });
    expect(poise(`${AGAINST_ARRAY} --png c.png --html c.html`).status).toBe(0);
    expect(readFileSync(path("c.png")).toString("latin1", 1, 4)).toBe("PNG");
    expect(readdirSync(path()).sort()).toEqual(["a.vtu", "c.html", "c.png", "q.npy"]);
  });

  it("runs a case and its twin", () => {
    const { poise } = workspace({ "tube.yaml": TUBE });
    const { fields, runs, folder } = JSON.parse(poise("compare tube.yaml --cartesian --json").stdout);
    expect([Object.keys(fields), runs.a.cells, runs.b.cells, folder]).toEqual([
      ["rho", "u", "p"],
      32,
      33,
      "tube.compare",
    ]);
    expect(poise("compare --set time.end=0.02 tube.yaml --cartesian --overwrite").stdout).toMatch(
      /0\.02 +rho.*Totals and cost/s,
    );
  });

  it.each([
    ["compare a.vtu", /name two results/],
    ["compare a.vtu far.csv", /do not overlap/],
    ["compare a.vtu cut.vti", /cut.vti: .*cut short/],
    ["compare tube.yaml --cartesian --tolerance rh=1", /tolerance: .*"rh"/],
    ["compare tube.yaml --cartesian --time 0.02", /the runs will have no state at t = 0.02/],
    ["compare a.vtu a.vtu --tolerance -1", /not negative/],
    ["compare a.vtu a.vtu --out .", /lies in \./],
  ])("exits with 2 and a cause: %s", (line, message) => {
    const files = { "far.csv": "x,rho\n7,1\n8,1\n", "cut.vti": '<VTKFile type="Imag', "tube.yaml": TUBE };
    const { status, stderr } = workspace(files).poise(line);
    expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
  });
});

it("poise converge prints orders and writes its plot, but not over a drawing", () => {
  const { path, poise } = workspace({ "tube.yaml": TUBE, "mine.svg": "<svg/>" });
  const { levels, plot } = JSON.parse(poise("converge tube.yaml --json").stdout);
  expect(levels.map(({ cells }) => cells)).toEqual([32, 128, 512]);
  expect(readFileSync(path(plot), "utf8")).toMatch(/^<svg.*rho: order \d/s);
  expect(poise("converge tube.yaml").stdout).toMatch(/field +cells +l1 +order/);
  expect(poise("converge tube.yaml --plot mine.svg").status).toBe(2);
  expect(readFileSync(path("mine.svg"), "utf8")).toBe("<svg/>");
});
