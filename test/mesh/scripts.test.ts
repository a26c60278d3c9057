// Gmsh scripts that have a say in their own sizes.
import { readFileSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { afterEach, beforeEach, describe, expect, inject, test, vi } from "vitest";
import { converge, readMesh, runCase } from "../../src/index.ts";
import { readCheckpoint, writeCheckpoint } from "../../src/run/checkpoint.ts";
import { scratch } from "../case/support.ts";
import { sum } from "../support/meshes.ts";
import { hasGmsh } from "../support/optional.ts";

const OCC = 'SetFactory("OpenCASCADE");';
const SQUARE = `${OCC} Rectangle(1) = {0, 0, 0, 1, 1};`;
const STRUCTURED = `${SQUARE} Transfinite Curve{:} = 5; Transfinite Surface{1}; Recombine Surface{1};`;
const script = (text) => scratch({ "a.geo": `${text}\n` })("a.geo");
const mesh = (text, options = {}) => readMesh(script(text), { cache: false, ...options });
const flow = (file, size?) => ({
  mesh: { file, size },
  initial: { rho: "1 + 0.1 * sin(3 * x)", p: 1 },
  time: { steps: 1 },
});

beforeEach(() => void vi.stubEnv("XDG_CACHE_HOME", inject("folder")));
afterEach(() => void vi.unstubAllEnvs());

describe.skipIf(!hasGmsh())("a Gmsh script", () => {
  test("does not change what size means", () => {
    const plain = mesh(SQUARE, { size: 0.05 }).mesh.cells.count;
    const scaled = `${OCC} Rectangle(1) = {0, 0, 0, 10, 10}; Mesh.ScalingFactor = 0.1;`;
    for (const text of [`${SQUARE} Mesh.MeshSizeFactor = 4;`, scaled]) {
      const { cells } = mesh(text, { size: 0.05 }).mesh;
      expect(Math.abs(cells.count / plain - 1)).toBeLessThan(0.03);
      expect(sum(cells.volume)).toBeCloseTo(1, 12);
    }
  });

  test("that meshes and refines keeps its mesh", () => {
    const box = `${OCC} Box(1) = {0, 0, 0, 1, 1, 1}; MeshSize{:} = 1;`;
    expect(mesh(`${box} Mesh 3; RefineMesh;`).mesh.cells.count).toBe(8 * mesh(`${box} Mesh 2;`).mesh.cells.count);
  });

  test("that is transfinite is split to reach a size, and says where it cannot", () => {
    const { mesh: split, notes } = mesh(STRUCTURED, { size: 0.07 });
    expect(split.cells.count).toBe(256);
    expect(notes.join()).toMatch(/each edge was split in 4/);
    const mixed = `${STRUCTURED} Rectangle(2) = {2, 0, 0, 1, 1};`;
    expect(mesh(mixed, { size: 0.07 }).notes.join()).toMatch(/size 0.07 does not apply .* has size 0.25/);
  });

  test("that is transfinite has levels for a convergence study", async () => {
    const given = { ...flow(script(STRUCTURED)), time: { end: 0.01 } };
    expect((await converge(given)).levels.map(({ cells }) => cells)).toEqual([16, 64, 256]);
  });

  test("is meshed anew when its saved options change", () => {
    const path = script(SQUARE);
    const before = readMesh(path).mesh.cells.count;
    writeFileSync(`${path}.opt`, "Mesh.MeshSizeMax = 0.05;\n");
    expect(readMesh(path).mesh.cells.count).toBeGreaterThan(2 * before);
  });

  test("is not needed again for a restart, since the results keep its mesh", async () => {
    const [out, given] = [scratch(), flow(script(`${SQUARE} Mesh.MeshSizeMax = 0.2 + Rand(1e-3);`))];
    await runCase(given, { out: out() });
    vi.stubEnv("POISE_GMSH", out("absent"));
    for (const steps of [2, 3]) {
      expect((await runCase({ ...given, time: { steps } }, { out: out(), restart: true })).steps).toBe(steps);
    }
    truncateSync(out("mesh.poise"), 100);
    await expect(runCase(given, { out: out(), restart: true })).rejects.toThrow(/needs Gmsh/);
  });

  test("is meshed in the old way for a checkpoint of release 0.1", async () => {
    // That release multiplied the size by the script's factor.
    const [out, file] = [scratch(), script(`${SQUARE} Mesh.MeshSizeFactor = 2;`)];
    const { cells } = await runCase(flow(file, 0.1), { out: out() });
    const { mesher: _, ...stored } = readCheckpoint(out("checkpoint.poise"));
    writeCheckpoint(out("checkpoint.poise"), stored, false);
    rmSync(out("mesh.poise"));
    const again = await runCase({ ...flow(file, 0.05), time: { steps: 2 } }, { out: out(), restart: true });
    expect([again.cells, again.steps]).toEqual([cells, 2]);
    expect(readFileSync(out("mesh.poise"), "latin1")).toContain('"mesher":1');
  });
});
