// VTK 9.7 or later, in the Python that POISE_NEW_VTK names.
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import { readResult, writeVtu } from "../../src/index.ts";
import { scratch } from "../case/support.ts";
import { sum } from "../support/meshes.ts";
import { hasProgram } from "../support/optional.ts";
import { linear, unitBox, worstError } from "../support/results.ts";

const PYTHON = process.env.POISE_NEW_VTK ?? "python3";
const IS_NEW =
  "from vtkmodules.vtkCommonCore import vtkVersion as v; assert (v.GetVTKMajorVersion(), v.GetVTKMinorVersion()) >= (9, 7)";

const python = (script, ...args) =>
  execFileSync(PYTHON, [fileURLToPath(new URL(script, import.meta.url)), ...args], { encoding: "utf8" });

describe.skipIf(!hasProgram(PYTHON, "-c", IS_NEW))("with a recent VTK", () => {
  test("every solid that we write has its volume", () => {
    const path = scratch();
    const shapes = ["tet", "hex", "prism", "pyramid"];
    for (const shape of shapes) writeVtu(path(`${shape}.vtu`), unitBox(shape, 2));
    const found = JSON.parse(python("read_with_vtk.py", ...shapes.map((shape) => path(`${shape}.vtu`))));
    for (const { cell } of found) expect(sum(cell.Volume)).toBeCloseTo(1, 12);
  });

  test("its VTKHDF and multiblock files are read, with all their parts and times", () => {
    const path = scratch();
    python("write_with_new_vtk.py", path());
    const transient = ["image", "parts", "blocks"].map((kind) => `transient-${kind}.vtkhdf`);
    for (const name of [...transient, "structured.vtkhdf", "images.vtm"]) {
      const { mesh, times, frame } = readResult(path(name));
      expect(times, name).toEqual(transient.includes(name) ? [0, 0.5] : [0]);
      expect(sum(mesh.cells.volume), name).toBeCloseTo(1, 6);
      times.forEach((time, i) => {
        expect(
          worstError(frame(i).get("rho"), mesh.cells.centroid, (at) => linear(at) + time),
          name,
        ).toBeLessThan(1e-6);
        expect(
          worstError(frame(i).get("u"), mesh.cells.centroid, (at) => at),
          name,
        ).toBeLessThan(1e-6);
      });
    }
  });
});
