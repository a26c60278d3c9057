// These run the built command, so `npm run build` must come first, as it does in `npm test`.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import { ProgressBar } from "../../src/cli/progress.ts";
import { example, readColumns, scratch } from "../case/support.ts";
import { shippedMesh } from "../support/meshes.ts";

const MAIN = fileURLToPath(new URL("../../dist/cli/main.js", import.meta.url));
const TUBE = example("shock-tube.yaml");
const onPosix = test.skipIf(process.platform === "win32");

const poise = (path, ...args) => spawnSync(process.execPath, [MAIN, ...args], { cwd: path(), encoding: "utf8" });

describe("poise run", () => {
  test("prints one JSON object and nothing else, and writes to the case's name", () => {
    const path = scratch();
    const { status, stdout, stderr } = poise(
      path,
      "run",
      "--json",
      "--set",
      "time.end=0.01",
      "mesh.box.cells=[50]",
      TUBE,
    );
    expect([status, stderr]).toEqual([0, ""]);
    expect(JSON.parse(stdout)).toMatchObject({ cells: 50, time: 0.01, threads: 1 });
    expect(stdout).toBe(readFileSync(path("shock-tube.out", "summary.json"), "utf8"));
  });

  test("reports in words, with a profile on request", () => {
    const { stdout } = poise(scratch(), "run", TUBE, "--set", "time.steps=2", "--threads", "2", "--profile");
    expect(stdout).toMatch(/ns per cell and step on 2 threads.*error in rho.*Profile.*reading +\d\.\d+ s/s);
  });

  test.each([
    [["run", "absent.yaml"], 2, /absent.yaml: there is no such file/],
    [["run", TUBE, "--threads", "0"], 2, /--threads.*whole number/],
    [["run", TUBE, "--restrat"], 2, /Did you mean --restart/],
    [["rnu"], 2, /unknown command/],
    [["run", TUBE, "--set", "time.cfl=5"], 1, /broke down in step \d+ .* at x = /],
  ])("%j exits with %d and no stack", (args, code, message) => {
    const { status, stdout, stderr } = poise(scratch(), ...args, "--json");
    expect([status, JSON.parse(stdout).exitStatus]).toEqual([code, code]);
    expect(stderr).toMatch(message);
    expect(stderr).not.toMatch(/^\s+at /m);
  });
});

describe("a run that is cut off ends on the same bytes after --restart", () => {
  const settings = (acoustics) => [
    ...["run", example("gresho.yaml"), "--set", "mesh.box.cells=[24, 24]", "define.mach=0.3", "time.end=null"],
    ...[`scheme.acoustics=${acoustics}`, "time.steps=1e9", "output.every=1", "output.probes=[[0.1, 0.1]]"],
    "output.checkpointEvery=0.3",
  ];
  const contents = (path, out) =>
    readdirSync(path(out)).flatMap((name) =>
      name === "summary.json" ? [] : [[name, readFileSync(path(out, name), "base64")]],
    );

  /** Sends a signal once the log of probes has grown beyond so many bytes, and returns how the process ended. */
  async function cutOff(path, args, signal, bytes) {
    const child = spawn(process.execPath, [MAIN, ...args, "--out", "cut", "--restart"], {
      cwd: path(),
      stdio: "ignore",
    });
    const ended = once(child, "exit");
    const size = () => statSync(path("cut", "probes.csv"), { throwIfNoEntry: false })?.size ?? -1;
    while (size() < bytes && child.exitCode === null) await setTimeout(1);
    child.kill(signal);
    return (await ended).find((end) => end !== null);
  }

  onPosix.each(["explicit", "implicit"])("by signals, with %s acoustics", async (acoustics) => {
    const [path, args] = [scratch(), settings(acoustics)];
    expect(await cutOff(path, args, "SIGKILL", 0)).toBe("SIGKILL");
    expect(await cutOff(path, args, acoustics === "explicit" ? "SIGINT" : "SIGTERM", 2000)).toBe(1);
    const { status, steps } = JSON.parse(readFileSync(path("cut", "summary.json"), "utf8"));
    expect([status, steps > 0]).toEqual(["interrupted", true]);
    expect(await cutOff(path, args, "SIGKILL", statSync(path("cut", "probes.csv")).size + 2000)).toBe("SIGKILL");

    args.push(`time.steps=${readColumns(path("cut", "probes.csv")).step.at(-2) + 100}`);
    expect(poise(path, ...args, "--out", "cut", "--restart").status).toBe(0);
    expect(poise(path, ...args, "--out", "alone").status).toBe(0);
    expect(contents(path, "cut")).toEqual(contents(path, "alone"));
  });

  onPosix("by a limit on the size of files", () => {
    const [path, args] = [scratch(), ["run", TUBE, "--set", "mesh.box.cells=[100]", "time.end=3", "output.every=1"]];
    args.push("output.checkpointEvery=0.1");
    const command = ["-c", 'ulimit -f 100; exec "$@"', "sh", process.execPath, MAIN, ...args, "--out", "cut"];
    const { status, stderr } = spawnSync("sh", command, { cwd: path(), encoding: "utf8" });
    expect([status, stderr]).toEqual([1, expect.stringMatching(/^error: cannot write to cut: .*--restart\n$/)]);
    expect(poise(path, ...args, "--out", "cut", "--restart").stderr).toMatch(/restarting at t = [\d.]+/);
    poise(path, ...args, "--out", "alone");
    expect(contents(path, "cut")).toEqual(contents(path, "alone"));
  });
});

describe("poise mesh", () => {
  test("describes a mesh, and converts it without replacing anything", () => {
    const path = scratch();
    const { stdout } = poise(path, "mesh", shippedMesh("hill.msh"), "--out", "copy.MSH", "--scale", "0.001");
    expect(stdout).toMatch(
      /5194 tri.*\(0, 0, 0\) to \(2, 1.5, 0\).*top +\d+ +2 +\(1, 1.5, 0\) +\(0, 1, 0\).*limits the step/s,
    );
    const report = JSON.parse(poise(path, "mesh", "copy.MSH", "--json", "--out", "copy.vtu").stdout);
    expect(report).toMatchObject({
      dimension: 2,
      cells: 5194,
      measure: expect.closeTo(3 - 0.075 * Math.sqrt(Math.PI), 3),
    });
    expect(readFileSync(path("copy.vtu"), "latin1")).toContain('NumberOfCells="5194"');
    expect(poise(path, "mesh", "copy.MSH", "--out", "copy.vtu").stderr).toMatch(/already exists/);
  });

  test("shows a case's mesh as the run would have it", () => {
    const { boundaries } = JSON.parse(poise(scratch(), "mesh", example("gresho.yaml"), "--json").stdout);
    expect(boundaries[0]).toMatchObject({ name: "xmin", faces: 64, measure: 1, periodic: { partner: "xmax" } });
  });
});

describe("poise init", () => {
  test.each([
    [[], "star"],
    [["sounding"], "sounding"],
  ])("%j writes a case that runs where it is", (args, name) => {
    const path = scratch();
    expect(poise(path, "init", ...args, "--out", "a földer").status).toBe(0);
    expect(existsSync(path("a földer", "poise.schema.json"))).toBe(true);
    expect(poise(path, "run", `a földer/${name}.yaml`, "--set", "time.steps=1").status).toBe(0);
  });

  test("keeps a case that was edited, and suggests the nearest example", () => {
    const path = scratch({ "gresho.yaml": "mine" });
    expect([poise(path, "init", "gresho").status, readFileSync(path("gresho.yaml"), "utf8")]).toEqual([2, "mine"]);
    expect(poise(path, "init", "buble").stderr).toMatch(/Did you mean "bubble"/);
  });
});

test("the progress bar tells the time left on a terminal, and is silent elsewhere", () => {
  const drawn = (isTTY) => {
    let text = "";
    const bar = new ProgressBar({ isTTY, columns: 80, write: (more) => (text += more) });
    for (const seconds of [10, 25])
      bar.show({ fraction: seconds / 100, time: 2, steps: 7, acoustics: "implicit" }, seconds);
    return text;
  };
  expect(drawn(true)).toContain("[#####---------------] 25%  75 s left  t = 2  step 7 (implicit)");
  expect(drawn(false)).toBe("");
});
