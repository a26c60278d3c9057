import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { boxMesh } from "../../src/mesh/box.ts";
import { measurePatch } from "../../src/mesh/patches.ts";
import { selectFaces } from "../../src/mesh/selection.ts";
import { readResult } from "../../src/results/read.ts";
import { SeriesWriter } from "../../src/results/series.ts";
import { writeVtu } from "../../src/results/vtk/write.ts";
import { scratch } from "../case/support.ts";
import { checkMesh, inScratchFolder, patchSizes } from "../support/meshes.ts";
import { DIMENSION_OF, damage, frameOn, linear, readsOrRefuses, unitBox, worstError } from "../support/results.ts";

const FLOW = { rho: (point, time) => linear(point) + time, u: (point) => point };

function writeSeries(folder, mesh, times, options?) {
  const writer = new SeriesWriter(folder, mesh, options);
  for (const time of times) writer.add(time, frameOn(mesh, FLOW, time));
  return writer;
}

describe("a series", () => {
  it.each(Object.keys(DIMENSION_OF))("of %s cells comes back with its fields, times and boundaries", (shape) => {
    inScratchFolder((folder) => {
      const written = unitBox(shape, 4, 0.2);
      writeSeries(folder, written, [0, 1 / 3]);
      const { mesh, times, frame } = readResult(folder);
      expect(times).toEqual([0, 1 / 3]);
      expect(patchSizes(checkMesh(mesh))).toEqual(patchSizes(written));
      expect(measurePatch(mesh, mesh.patches[1]).centroid[0]).toBeCloseTo(1, 12);
      expect(worstError(frame(1).get("rho"), mesh.cells.centroid, (at) => linear(at) + 1 / 3)).toBeLessThan(1e-13);
      expect(worstError(frame(0).get("u"), mesh.cells.centroid, FLOW.u)).toBeLessThan(1e-13);
    });
  });

  it("lines up with a mesh large enough for the builder to sort", () => {
    inScratchFolder((folder) => {
      writeSeries(folder, boxMesh({ min: [0, 0], max: [2, 1], cells: [180, 90], shape: "tri" }), [0]);
      const { mesh, frame } = readResult(folder);
      expect(worstError(frame(0).get("rho"), mesh.cells.centroid, linear)).toBeLessThan(1e-13);
    });
  });

  it("keeps any name as text", () => {
    inScratchFolder((folder) => {
      const name = `<script>&amp; "ρ" '\n`;
      const mesh = selectFaces(unitBox("quad", 2), name, ([x]) => x === 0);
      new SeriesWriter(folder, mesh, { name: "a & b" }).add(0, frameOn(mesh, { [name]: linear }));
      const result = readResult(folder);
      expect([...result.frame(0).keys()]).toEqual([name]);
      expect(patchSizes(result.mesh)[name]).toBe(2);
    });
  });

  it("resumes from a time, in place of the later frames", () => {
    inScratchFolder((folder) => {
      const mesh = unitBox("line", 4);
      writeSeries(folder, mesh, [0, 1, 2]);
      const { entries } = writeSeries(folder, mesh, [1.5], { resumeAt: 1.2 });
      expect(entries.at(-1)).toEqual({ time: 1.5, file: "flow_0002.vtu" });
      expect(readResult(folder).times).toEqual([0, 1, 1.5]);
    });
  });

  it("stays whole when a frame cannot be written", () => {
    inScratchFolder((folder) => {
      const mesh = unitBox("line", 4);
      const writer = writeSeries(folder, mesh, [0]);
      mkdirSync(join(folder, "flow_0001.vtu"));
      expect(() => writer.add(1, frameOn(mesh, FLOW))).toThrow(/EISDIR|EPERM/);
      expect(readResult(folder).times).toEqual([0]);
      expect(readdirSync(folder).filter((file) => file.endsWith(".part"))).toEqual([]);
    });
  });

  it("takes no names from the boundary file of another mesh", () => {
    inScratchFolder((folder) => {
      writeSeries(folder, unitBox("quad", 2), [0]);
      writeVtu(join(folder, "other.vtu"), unitBox("quad", 3));
      expect(patchSizes(readResult(join(folder, "other.vtu")).mesh)).toEqual({ unnamed: 12 });
    });
  });

  it("is refused if a frame is on another mesh, in a later format, or missing", () => {
    inScratchFolder((folder) => {
      expect(() => readResult(folder)).toThrow(/holds no .pvd series/);
      writeSeries(folder, unitBox("quad", 2), [0, 1]);
      const [other, path] = [unitBox("quad", 3), join(folder, "flow_0001.vtu")];
      writeVtu(path, other, frameOn(other, FLOW));
      expect(() => readResult(folder).frame(1)).toThrow(/flow_0001.vtu: it is on another mesh/);
      writeFileSync(path, readFileSync(path, "latin1").replace('ascii">1<', 'ascii">2<'), "latin1");
      expect(() => readResult(path)).toThrow(/result format 2.*Update Poise/);
      expect(() => readResult(join(folder, "none.vtu"))).toThrow(/none.vtu: there is no such file/);
    });
  });

  it("is read or refused, whichever of its files is damaged", () => {
    inScratchFolder((folder) => {
      writeSeries(folder, unitBox("prism", 2), [0]);
      const property = fc.property(fc.constantFrom(...readdirSync(folder)), damage, (file, harm) => {
        const [path, whole] = [join(folder, file), readFileSync(join(folder, file))];
        writeFileSync(path, harm(whole));
        try {
          readsOrRefuses(folder);
        } finally {
          writeFileSync(path, whole);
        }
      });
      fc.assert(property, { seed: 6, numRuns: 1000 });
    });
  }, 60_000);
});

it("lists every frame of a long series, which is extended in place", () => {
  const [path, mesh] = [scratch(), unitBox("line", 2)];
  const series = new SeriesWriter(path(), mesh);
  const times = Array.from({ length: 205 }, (_, i) => i);
  for (const time of [...times, 203, 204]) series.add(time, new Map());
  expect(readResult(path()).times).toEqual(times);
});
