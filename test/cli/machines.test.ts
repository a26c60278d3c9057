// These run the built command, so `npm run build` must come first, as it does in `npm test`.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, mkdirSync, readFileSync, symlinkSync, utimesSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { fileURLToPath } from "node:url";
import { describe, expect, test, vi } from "vitest";
import { cpuQuota } from "../../src/base/machine.ts";
import { runCase } from "../../src/index.ts";
import { findGmsh } from "../../src/mesh/cad/gmsh.ts";
import { replaceFile } from "../../src/mesh/files.ts";
import { Communicator } from "../../src/mpi/communicator.ts";
import { refuseUnlinkedTasks } from "../../src/mpi/launch.ts";
import { complaint, readColumns, scratch } from "../case/support.ts";

const own = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
const tube = {
  mesh: { box: { min: [0], max: [1], cells: [20] } },
  initial: { rho: 1, p: "1 + x" },
  time: { steps: 5 },
};

function tree(files) {
  const path = scratch();
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(path(name)), { recursive: true });
    writeFileSync(path(name), content);
  }
  return path;
}

describe.skipIf(process.platform !== "linux")("with 2 GB of address space", () => {
  const limited = (...words) => ["-c", 'ulimit -v 2000000; exec "$@"', "sh", process.execPath, ...words];
  const command = (...words) => limited(own("dist/cli/main.js"), "run", "a.json", "--json", ...words);
  const start = (given) => ({ cwd: scratch({ "a.json": JSON.stringify(given) })(), encoding: "utf8" });

  test("the command runs, on threads too, and ends as it does without a limit", async () => {
    const { status, stdout } = spawnSync("sh", command("--threads", "2"), start(tube));
    expect(status).toBe(0);
    expect(JSON.parse(stdout).totals).toEqual((await runCase(tube, { out: scratch()() })).totals);
  });

  test("a signal still stops the run with a checkpoint and its last rows", async () => {
    const options = start({ ...tube, time: { end: 1e9 }, output: { lines: { a: { from: [0], to: [1], points: 3 } } } });
    const [child, out] = [spawn("sh", command(), options), `${options.cwd}/a.out`];
    await vi.waitUntil(() => existsSync(`${out}/flow.pvd`), { timeout: 60_000 });
    child.kill("SIGHUP");
    expect(await once(child, "exit")).toEqual([1, null]);
    const { status, time } = JSON.parse(readFileSync(`${out}/summary.json`, "utf8"));
    expect(status).toBe("interrupted");
    expect(readColumns(`${out}/lines.csv`).time.slice(-3)).toEqual([time, time, time]);
  });

  test("one simulation after another has the same room", () => {
    const given = { ...tube, mesh: { box: { min: [0], max: [1], cells: [2] } }, time: { end: 1e-3 } };
    const words = limited(own("dist/cli/main.js"), "converge", "a.json", "--levels", "9", "--no-plot");
    const { status, stderr } = spawnSync("sh", words, start(given));
    expect([status, stderr]).toEqual([0, ""]);
  });

  test("what does not fit is told what to set", () => {
    const { status, stderr } = spawnSync("sh", command("--threads", "64"), start(tube));
    expect([status, stderr]).toEqual([2, expect.stringMatching(/^error: .*64 threads.*1953 MiB: raise ulimit -v\n$/)]);
    const program = `import("${own("dist/index.js")}").then((poise) => poise.createSimulation(${JSON.stringify(tube)}))`;
    const library = spawnSync("sh", limited("-e", `${program}.catch(({ message }) => console.log(message))`));
    expect(`${library.stdout}`).toMatch(/set NODE_OPTIONS=--disable-wasm-trap-handler/);
  });
});

test("a container's CPU quota is found in either version of control groups", () => {
  const quota = (files) => cpuQuota(tree(files)());
  const second = { "proc/self/cgroup": "0::/job/step\n", "sys/fs/cgroup/job/step/cpu.max": "max 100000\n" };
  expect(quota(second)).toBe(Infinity);
  expect(quota({ ...second, "sys/fs/cgroup/job/cpu.max": "250000 100000\n" })).toBe(2.5);
  const first = {
    "proc/self/cgroup": "3:cpuset:/\n2:cpu,cpuacct:/docker/1\n",
    "sys/fs/cgroup/cpu/cpu.cfs_period_us": "100000\n",
  };
  expect(quota({ ...first, "sys/fs/cgroup/cpu/cpu.cfs_quota_us": "-1\n" })).toBe(Infinity);
  expect(quota({ ...first, "sys/fs/cgroup/cpu/cpu.cfs_quota_us": "300000\n" })).toBe(3);
});

test("several tasks of srun are refused without MPI, but not a batch script", () => {
  const refusal = (env) => complaint(() => refuseUnlinkedTasks({ env }));
  const step = { SLURM_STEP_NUM_TASKS: "4", SLURM_NTASKS: "4", SLURM_PROCID: "0" };
  expect(refusal(step)).toMatch(/srun started 4 tasks without MPI.*--mpi=pmix/);
  for (const change of [
    { SLURM_STEP_NUM_TASKS: undefined },
    { SLURM_STEP_NUM_TASKS: "1" },
    { PMIX_RANK: "0" },
    { POISE_MPI: "off" },
  ]) {
    expect(refusal({ ...step, ...change })).toBeUndefined();
  }
});

test("a lock from another machine holds until it has not been renewed for ten minutes", async () => {
  const path = scratch({ "lock.poise": "4242 1 some-other-node 7\n" });
  await expect(runCase(tube, { out: path(), restart: true })).rejects.toThrow(
    /process 4242 on some-other-node.*delete /,
  );
  const then = new Date(Date.now() - 11 * 60_000);
  utimesSync(path("lock.poise"), then, then);
  expect((await runCase(tube, { out: path() })).status).toBe("finished");
});

test("a rename is tried again only while the file is in use", () => {
  const failing = (...codes) =>
    vi.fn(() => {
      if (codes.length > 0) throw Object.assign(new Error("refused"), { code: codes.shift() });
    });
  const busy = failing("EPERM", "EBUSY");
  replaceFile("a", "b", busy);
  expect(busy).toHaveBeenCalledTimes(3);
  expect(() => replaceFile("a", "b", failing("ENOSPC"))).toThrow("refused");
});

test("Gmsh is found in its bundle on macOS", () => {
  const path = tree({ "Applications/Gmsh.app/Contents/MacOS/gmsh": "", "bin/gmsh": "" });
  const program = path("Applications/Gmsh.app/Contents/MacOS/gmsh");
  const find = (env) => findGmsh({ env, platform: "darwin" }, path());
  expect(find({ PATH: path() })).toMatch(/Gmsh.app.Contents.MacOS.gmsh$/);
  expect(find({ POISE_GMSH: path("Applications/Gmsh.app") })).toBe(program);
  expect(find({ PATH: path("bin") })).toBe("gmsh");
});

test("a message beyond MPI's counts is refused before the library sees it", () => {
  const ranks = new Communicator({ Comm_rank() {}, Comm_size() {} }, 0);
  const [small, large] = [new Uint8Array(1), { byteLength: 2 ** 31 }];
  expect(complaint(() => ranks.sendReceive([{ rank: 1, data: large }], []))).toMatch(
    /2147483648 bytes.*limit of 2 GiB/,
  );
  expect(complaint(() => ranks.allGather(small, large))).toMatch(/limit of 2 GiB/);
});

test.each([
  { module: "nodenext", moduleResolution: "nodenext", lib: ["es2022"], types: ["node"] },
  { module: "esnext", moduleResolution: "bundler", types: [] },
])("the published types compile for a user with $moduleResolution", (options) => {
  const path = tree({
    "package.json": '{ "type": "module" }',
    "tsconfig.json": JSON.stringify({
      compilerOptions: { strict: true, noEmit: true, skipLibCheck: false, ...options },
    }),
    "main.ts": `import { loadCase, runCase } from "poise-fv";
      export const steps: number = (await runCase(loadCase("a.yaml"))).steps;
      // @ts-expect-error
      runCase(1);`,
    "node_modules/poise-fv/package.json": readFileSync(own("package.json")),
  });
  // A copy, so that this package's own type packages are out of reach.
  cpSync(own("dist"), path("node_modules/poise-fv/dist"), { recursive: true, filter: (name) => !name.endsWith(".js") });
  mkdirSync(path("node_modules/@types"));
  symlinkSync(own("node_modules/@types/node"), path("node_modules/@types/node"), "junction");
  const { status, stdout } = spawnSync(process.execPath, [own("node_modules/typescript/bin/tsc"), "-p", path()]);
  expect([status, `${stdout}`]).toEqual([0, ""]);
});
