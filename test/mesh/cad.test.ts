import { copyFileSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, beforeEach, describe, expect, it, vi } from "vitest";
import { readMesh } from "../../src/mesh/read.ts";
import { describeMesh } from "../../src/mesh/report.ts";
import { checkMesh, gmshFile, shippedMesh } from "../support/meshes.ts";
import { hasGmsh, hasSharedFiles, sharedFile } from "../support/optional.ts";

let folder: string;
beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), "poise-test-"));
  vi.stubEnv("XDG_CACHE_HOME", folder);
});
afterEach(() => {
  vi.unstubAllEnvs();
  rmSync(folder, { recursive: true });
});

function save(name, content) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

function report(path, options) {
  const { mesh, notes } = readMesh(path, options);
  return { ...describeMesh(checkMesh(mesh)), notes: notes.join("\n") };
}

const hideGmsh = () => vi.stubEnv("POISE_GMSH", join(folder, "absent"));
const OCC = 'SetFactory("OpenCASCADE");';
const BOX = `${OCC} Box(1) = {0, 0, 0, 1, 2, 3};`;

/** A box of 1 by 2 by 3 inches as loose bilinear patches. Gmsh cannot write IGES. */
function igesBox(sides) {
  const lines = { S: [], G: [], D: [], P: [] };
  const put = (part, text) => lines[part].push(text.padEnd(72) + part + String(lines[part].length + 1).padStart(7));
  const fields = (...values) => values.map((value) => String(value).padStart(8)).join("");
  put("S", "");
  put("G", "1H,,1H;,3Hbox,3Hbox,1H-,1H-,32,38,6,308,15,3Hbox,1.,1,4HINCH,1,1.,");
  put("G", "15H20000101.000000,1.E-6,1000.,1H-,1H-,11,0;");
  sides.split(" ").forEach((side, k) => {
    const corners = Array.from(side, (bits) => `${bits & 1}.,${bits & 2}.,${bits & 4 ? 3 : 0}.,`);
    put("D", fields(128, lines.P.length + 1, 0, 0, 0, 0, 0, 0, "00000000"));
    put("D", fields(128, 0, 0, 6, 0));
    const parameters = ["128,1,1,1,1,0,0,1,0,0,0.,0.,1.,1.,0.,0.,1.,1.,1.,1.,1.,1.,", ...corners, "0.,1.,0.,1.;"];
    for (const text of parameters) put("P", text.padEnd(64) + fields(2 * k + 1));
  });
  const totals = Object.entries(lines).map(([part, { length }]) => part + String(length).padStart(7));
  return `${Object.values(lines).flat().join("\n")}\n${totals.join("").padEnd(72)}T      1\n`;
}

it("says how to get Gmsh", () => {
  hideGmsh();
  expect(() => readMesh(shippedMesh("duct.step"))).toThrow(
    /duct.step: meshing it needs Gmsh.*apt install gmsh.*POISE_GMSH/,
  );
});

describe.skipIf(!hasGmsh())("through Gmsh", () => {
  it("meshes the shipped duct in metres, at a size of its own choice", () => {
    const { cells, boundaries, notes } = report(shippedMesh("duct.step"));
    expect(Math.abs(Math.log2(cells / 20000))).toBeLessThan(1);
    expect(boundaries.slice(1).map(({ name, centroid }) => [name, +centroid[0].toFixed(6)])).toEqual([
      ["surface_2", 0.4],
      ["surface_3", 0],
    ]);
    expect(boundaries[2].measure / (Math.PI * 0.05 ** 2)).toBeCloseTo(1, 1);
    expect(notes).toMatch(/spans \(0, -0.0[45].*\(0.4, .*\nchose a cell size of 0.008/);
  });

  it("sews the faces of an IGES file in inches, and refuses an open one", () => {
    const { measure } = report(save("box.IGS", igesBox("0213 4567 0145 2637 0426 1357")), { size: 0.03 });
    expect(measure / 0.0254 ** 3).toBeCloseTo(6, 9);
    expect(() => readMesh(save("open.igs", igesBox("0213 0145")))).toThrow(/surfaces but no volume/);
  });

  it("joins the solids of a BREP file", () => {
    const path = save("two.brep", gmshFile(`${BOX} Box(2) = {1, 0, 0, 1, 1, 1};`, 0, [], "model.brep"));
    const { measure, boundaries } = report(path, { size: 2, scale: 2 });
    expect(measure).toBeCloseTo(7 * 8, 9);
    expect(boundaries.reduce((area, boundary) => area + boundary.measure, 0)).toBeCloseTo(26 * 4, 9);
  });

  it("fills a closed STL surface, text or binary, and refuses an open one", () => {
    const [text, binary] = [[], ["-bin"]].map((flags) => gmshFile(BOX, 2, flags, "model.stl"));
    for (const content of [`\ufeff${text}`, binary]) {
      const { measure, boundaries, notes } = report(save("box.stl", content), { size: 0.7 });
      expect(measure).toBeCloseTo(6, 5);
      for (const { normal } of boundaries) expect(Math.hypot(...normal)).toBeCloseTo(1, 9);
      expect(notes).toMatch(/no units/);
    }
    const open = save("open.stl", text.toString().replace(/facet.*?endfacet\n/s, ""));
    expect(() => readMesh(open, { size: 0.7 })).toThrow(/open.stl: .*closed/);
  });

  it("makes quads in 2D only, and refuses an absurd size before meshing", () => {
    const plate = save("plate.geo", `\ufeff${OCC} Rectangle(1) = {0, 0, 0, 2, 1};`);
    expect(Object.keys(report(plate, { quads: true, size: 0.2 }).shapes)).toEqual(["quad"]);
    expect(() => readMesh(plate, { size: 1e-7 })).toThrow(/size 1e-7 would give about .* more than the limit/);
    expect(() => readMesh(save("box.geo", BOX), { quads: true })).toThrow(/quads are for 2D/);
  });

  it("passes on what Gmsh says of a bad file", () => {
    expect(() => readMesh(save("bad.geo", `${BOX}\nBx(2) = 1 1;`))).toThrow(/bad.geo: Gmsh failed: .*syntax error/);
    const cut = save("cut.step", readFileSync(shippedMesh("duct.step")).subarray(0, 5000));
    expect(() => readMesh(cut)).toThrow(/cut.step: Gmsh failed: Could not read/);
  });

  it("takes file names with quotes, spaces, accents and dashes as names", () => {
    const name = `-o "pièce"; Exit; $HOME`;
    copyFileSync(shippedMesh("duct.step"), join(folder, `${name}.STEP`));
    expect(report(join(folder, `${name}.STEP`), { size: 0.04 }).boundaries).toHaveLength(3);
    expect(report(save(`${name}.GEO`, BOX)).measure).toBeCloseTo(6, 9);
  });

  it("reuses a mesh until its file, a file that it includes or an option changes", () => {
    const path = save("main.geo", `${OCC}\nInclude "width.geo";\nRectangle(1) = {0, 0, 0, width, 1};`);
    save("width.geo", "width = 2;\n");
    const first = readMesh(path);
    const [cached] = readdirSync(join(folder, "poise")).filter((name) => name.endsWith(".msh"));
    save(join("poise", cached), "damaged");
    expect(readMesh(path)).toEqual(first);

    hideGmsh();
    expect(readMesh(path)).toEqual(first);
    for (const options of [{ size: 0.1 }, { quads: true }, { cache: false }])
      expect(() => readMesh(path, options)).toThrow(/needs Gmsh/);
    save("width.geo", "width = 3;\n");
    expect(() => readMesh(path)).toThrow(/needs Gmsh/);
  });

  it("carries on when the cache cannot be written", () => {
    expect(report(save("box.geo", BOX), { cache: save("file", "") }).notes).toMatch(/could not be kept/);
  });

  it.skipIf(!hasSharedFiles())("gives the published figures for CAD files from other projects", () => {
    const nozzle = report(sharedFile("meshes/petsc-nozzle.step"), { size: 0.0072 });
    expect(nozzle.cells / 20200).toBeCloseTo(1, 1);
    expect(nozzle.measure / 1534700e-9).toBeCloseTo(1, 3);
    const area = (name) => nozzle.boundaries.find((boundary) => boundary.name === name).measure;
    expect(area("surface_7")).toBeGreaterThan(10 * area("surface_14"));
    const blob = report(sharedFile("meshes/meshmode-blob-2d.step"));
    expect(blob.measure / 2.30367e-7).toBeCloseTo(1, 2);
    expect(blob.notes).toMatch(/clockwise/);
  });
});
