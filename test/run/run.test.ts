import { cpSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { describe, expect, test, vi } from "vitest";
import { Breakdown, boxMesh, createSimulation, InputError, runCase } from "../../src/index.ts";
import { readResult } from "../../src/results/read.ts";
import { isHistoryStep, nextOutput } from "../../src/run/schedule.ts";
import { complaint, gap, largest, readColumns, scratch } from "../case/support.ts";

const line = (cells) => ({ box: { min: [0], max: [1], cells: [cells] } });
const square = (n, shape) => ({ box: { min: [0, 0], max: [1, 1], cells: [n, n], shape, jitter: 0.2 } });
const tube = { mesh: line(20), initial: { rho: 1, p: "if(x < 0.5, 2, 1)" }, time: { end: 0.35 } };

test("states land on the asked times, and the summary and history tell the run", async () => {
  const path = scratch();
  const mesh = boxMesh(line(20).box);
  const summary = await runCase(
    { ...tube, mesh, output: { every: 0.1 }, exact: { rho: 1 } },
    { out: path(), profile: true },
  );
  expect(readResult(path()).times).toEqual([0, 0.1, 0.2, 0.3, 0.35]);
  expect(JSON.parse(readFileSync(path("summary.json"), "utf8"))).toEqual(summary);
  expect(summary).toMatchObject({ version: 1, status: "finished", cells: 20, time: 0.35, case: { mesh: "object" } });
  expect(summary.files).toMatchObject({ first: "flow_0000.vtu", last: "flow_0004.vtu", series: "flow.pvd" });
  expect(summary.totals.final.energy).toBeCloseTo(1.5 / 0.4, 12);
  expect(summary.errors.rho.max).toBe(
    largest(
      readResult(path())
        .frame(4)
        .get("rho")
        .values.map((rho) => rho - 1),
    ),
  );
  expect(Object.keys(summary.profile)).toEqual(expect.arrayContaining(["reading", "output"]));

  const history = readColumns(path("history.csv"));
  expect(history.step).toEqual(Array.from({ length: summary.steps + 1 }, (_, i) => i));
  expect(Math.min(...history.dt.slice(1))).toBeGreaterThan(0.5 * largest(history.dt));
  expect(history.kinetic.at(-1)).toBe(summary.totals.final.kinetic);
});

test("output times do not drift, and leave no sliver before the end", () => {
  expect(nextOutput(999.9, 999.9, 0.1, Infinity)).toBe(1000);
  expect(nextOutput(0.66666, 0.66666, 0.33333, 1)).toBe(1);
  expect(nextOutput(0.29999999, 0.2, 0.1, 1)).toBe(0.3);
});

test("the history of a million steps has a few thousand rows", () => {
  expect(Array.from({ length: 1e6 }, (_, step) => step).filter(isHistoryStep)).toHaveLength(1000 + 3 * 900);
});

describe("measurements", () => {
  test("probes and lines are exact for linear fields, and blank outside the mesh", async () => {
    const path = scratch();
    const output = { probes: [[0.03, 0.97]], lines: { cut: { from: [0, 0], to: [1.5, 0.75], points: 4 } } };
    const initial = { rho: "1 + x + 2 * y", u: ["y", 0], p: 1 };
    await runCase({ mesh: square(5, "tri"), initial, time: { steps: 2 }, output }, { out: path() });
    const [probes, lines] = [readColumns(path("probes.csv")), readColumns(path("lines.csv"))];
    expect(probes.step).toEqual([0, 1, 2]);
    expect([probes["probe1.rho"][0], probes["probe1.u_x"][0]]).toEqual([
      expect.closeTo(2.97, 12),
      expect.closeTo(0.97, 12),
    ]);
    expect(lines.step).toEqual([0, 0, 0, 0, 2, 2, 2, 2]);
    expect(lines.rho.slice(0, 4)).toEqual([...[1, 2, 3].map((rho) => expect.closeTo(rho, 12)), NaN]);
  });

  test("floor and ceiling together carry the weight of the air", async () => {
    const path = scratch();
    const physics = { potential: "y", background: { rho: "exp(-y)", p: "exp(-y)" } };
    await runCase(
      { mesh: square(4), physics, initial: {}, time: { steps: 2 }, output: { forces: true } },
      { out: path() },
    );
    const forces = readColumns(path("forces.csv"));
    expect(forces["ymin.force_y"][1] + forces["ymax.force_y"][1]).toBeCloseTo(Math.exp(-1) - 1, 12);
  });

  test("names stay text in a spreadsheet", async () => {
    const path = scratch();
    const output = { probes: { "=1+1": [0.5], 'a,"b"': [0.5] }, lines: { "@x": { from: [0], to: [1] } } };
    await runCase({ ...tube, time: { steps: 0 }, output }, { out: path() });
    expect(readFileSync(path("probes.csv"), "utf8")).toMatch(/^step,time,'=1\+1\.rho,.*,"a,""b""\.rho",/);
    expect(readFileSync(path("lines.csv"), "utf8")).toContain("\n0,0,'@x,0,");
  });

  test("a run stops when steady, with as much mass leaving as entering", async () => {
    const boundaries = { xmin: { type: "state", rho: 2, u: [3], p: 1 }, xmax: "extrapolate" };
    const initial = { rho: 1, u: [3], p: 1 };
    const summary = await runCase(
      { ...tube, initial, boundaries, time: { end: 100, steady: 1e-8 } },
      { out: scratch()() },
    );
    expect([summary.status, summary.time < 2]).toEqual(["steady", true]);
    expect(summary.boundaries.map(({ massFlow }) => massFlow)).toEqual([expect.closeTo(-6, 6), expect.closeTo(6, 6)]);
  });

  test("departures are written even if the scheme is not balanced", async () => {
    const path = scratch();
    const physics = { potential: "x", background: { rho: "exp(-x)", p: "exp(-x)" } };
    await runCase({ ...tube, physics, initial: { dp: "x / 10" }, scheme: { balance: "none" } }, { out: path() });
    const result = readResult(path());
    expect(gap(result.mesh, result.frame(0).get("dp").values, (x) => x / 10)).toBeLessThan(1e-15);
  });
});

describe("an earlier result", () => {
  const physics = { potential: "y", background: { rho: "exp(-y)", p: "exp(-y)" } };
  const time = { steps: 0 };

  test("starts a run on another mesh, keeping a faint signal on a curved background", async () => {
    const from = scratch()();
    await runCase(
      { mesh: square(4, "quad"), physics, initial: { drho: 1e-13, dp: "1e-12 * x", u: ["1e-6 * y", 0] }, time },
      { out: from },
    );
    const simulation = createSimulation({ mesh: square(7, "tri"), physics, initial: { from, drho: 0 }, time });
    const { drho, u, dp } = simulation.fields();
    const speeds = u.filter((_, i) => i % 3 === 0);
    expect(gap(simulation.mesh, dp, (x) => 1e-12 * x)).toBeLessThan(1e-24);
    expect(gap(simulation.mesh, speeds, (_, y) => 1e-6 * y)).toBeLessThan(1e-19);
    expect(new Set(drho)).toEqual(new Set([0]));
  });

  test("must cover the mesh", async () => {
    const from = scratch()();
    await runCase({ ...tube, time }, { out: from });
    const mesh = { box: { min: [0], max: [1000], cells: [10] } };
    expect(complaint(() => createSimulation({ mesh, initial: { from }, time }))).toMatch(
      /initial.from: .* covers only 0 of/,
    );
  });
});

describe("the result folder", () => {
  test("is replaced only on request, and then only our files go", async () => {
    const path = scratch({ "notes.txt": "mine", "probes.csv": "x,y\n" });
    await runCase({ ...tube, output: { every: 0.1, forces: true } }, { out: path() });
    await expect(runCase(tube, { out: path() })).rejects.toThrow(/already holds results/);
    await runCase(tube, { out: path(), overwrite: true });
    const ours = ["boundary.vtu", "checkpoint.poise", "flow.pvd", "flow_0000.vtu", "flow_0001.vtu", "history.csv"];
    expect(readdirSync(path()).sort()).toEqual([...ours, "notes.txt", "probes.csv", "summary.json"]);
  });

  test("says that its run is going, and admits no other until that has stopped", async () => {
    const [path, copy, controller] = [scratch(), scratch(), new AbortController()];
    const endless = { ...tube, time: { end: 1e9 } };
    const first = runCase(endless, { out: path(), signal: controller.signal });
    await vi.waitUntil(() => existsSync(path("summary.json")), { timeout: 60_000 });
    try {
      const summary = JSON.parse(readFileSync(path("summary.json"), "utf8"));
      expect(summary).toMatchObject({ status: "running", case: { physics: { eos: { gamma: 1.4 } } } });
      for (const option of ["restart", "overwrite"]) {
        await expect(runCase(endless, { out: path(), [option]: true })).rejects.toThrow(/a run is still writing to it/);
      }
      cpSync(path(), copy(), { recursive: true });
      expect((await runCase(tube, { out: copy(), overwrite: true })).status).toBe("finished");
    } finally {
      controller.abort();
    }
    expect((await first).status).toBe("interrupted");
    expect((await runCase(tube, { out: path(), overwrite: true })).status).toBe("finished");
  });

  test.each(["summary.json", "history.csv", "flow_0000.vtu"])("never loses someone else's %s", async (name) => {
    const path = scratch({ [name]: "<?xml theirs" });
    await expect(runCase(tube, { out: path(), overwrite: true })).rejects.toThrow(/is not from a Poise run/);
    expect(readdirSync(path())).toEqual([name]);
  });

  test.each([
    [{ probes: { far: [2] } }, /output.probes.far: \(2, 0, 0\) is outside the mesh/],
    [{ lines: { far: { from: [2], to: [3] } } }, /output.lines.far: the whole line is outside/],
    [{ forces: ["xmni"] }, /output.forces.0: .*Did you mean "xmin"/],
  ])("is not made for a case with the output %j", async (output, message) => {
    const out = scratch()("new");
    await expect(runCase({ ...tube, output }, { out })).rejects.toThrow(message);
    expect(existsSync(out)).toBe(false);
  });

  test("cannot be a file, or lie within one", async () => {
    const path = scratch({ file: "" });
    for (const out of [path("file"), path("file", "in")])
      await expect(runCase(tube, { out })).rejects.toThrow(InputError);
  });
});

test("a breakdown leaves the last good state, a summary and a checkpoint to go on from", async () => {
  const path = scratch();
  const boundaries = { xmin: { type: "state", rho: 1, p: "2 - 10 * t" }, default: "wall" };
  const failing = { ...tube, boundaries, output: { checkpointEvery: 0.06 } };
  await expect(runCase(failing, { out: path() })).rejects.toThrow(Breakdown);
  const summary = JSON.parse(readFileSync(path("summary.json"), "utf8"));
  expect(summary).toMatchObject({ status: "failed", message: expect.stringMatching(/step \d+ .* at x = 0: p /) });
  expect(readResult(path()).times).toEqual([0, summary.time]);

  const { notes } = await runCase({ ...failing, time: { end: 0.195 } }, { out: path(), restart: true });
  expect(notes[0]).toMatch(/restarting at t = 0.1[2-9]/);
  expect(readResult(path()).times).toEqual([0, 0.195]);
});
