import { appendFileSync, readdirSync, readFileSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { idealGas, readResult, runCase } from "../../src/index.ts";
import { decodeCheckpoint, encodeCheckpoint, readCheckpoint, writeCheckpoint } from "../../src/run/checkpoint.ts";
import { complaint, readColumns, scratch } from "../case/support.ts";

const swirl = (acoustics, end = 0.4) => ({
  mesh: { box: { min: [0, 0], max: [1, 1], cells: [8, 8], shape: "tri" } },
  initial: { rho: "1 + x", u: ["sin(pi * x) * cos(pi * y)", "-cos(pi * x) * sin(pi * y)"], p: 20 },
  scheme: { acoustics },
  time: { end },
  output: { every: 0.1, probes: [[0.3, 0.3]], lines: { a: { from: [0, 0], to: [1, 1], points: 3 } }, forces: true },
});

/** Every file but the summary, which has timings. */
function contents(path) {
  const names = readdirSync(path()).filter((name) => name !== "summary.json");
  return Object.fromEntries(names.map((name) => [name, readFileSync(path(name), "base64")]));
}

describe.each(["explicit", "implicit"])("with %s acoustics", (acoustics) => {
  test("a run that is taken further ends on the same bytes, whatever was written after its checkpoint", async () => {
    const [alone, broken] = [scratch(), scratch()];
    await runCase(swirl(acoustics), { out: alone() });
    await runCase(swirl(acoustics, 0.2), { out: broken() });
    const checkpoint = readFileSync(broken("checkpoint.poise"));
    await runCase(swirl(acoustics, 0.65), { out: broken(), restart: true });
    writeFileSync(broken("checkpoint.poise"), checkpoint);
    writeFileSync(broken("flow_0008.vtu.part"), "<?x");
    appendFileSync(broken("history.csv"), "999,0.6");
    const summary = await runCase(swirl(acoustics), { out: broken(), restart: true, threads: 2 });
    expect(contents(broken)).toEqual(contents(alone));

    const again = await runCase(swirl(acoustics), { out: broken(), restart: true });
    expect(contents(broken)).toEqual(contents(alone));
    expect([again.totals, again.boundaries]).toEqual([summary.totals, summary.boundaries]);
  });
});

test("a restart refuses another mesh, other physics, other probes and an earlier end", async () => {
  const path = scratch();
  const first = swirl("explicit", 0.02);
  await runCase(first, { out: path() });
  const before = contents(path);
  for (const [change, message] of [
    [{ mesh: { box: { ...first.mesh.box, jitter: 1e-9 } } }, /^mesh: it has changed/],
    [{ physics: { eos: { gamma: 1.5 } } }, /^physics.eos: it has changed/],
    [{ physics: { potential: "y" } }, /^physics.potential: it has changed/],
    [{ physics: { viscosity: 1 } }, /^physics.viscosity: it has changed/],
    [{ initial: { ...first.initial, p: 21 } }, /^initial: it has changed/],
    [{ boundaries: { default: "extrapolate" } }, /^boundaries: it has changed/],
    [{ output: { probes: { other: [0.5, 0.5] } } }, /^output.probes: it has changed/],
    [{ output: { probes: [[0.5, 0.5]] } }, /^output.probes: it has changed/],
    [{ time: { end: 0.01 } }, /^time.end: .* is already at t = 0.02/],
  ]) {
    await expect(runCase({ ...first, ...change }, { out: path(), restart: true })).rejects.toThrow(message);
  }
  expect(contents(path)).toEqual(before);

  const respelt = {
    define: { level: "4*5" },
    initial: { ...first.initial, p: "level" },
    time: { end: 0.03, cfl: 0.3 },
  };
  expect((await runCase({ ...first, ...respelt }, { out: path(), restart: true })).time).toBe(0.03);
});

describe("a checkpoint whose formulas another release arranged differently", () => {
  const given = {
    mesh: { box: { min: [0], max: [1], cells: [8] } },
    define: { level: "2 * half", half: 1, unused: 1 },
    initial: { rho: 1, p: "level + x" },
    time: { steps: 1 },
  };
  async function restart(first, keys, change = {}) {
    const path = scratch();
    await runCase(first, { out: path() });
    const saved = readCheckpoint(path("checkpoint.poise"));
    for (const key of keys) saved.fingerprint[key] = "other";
    writeCheckpoint(path("checkpoint.poise"), saved, false);
    return runCase({ ...first, time: { steps: 2 }, ...change }, { out: path(), restart: true });
  }

  test("goes on if the case says the same", async () => {
    const define = { ...given.define, unused: 2 };
    const { notes } = await restart(given, ["physics.eos", "physics", "initial", "boundaries"], { define });
    expect(notes).toEqual([expect.stringMatching(/^restarting at .* after 1 steps/)]);
  });

  test("is refused if a definition differs, or if the text does not tell all", async () => {
    const define = { ...given.define, half: 2 };
    await expect(restart(given, ["physics.eos"], { define })).rejects.toThrow(/^initial: it has changed/);
    await expect(restart(given, ["mesh"])).rejects.toThrow(/^mesh: it has changed/);
    const own = { ...given, physics: { eos: idealGas() } };
    await expect(restart(own, ["physics.eos"])).rejects.toThrow(/^physics.eos: it has changed/);
  });
});

test("a restart mends logs that lost rows, but does nothing without a sound checkpoint", async () => {
  const path = scratch();
  await runCase(swirl("explicit", 0.02), { out: path() });
  truncateSync(path("history.csv"), 300);
  rmSync(path("forces.csv"));
  const { steps, notes } = await runCase(swirl("explicit", 0.03), { out: path(), restart: true });
  expect(notes.join()).toMatch(/history.csv has only \d+ of the \d+ bytes.*forces.csv is missing/);
  expect(
    Object.values(readColumns(path("history.csv")))
      .flat()
      .every(Number.isFinite),
  ).toBe(true);
  expect(readColumns(path("forces.csv")).step.at(-1)).toBe(steps);

  truncateSync(path("checkpoint.poise"), 1000);
  await expect(runCase(swirl("explicit"), { out: path(), restart: true })).rejects.toThrow(
    /checkpoint.poise: .*cut short/,
  );
  rmSync(path("checkpoint.poise"));
  await expect(runCase(swirl("explicit"), { out: path(), restart: true })).rejects.toThrow(
    /checkpoint.poise is missing/,
  );
});

test("a restart says which frames are missing, and keeps the others", async () => {
  const path = scratch();
  const further = async (end) => (await runCase(swirl("explicit", end), { out: path(), restart: true })).notes.join();
  await further(0.2);
  rmSync(path("flow_0001.vtu"));
  expect(await further(0.3)).toMatch(/missing 1 earlier frame, first flow_0001.vtu at t = 0.1/);
  rmSync(path("flow.pvd"));
  expect(await further(0.4)).toMatch(/flow.pvd is missing or damaged, and is rebuilt from the 3 earlier frames/);
  const { times, frame } = readResult(path());
  expect(times).toEqual([0, 0.2, 0.3, 0.4]);
  expect(frame(1)).toEqual(readResult(path("flow_0002.vtu")).frame(0));
});

test("a run that is stopped ends its lines with its last state, and a restart takes those rows back", async () => {
  const [alone, path, stop] = [scratch(), scratch(), new AbortController()];
  const given = (time) => ({ ...swirl("explicit"), time, output: { ...swirl().output, every: undefined } });
  const options = { out: path(), signal: stop.signal, onProgress: () => stop.abort() };
  const { time, steps } = await runCase(given({ end: 1e9 }), options);
  expect(readColumns(path("lines.csv")).time).toEqual([0, 0, 0, time, time, time]);
  expect(readColumns(path("probes.csv")).step).toHaveLength(steps + 1);
  await runCase(given({ end: 1e9, steps: steps + 1 }), { out: path(), restart: true });
  await runCase(given({ end: 1e9, steps: steps + 1 }), { out: alone() });
  expect(contents(path)).toEqual(contents(alone));
});

test.each([true, false])(
  "a restart takes a table that has grown, and names one that has changed (digests: %s)",
  async (hasDigests) => {
    const [path, data] = [scratch(), scratch({ "wind.csv": "t,u\n0,0\n0.1,0.01\n" })];
    const given = (end) => ({
      mesh: { box: { min: [0], max: [1], cells: [8] } },
      tables: { wind: { file: data("wind.csv") } },
      initial: { rho: 1, p: 1 },
      boundaries: { xmin: { type: "inflow", u: ["wind_u(t)"], rho: 1 }, default: "extrapolate" },
      time: { end },
    });
    const restart = (end) => runCase(given(end), { out: path(), restart: true });
    await restart(0.1);
    // Release 0.1 stored no digests of tables.
    const { tables, ...older } = readCheckpoint(path("checkpoint.poise"));
    writeCheckpoint(path("checkpoint.poise"), hasDigests ? { tables, ...older } : older, false);
    await expect(restart(0.2)).rejects.toThrow(/Extend the table/);
    appendFileSync(data("wind.csv"), "0.2,0.02\n");
    expect((await restart(0.2)).notes.join()).toMatch(/wind.csv has grown from 2 to 3 rows.*restarting at t = 0.1/);
    writeFileSync(data("wind.csv"), "t,u\n0,0\n0.1,0.01\n0.2,0.03\n0.3,0.04\n");
    await expect(restart(0.3)).rejects.toThrow(
      /^tables.wind: it has changed.*wind.csv has other values of "u" in its first 3/,
    );
  },
);

describe("a checkpoint file", () => {
  const tree = { a: [NaN, -0, Infinity, 0.1, "ß"], b: { odd: Uint8Array.of(1, 2, 3), 7: Float64Array.of(-0, 1e-320) } };
  const bytes = Buffer.concat(
    Array.from(encodeCheckpoint(tree), ({ buffer, byteOffset, byteLength }) =>
      Buffer.from(buffer, byteOffset, byteLength),
    ),
  );

  test("keeps every bit", () => {
    expect(decodeCheckpoint(bytes)).toStrictEqual(tree);
  });

  test("of another version is refused as such", () => {
    expect(complaint(() => decodeCheckpoint(Buffer.from(bytes).fill("2", 17, 18)))).toMatch(/version 2, and this/);
  });

  test("that is cut or damaged anywhere is refused", () => {
    fc.assert(
      fc.property(fc.nat(bytes.length - 1), fc.integer({ min: 1, max: 255 }), (at, flip) => {
        const damaged = Buffer.from(bytes).fill(bytes[at] ^ flip, at, at + 1);
        expect(complaint(() => decodeCheckpoint(damaged))).toMatch(/checkpoint/);
        expect(complaint(() => decodeCheckpoint(bytes.subarray(0, at)))).toMatch(/checkpoint/);
      }),
      { seed: 4, numRuns: 1000 },
    );
  });
});
