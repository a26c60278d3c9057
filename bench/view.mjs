// Writes a result of about a million tetrahedra, then times how long it takes to see it. Needs Chromium.
//   npm run build && node bench/view.mjs [blocks along a side]
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { boxMesh, frameOf, writeVtu } from "../dist/index.js";

const POISE = fileURLToPath(new URL("../dist/cli/main.js", import.meta.url));
const side = Number(process.argv[2] ?? 56);

async function timed(label, work, repeats = 1) {
  const start = performance.now();
  for (let i = 0; i < repeats; i++) await work(i);
  console.log(`${label.padEnd(44)}${((performance.now() - start) / 1000 / repeats).toFixed(2).padStart(7)} s`);
}

function writeRipple(path) {
  const mesh = boxMesh({ min: [-1, -1, -1], max: [1, 1, 1], cells: [side, side, side], shape: "tet", jitter: 0.2 });
  const { count, centroid, volume } = mesh.cells;
  const rho = volume.map((_, cell) => 2 + Math.cos(12 * Math.hypot(...centroid.subarray(3 * cell, 3 * cell + 3))));
  writeVtu(path, mesh, frameOf({ rho, u: centroid.map((x) => Math.sin(3 * x)), p: rho }, count), 0);
  console.log(`${count} tetrahedra`);
}

/** Until the page shows what was last asked of it. */
const drawn = (page) => page.waitForFunction(() => document.body.ariaBusy === "false", null, { timeout: 120_000 });

async function timeServer(page, result) {
  const server = spawn(process.execPath, [POISE, "view", result], { stdio: ["ignore", "pipe", "ignore"] });
  try {
    await timed("poise view, until the page is drawn", async () => {
      const [address] = await once(server.stdout, "data");
      await page.goto(`${address}`.trim());
      await drawn(page);
    });
    const control = (name) => page.getByLabel(name, { exact: true });
    const change = (label, act, repeats) => timed(`  ${label}`, (i) => act(i).then(() => drawn(page)), repeats);
    await change("move the slice", (i) => control("Slice position").fill(`${150 + 7 * i}`), 10);
    await page.mouse.move(800, 400);
    await page.mouse.down();
    await change("orbit", (i) => page.mouse.move(805 + 5 * i, 400), 10);
    await page.mouse.up();
    await change("show the pressure", () => control("Field").selectOption("Pressure"));
    await change("show the vorticity", () => control("Field").selectOption("Vorticity"));
    await page.goto("about:blank");
  } finally {
    server.kill();
  }
}

const folder = mkdtempSync(join(tmpdir(), "poise-bench-"));
const [result, png, html] = ["ripple.vtu", "ripple.png", "ripple.html"].map((name) => join(folder, name));
const executablePath = process.env.POISE_CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
const browser = await chromium.launch({ executablePath, args: ["--disable-gpu"] });
try {
  writeRipple(result);
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
  const view = (...flags) => execFileSync(process.execPath, [POISE, "view", result, ...flags], { stdio: "ignore" });
  await timeServer(page, result);
  await timed("poise view --png", () => view("--png", png));
  await timed("poise view --html", () => view("--html", html));
  await timed(`  open that file of ${(statSync(html).size / 1e6).toFixed(0)} MB`, async () => {
    await page.goto(pathToFileURL(html).href);
    await drawn(page);
  });
} finally {
  await browser.close();
  rmSync(folder, { recursive: true });
}
