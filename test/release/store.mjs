// Stores what a release writes, for release.test.ts:  node test/release/store.mjs BUILT_PACKAGE FOLDER
import { execFileSync } from "node:child_process";
import { copyFileSync, cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { RESULT_CASE, storedCases } from "./cases.mjs";
import { describeInterface } from "./interface.mjs";

const STEPS = 3;
const [root, target] = process.argv.slice(2, 4).map((path) => resolve(path));
const poise = await import(pathToFileURL(join(root, "dist/index.js")));
const cases = storedCases(poise);
const run = ({ ranks, ...given }, steps, options) => poise.runCase({ ...given, time: { steps } }, options);

function lastState(folder) {
  const { times, frame } = poise.readResult(folder);
  const fields = Array.from(frame(times.length - 1), ([name, { values }]) => [name, Array.from(values)]);
  return { time: times.at(-1), fields: Object.fromEntries(fields) };
}

async function storeCheckpoint(name, given) {
  if (given.ranks) {
    const launch = ["-np", `${given.ranks}`, process.execPath, process.argv[1], root, target, name];
    execFileSync("mpirun.mpich", launch, { stdio: "inherit" });
  } else await run(given, STEPS, { out: name });
  copyFileSync(join(name, "checkpoint.poise"), join(target, "checkpoints", `${name}.poise`));
  const stopped = lastState(name);
  await run(given, 2 * STEPS, { out: name, restart: true });
  const states = { steps: STEPS, stopped, continued: lastState(name) };
  writeFileSync(join(target, "checkpoints", `${name}.json`), `${JSON.stringify(states)}\n`);
}

async function storeResults() {
  await poise.runCase(RESULT_CASE, { out: "result" });
  await poise.runCase({ ...RESULT_CASE, scheme: { order: 1 } }, { out: "first-order" });
  const [a, b] = ["result", "first-order"].map((folder) => poise.readResult(folder));
  poise.saveComparison("comparison", a, b);
  // The folder in which they were made is of no interest.
  for (const file of ["result/summary.json", "comparison/comparison.json"]) {
    writeFileSync(file, readFileSync(file, "utf8").replaceAll(process.cwd(), "."));
  }
  for (const folder of ["result", "comparison"]) cpSync(folder, join(target, folder), { recursive: true });
}

const [launched] = process.argv.slice(4);
if (launched) await run(cases[launched], STEPS, { out: launched });
else {
  const scratch = mkdtempSync(join(tmpdir(), "poise-"));
  process.chdir(scratch);
  mkdirSync(join(target, "checkpoints"), { recursive: true });
  for (const [name, given] of Object.entries(cases)) await storeCheckpoint(name, given);
  await storeResults();
  writeFileSync(join(target, "interface.txt"), `${describeInterface(poise, root).join("\n")}\n`);
  rmSync(scratch, { recursive: true });
}
