// Writes two results of about a million tetrahedra each, then times opening one and comparing the two.
//   npm run build && node bench/compare.mjs [blocks along a side]
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { boxMesh, frameOf, readResult, writeVtu } from "../dist/index.js";

const POISE = fileURLToPath(new URL("../dist/cli/main.js", import.meta.url));
const blocks = Number(process.argv[2] ?? 56);

function timed(label, work) {
  const start = performance.now();
  const outcome = work();
  console.log(`${label.padEnd(32)}${((performance.now() - start) / 1000).toFixed(2).padStart(7)} s`);
  return outcome;
}

function writeFlow(path, side, offset) {
  const mesh = boxMesh({ min: [0, 0, 0], max: [1, 1, 1], cells: [side, side, side], shape: "tet", jitter: 0.2 });
  const { count, centroid, volume } = mesh.cells;
  const scalar = (formula) => volume.map((_, cell) => formula(...centroid.subarray(3 * cell, 3 * cell + 3)));
  const fields = {
    rho: scalar((x, y, z) => 1 + x + 2 * y - z / 2 + offset),
    u: centroid.map((value) => Math.sin(6 * value)),
    p: scalar((x, y, z) => (Math.hypot(x, y, z) < 0.8 ? 10 : 1)),
  };
  timed(`write ${count} tetrahedra`, () => writeVtu(path, mesh, frameOf(fields, count), 0));
}

const folder = mkdtempSync(join(tmpdir(), "poise-bench-"));
try {
  const [a, b] = [join(folder, "a.vtu"), join(folder, "b.vtu")];
  writeFlow(a, blocks, 0);
  writeFlow(b, blocks + 1, 0.01);
  timed("open one", () => readResult(a).frame(0));
  const report = timed("poise compare, whole process", () =>
    execFileSync(process.execPath, [POISE, "compare", a, b, "--json"]),
  );
  console.log(`densities 0.01 apart differ by at most ${JSON.parse(report).fields.rho.max}`);
} finally {
  rmSync(folder, { recursive: true });
}
