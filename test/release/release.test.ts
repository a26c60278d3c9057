// What releases have offered and stored must go on working. Each has a folder here, which store.mjs wrote.
import { copyFileSync, cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import * as poise from "../../src/index.ts";
import { readCheckpoint } from "../../src/run/checkpoint.ts";
import { largest, readColumns, scratch } from "../case/support.ts";
import { lastFrame } from "../mpi/support.ts";
import { RESULT_CASE, storedCases } from "./cases.mjs";
import { describeInterface } from "./interface.mjs";

const HERE = fileURLToPath(new URL(".", import.meta.url));
const RELEASES = readdirSync(HERE).filter((name) => /^\d/.test(name));
const CASES = storedCases(poise);

const distance = (a, b) => largest(Array.from(a, (value, i) => value - b[i]));
const readJson = (path) => JSON.parse(readFileSync(path, "utf8"));

/** Preconditioners belong to the number of ranks that made them, and only one process stores its ghost cells. */
function expectToHold(found, saved, path) {
  if (ArrayBuffer.isView(saved)) expect(found.subarray(0, saved.length), path).toEqual(saved);
  else if (typeof saved !== "object") expect(found, path).toBe(saved);
  else if (saved.per !== "rank") for (const key in saved) expectToHold(found?.[key], saved[key], `${path}.${key}`);
}

describe.each(RELEASES)("of release %s", (release) => {
  const stored = (...names) => join(HERE, release, ...names);
  const names = readdirSync(stored("checkpoints")).flatMap((file) => file.match(/.*(?=\.poise$)/) ?? []);

  test("every export, member, case key and flag is still there", () => {
    const present = new Set(describeInterface(poise, join(HERE, "../..")));
    const promised = readFileSync(stored("interface.txt"), "utf8").trimEnd().split("\n");
    expect(promised.filter((line) => !present.has(line))).toEqual([]);
  });

  test.each(names)("the checkpoint %s opens whole, and goes on", async (name) => {
    const [path, { ranks: _, ...given }] = [scratch(), CASES[name]];
    const { steps, stopped, continued } = readJson(stored("checkpoints", `${name}.json`));
    const restart = (time) => poise.runCase({ ...given, time }, { out: path(), restart: true });
    const stateIn = (file) => readCheckpoint(file).bookmark.state;
    copyFileSync(stored("checkpoints", `${name}.poise`), path("checkpoint.poise"));

    expect(await restart({ steps })).toMatchObject({ steps, time: stopped.time });
    expectToHold(stateIn(path("checkpoint.poise")), stateIn(stored("checkpoints", `${name}.poise`)), "state");
    const opened = lastFrame(path());
    expect([...opened.keys()]).toEqual(Object.keys(stopped.fields));
    for (const [field, values] of Object.entries(stopped.fields)) {
      expect(distance(opened.get(field).values, values), field).toBeLessThanOrEqual(1e-13 * largest(values));
    }

    // The scheme may have improved since, but must move the flow as the release did.
    await restart({ steps: 2 * steps, cfl: 0.5 });
    const later = lastFrame(path());
    for (const [field, values] of Object.entries(continued.fields)) {
      const change = distance(stopped.fields[field], values);
      expect(distance(later.get(field).values, values), field).toBeLessThanOrEqual(change / 4);
    }
  });

  test("the result folder opens, and its run goes on", async () => {
    const { totals, time } = readJson(stored("result", "summary.json"));
    const { times, mesh, frame } = poise.readResult(stored("result"));
    const mass = frame(2)
      .get("rho")
      .values.reduce((sum, rho, cell) => sum + rho * mesh.cells.volume[cell], 0);
    expect(times).toEqual([0, 0.05, time]);
    expect(mass).toBeCloseTo(totals.final.mass, 13);

    const path = scratch();
    cpSync(stored("result"), path(), { recursive: true });
    await poise.runCase({ ...RESULT_CASE, time: { end: 0.2 } }, { out: path(), restart: true });
    expect(poise.readResult(path()).times).toHaveLength(5);
    for (const log of ["history.csv", "probes.csv", "lines.csv"]) {
      expect(readFileSync(path(log), "utf8").startsWith(readFileSync(stored("result", log), "utf8")), log).toBe(true);
      expect(readColumns(path(log)).time.at(-1)).toBe(0.2);
    }
  });

  test("the comparison opens, with the differences that it reported", () => {
    const { a, b, difference } = poise.readComparison(stored("comparison"));
    const { fields } = readJson(stored("comparison", "comparison.json"));
    expect(difference.times).toEqual(a.times);
    expect(largest(difference.frame(2).get("p").values)).toBe(fields.p.max);
    expect(poise.compareResults(a, b).fields.rho.l1).toBeCloseTo(fields.rho.l1, 14);
  });
});
