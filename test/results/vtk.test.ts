import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { extname, join } from "node:path";
import { fileURLToPath } from "node:url";
import fc from "fast-check";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { readResult } from "../../src/results/read.ts";
import { SeriesWriter } from "../../src/results/series.ts";
import { sum } from "../support/meshes.ts";
import { hasProgram } from "../support/optional.ts";
import { DIMENSION_OF, damage, frameOn, linear, readsOrRefuses, unitBox, worstError } from "../support/results.ts";

const PYTHON = process.env.POISE_PYTHON ?? "/usr/bin/python3";

function python(script, ...args) {
  const path = fileURLToPath(new URL(script, import.meta.url));
  return execFileSync(PYTHON, [path, ...args], { encoding: "utf8", timeout: 100_000 });
}

describe.skipIf(!hasProgram(PYTHON, "-c", "import vtkmodules, numpy"))("with VTK itself", () => {
  let folder: string;
  const files = (pattern) => readdirSync(folder).filter((file) => pattern.test(file));
  beforeAll(() => {
    folder = mkdtempSync(join(tmpdir(), "poise-test-"));
    python("write_with_vtk.py", folder);
  }, 100_000);
  afterAll(() => rmSync(folder, { recursive: true }));

  it("our files give VTK the same cells, values, names and time", () => {
    const name = 'ρ <&> "quoted"';
    const written = Object.keys(DIMENSION_OF).map((shape) => {
      const mesh = unitBox(shape, 3);
      const fields = frameOn(mesh, { [name]: linear, u: (point) => point });
      const file = new SeriesWriter(join(folder, `ours/${shape}`), mesh).add(0.1 + 0.2, fields);
      return { mesh, fields, paths: [file, "boundary.vtu"].map((base) => join(folder, `ours/${shape}`, base)) };
    });
    const found = JSON.parse(python("read_with_vtk.py", ...written.flatMap(({ paths }) => paths)));
    written.forEach(({ mesh, fields }, i) => {
      const [flow, boundary] = found.slice(2 * i);
      for (const [key, { values }] of fields) expect(flow.cell[key]).toEqual([...values]);
      expect(flow.field.TimeValue).toEqual([0.1 + 0.2]);
      const sizes = flow.cell[["Length", "Area", "Volume"][mesh.dimension - 1]];
      expect(sizes).toEqual(Array.from(mesh.cells.volume, (volume) => expect.closeTo(volume, 12)));
      expect(boundary.field.names).toEqual(mesh.patches.map((patch) => patch.name));
      expect(boundary.cell.boundary).toEqual(mesh.patches.flatMap(({ count }, patch) => Array(count).fill(patch)));
    });
  }, 100_000);

  it.each([
    ["image", 3, 40],
    ["slab", 2, 40],
    ["rectilinear", 2, 40],
    ["curvilinear", 3, 40],
    ["voxels", 3, 40],
    ["pixels", 2, 40],
    ["tets", 3, 40],
    ["unjoined", 3, 40],
    ["pieces", 3, 2],
  ])(
    "reads %s in every encoding, with cell or point data",
    (kind, dimension, count) => {
      expect(files(new RegExp(`^${kind}-`))).toHaveLength(count);
      for (const file of files(new RegExp(`^${kind}-`))) {
        const { mesh, times, frame } = readResult(join(folder, file));
        const fields = frame(0);
        expect([mesh.dimension, times], file).toEqual([dimension, [2.5]]);
        expect(sum(mesh.cells.volume), file).toBeCloseTo(1, 12);
        expect(sum(mesh.faces.area.subarray(mesh.faces.interiorCount)), file).toBeCloseTo(2 * dimension, 12);
        expect(worstError(fields.get("mass density"), mesh.cells.centroid, linear), file).toBeLessThan(1e-12);
        expect(
          worstError(fields.get("velocity"), mesh.cells.centroid, (point) => point),
          file,
        ).toBeLessThan(1e-12);
        expect(
          worstError(fields.get("rank"), mesh.cells.centroid, () => -7),
          file,
        ).toBeLessThan(1e-12);
      }
    },
    30_000,
  );

  it.each([
    ["c-order", [0, 1, 2]],
    ["fortran-order", [0, 1, 2]],
    ["big-single", [0, 1, 2]],
    ["reversed", [2, 1, 0]],
  ])("reads NumPy's %s array", (name, axes) => {
    const bounds = axes.map((axis) => ({ min: 0, max: 1, axis }));
    const { mesh, frame } = readResult(join(folder, `${name}.npy`), { bounds });
    expect(mesh.cells.count).toBe(64);
    expect(worstError(frame(0).get(name), mesh.cells.centroid, linear)).toBeLessThan(1e-12);
  });

  it("reads or refuses a damaged file, and never crashes", () => {
    const samples = fc.constantFrom(...files(/^(slab|rectilinear|pixels|pieces)-/));
    const property = fc.property(samples, damage, (file, harm) => {
      const path = join(folder, `damaged${extname(file)}`);
      writeFileSync(path, harm(readFileSync(join(folder, file))));
      readsOrRefuses(path);
    });
    fc.assert(property, { seed: 4, numRuns: 1500 });
  }, 60_000);

  it("never takes other values from an XML file that is cut short", () => {
    const property = fc.property(fc.constantFrom(...files(/^(slab|pixels)-.*\.vt[iu]$/)), fc.nat(), (file, at) => {
      const [whole, path] = [readFileSync(join(folder, file)), join(folder, `cut${extname(file)}`)];
      writeFileSync(path, whole.subarray(0, at % whole.length));
      const frame = readsOrRefuses(path);
      if (frame) expect(frame).toEqual(readResult(join(folder, file)).frame(0));
    });
    fc.assert(property, { seed: 5, numRuns: 500 });
  }, 60_000);
});
