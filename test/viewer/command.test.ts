import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, onTestFinished, test } from "vitest";
import { decodePng, scratch, unitBox, writeSwirl } from "../picture/samples.ts";
import { shippedMesh } from "../support/meshes.ts";
import { hasGmsh } from "../support/optional.ts";

const MAIN = fileURLToPath(new URL("../../dist/cli/main.js", import.meta.url));

function view(cwd, ...args) {
  const env = { ...process.env, XDG_CACHE_HOME: cwd };
  return spawnSync(process.execPath, [MAIN, "view", ...args], { cwd, env, encoding: "utf8", timeout: 60_000 });
}

function folderWithResult() {
  const folder = scratch();
  writeSwirl(folder, unitBox(3, 3));
  return folder;
}

test("it writes a picture and a page", async () => {
  const folder = folderWithResult();
  const flags = "--png a.png --html a.html --width 400 --field u_x --slice z=0.4 --range -1,1 --from -30,20 --json";
  expect(JSON.parse(view(folder, ".", ...flags.split(" ")).stdout)).toEqual({ png: "a.png", html: "a.html" });
  expect((await decodePng(readFileSync(join(folder, "a.png")))).width).toBe(400);
  expect(readFileSync(join(folder, "a.html"), "utf8")).toContain('id="values/0/0/0"');
});

test.runIf(hasGmsh())("it draws a CAD file", async () => {
  const folder = scratch();
  view(folder, shippedMesh("duct.step"), "--size", "0.04", "--png", "duct.png", "--no-edges");
  const [red, , blue] = (await decodePng(readFileSync(join(folder, "duct.png")))).colourAt(0.4, 0.6);
  expect(blue - red).toBeGreaterThan(40);
});

test("it serves until it is interrupted", async () => {
  const child = spawn(process.execPath, [MAIN, "view", folderWithResult()]);
  onTestFinished(() => void child.kill("SIGKILL"));
  const [address] = await once(child.stdout, "data");
  expect(await (await fetch(`${address}`.trim())).text()).toContain("<title>Poise</title>");
  child.kill("SIGINT");
  expect(await once(child, "exit")).toEqual([0, null]);
});

test.each([
  [["absent"], "absent: there is no such file or folder"],
  [["broken.vtu", "--png", "a.png"], "broken.vtu: "],
  [[".", "--png", "absent/a.png"], "there is no folder absent"],
  [[".", "--html", "flow.pvd"], "must end in .html"],
  [[".", "--html", "a.html", "--field", "vorticty"], 'Did you mean "vorticity"?'],
])("%j is bad input, and leaves no file", (args, message) => {
  const folder = folderWithResult();
  writeFileSync(join(folder, "broken.vtu"), "<VTKFile");
  const before = readdirSync(folder);
  const { status, stderr } = view(folder, ...args);
  expect([status, stderr.trim().split("\n")]).toEqual([2, [expect.stringContaining(message)]]);
  expect(readdirSync(folder)).toEqual(before);
});
