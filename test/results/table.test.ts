import { writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { boundsOf } from "../../src/mesh/vector.ts";
import { readResult } from "../../src/results/read.ts";
import { inScratchFolder, sum } from "../support/meshes.ts";
import { damage, linear, npyFile, readsOrRefuses, worstError } from "../support/results.ts";

function read(name, content, options?) {
  return inScratchFolder((folder) => {
    writeFileSync(join(folder, name), content);
    return readResult(join(folder, name), options);
  });
}

const ROWS = [0.75, 0.25].flatMap((y) => [0.125, 0.875, 0.375, 0.625].map((x) => [x, y, linear([x, y, 0])]));
const table = (header, rows = ROWS) => `${[header, ...rows].join("\n")}\n`;

describe("a table", () => {
  it.each([
    ["plain", table("x,y,rho")],
    ["with units", table("X (m),Y [m],rho (kg/m3)")],
    ["from ParaView", table('"Points:0","Points:1","rho"')],
    ["from numpy.savetxt", table("# x,y,rho").replaceAll(",", " ")],
    ["from a German spreadsheet", `\ufeffLauf 7\r\n\r\n${table("x,y,rho").replaceAll(",", ";").replaceAll(".", ",")}`],
    ["in UTF-16", Buffer.from(`\ufeff${table("x,y,rho").replaceAll(",", "\t")}`, "utf16le")],
  ])("%s gives cells round its rows", (_, text) => {
    const { mesh, frame, timeless } = read("RUN.CSV", text);
    expect(boundsOf(mesh.corners.points)).toEqual({ min: [0, 0, 0], max: [1, 1, 0] });
    expect(worstError(frame(0).get("rho"), mesh.cells.centroid, linear)).toBeLessThan(1e-14);
    expect(timeless).toBe(true);
  });

  it("leaves a hole where rows are missing", () => {
    expect(sum(read("a.csv", table("x,y,rho", ROWS.slice(1))).mesh.cells.volume)).toBeCloseTo(7 / 8, 14);
  });

  it("keeps values at their own uneven places", () => {
    const { mesh, frame, radial } = read("a.csv", "r,rho\n0,1\n0.1,1.2\n1,3\n");
    expect([...mesh.cells.centroid].filter((_, i) => i % 3 === 0).sort()).toEqual([0, 0.1, 1]);
    expect(worstError(frame(0).get("rho"), mesh.cells.centroid, linear)).toBe(0);
    expect(radial).toBe(true);
  });

  it("has a frame for each time, and takes T for a field", () => {
    const { times, frame } = read("a.csv", "t,x,T\n2,0,7\n2,1,7\n1,0,5\n1,1,5\n");
    expect(times).toEqual([1, 2]);
    expect([...frame(1).get("T").values]).toEqual([7, 7]);
  });

  it.each([
    ["a,b\n1,2\n3,4\n", /a.csv: it needs a coordinate column x, y, z or r, and has a, b/],
    ["x,rho\n0,1\n1,2\n1,3\n", /lines 3 and 4 are at the same place/],
    [
      table(
        "x,y,rho",
        Array.from({ length: 40 }, (_, i) => [i, Math.sin(i), 1]),
      ),
      /do not lie on a Cartesian grid/,
    ],
    ["x,rho\n0,1\n1,oops\n2,1\n", /line 3/],
    ["", /empty/],
  ])("is refused with the cause: %#", (text, message) => {
    expect(() => read("a.csv", text)).toThrow(message);
  });
});

describe("a NumPy array", () => {
  const unit = { min: 0, max: 1 };

  it("has components along an index beyond its bounds", () => {
    const values = [0.25, 0.75].flatMap((x) => [0.25, 0.75].flatMap((z) => [x, z]));
    const { mesh, frame } = read("u.npy", npyFile([2, 2, 2], values), { bounds: [unit, { ...unit, axis: 2 }] });
    expect(worstError(frame(0).get("u"), mesh.cells.centroid, (point) => point)).toBe(0);
  });

  it("needs bounds", () => {
    expect(() => read("a.npy", npyFile([2, 3], Array(6).fill(1)))).toThrow(/shape \(2, 3\).*--bounds x=0:1,y=0:1/);
  });
});

it("takes a grid one cell thick for a 2D result, without its blanked cells", () => {
  const head =
    "# vtk DataFile Version 2.0\n\nASCII\nDATASET STRUCTURED_POINTS\nDIMENSIONS 3 3 2\nORIGIN 0 0 0\nSPACING 1 1 9\n";
  const { mesh } = read("a.vtk", `${head}CELL_DATA 4\nSCALARS rho float\nLOOKUP_TABLE default\n1 2 nan 4\n`);
  expect([mesh.dimension, sum(mesh.cells.volume)]).toEqual([2, 3]);
});

it("names the kinds of file that can be read", () => {
  expect(() => read("a.nc", "data")).toThrow(/unknown kind of result ".nc".*\.vti.*\.npy/);
});

it("reads or refuses a damaged table or array", () => {
  const samples = { "a.csv": Buffer.from(table("x,y,rho")), "a.npy": npyFile([2, 3], [1, 2, 3, 4, 5, 6]) };
  const bounds = Array(2).fill({ min: 0, max: 1 });
  inScratchFolder((folder) => {
    const property = fc.property(fc.constantFrom(...Object.keys(samples)), damage, (file, harm) => {
      writeFileSync(join(folder, file), harm(samples[file]));
      readsOrRefuses(join(folder, file), { bounds });
    });
    fc.assert(property, { seed: 7, numRuns: 1000 });
  });
}, 60_000);
