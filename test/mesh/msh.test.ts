import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { InputError } from "../../src/base/errors.ts";
import { boxMesh } from "../../src/mesh/box.ts";
import { ByteWindow, sourceOf } from "../../src/mesh/msh/bytes.ts";
import { writeMshFile } from "../../src/mesh/msh/file.ts";
import { parseMsh } from "../../src/mesh/msh/parse.ts";
import { TextValues } from "../../src/mesh/msh/values.ts";
import { findPatch } from "../../src/mesh/patches.ts";
import { readMesh } from "../../src/mesh/read.ts";
import { describeMesh } from "../../src/mesh/report.ts";
import { checkMesh, gmshFile, inScratchFolder, patchSizes, shippedMesh, sum } from "../support/meshes.ts";
import { hasGmsh } from "../support/optional.ts";
import { ENCODINGS, mshText, SHAPE_DIMENSIONS, SQUARE, THREE_CUBES } from "./samples.ts";

const parse = (text) => parseMsh(Buffer.from(text));
const areas = (mesh) =>
  Object.fromEntries(describeMesh(mesh).boundaries.map(({ name, measure }) => [name, +measure.toFixed(9)]));

describe.skipIf(!hasGmsh())("what Gmsh writes", () => {
  const options = ["", "-part 3 -part_ghosts", "-save_parametric", "-order 3"];
  const incomplete = "-order 2 -bin -setnumber Mesh.SecondOrderIncomplete 1";

  it.each([
    ...ENCODINGS.flatMap((flags) => options.map((option) => `${flags} ${option}`.trim())),
    "-save_all",
    incomplete,
  ])("%s", (flags) => {
    const { mesh, notes } = parseMsh(gmshFile(THREE_CUBES, 3, flags.split(" ")));
    const { shapes, measure } = describeMesh(checkMesh(mesh));
    expect(shapes).toEqual({ prism: 16, hex: 8, pyramid: 4, tet: expect.any(Number) });
    expect(measure).toBeCloseTo(3, 12);
    expect(areas(mesh)).toEqual({ skin: 12, "far end": 1, 8: 1 });
    expect(findPatch(mesh, "5").name).toBe("far end");
    expect(notes.join()).toMatch(/4 faces of "membrane" not on the boundary/);
    expect(notes.join()).toMatch(/both "skin" and "far end" belong to "far end"/);
    expect(notes.join()).not.toMatch(/reoriented/);
    expect(/curved/.test(notes.join())).toBe(flags.includes("-order"));
  });

  it.each(["-format msh22", "-part 2", "-format msh22 -part 2"])("names sides after their curves with %s", (flags) => {
    const { mesh } = parseMsh(
      gmshFile('SetFactory("OpenCASCADE"); Rectangle(1) = {0, 0, 0, 2, 1};', 2, flags.split(" ")),
    );
    expect(areas(checkMesh(mesh))).toEqual({ curve_1: 2, curve_2: 1, curve_3: 2, curve_4: 1 });
  });

  it("names the ends of a 1D mesh", () => {
    const geo = 'Point(1) = {0, 0, 0}; Point(2) = {0, 0, 2}; Line(1) = {1, 2}; Physical Point("top") = {2};';
    expect(patchSizes(checkMesh(parseMsh(gmshFile(geo, 1, ["-save_all"])).mesh))).toEqual({ top: 1, point_1: 1 });
  });

  it("explains a volume that was left out of the groups", () => {
    const geo = 'SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 1, 1, 1}; Mesh.MeshSizeMin = 1;';
    expect(() => parseMsh(gmshFile(`${geo} Physical Surface(1) = {1 : 6};`, 3))).toThrow(/no volume.*Physical Volume/);
    expect(parseMsh(gmshFile(`${geo} Physical Surface(1) = {1};`, 3)).notes.join()).toMatch(
      /is 2D, but the model has a volume/,
    );
  });
});

describe("files as people save them", () => {
  const utf16 = (text) => Buffer.from(text, "utf16le");
  const huge = (tag) => `${tag}000000000000`;

  it.each([
    ["CRLF", SQUARE.replaceAll("\n", "\r\n")],
    ["CR", SQUARE.replaceAll("\n", "\r")],
    ["a byte-order mark", `\ufeff${SQUARE}`],
    ["UTF-16", utf16(`\ufeff${SQUARE.replaceAll("\n", "\r\n")}`)],
    ["big-endian UTF-16 with no mark", utf16(SQUARE).swap16()],
    ["Windows-1252", Buffer.from(SQUARE, "latin1")],
    ["decomposed accents", SQUARE.normalize("NFD")],
    [
      "tabs, blank lines and no last newline",
      SQUARE.replace(/(\d) (?=\d)/g, "$1\t ")
        .replaceAll("\n", " \n\n  ")
        .trim(),
    ],
    ["exponents and signs", SQUARE.replace("\n1 1 0\n", "\n+1. 0.1E+01 .0\n")],
    ["unknown sections", `$Notes\n$Nodes\n$EndNotesX\n$EndNotes\n${SQUARE}$NodeData\n\0\n$EndNodeData\n`],
    ["huge tags", SQUARE.replace("\n4\n", `\n${huge(4)}\n`).replace("4 1 3 4", `4 1 3 ${huge(4)}`)],
  ])("%s", (_, content) => {
    const { mesh } = parse(content);
    expect(mesh).toEqual(parse(SQUARE).mesh);
    expect(patchSizes(mesh)).toEqual({ "entrée d'air": 1, curve_2: 1, unnamed: 2 });
  });

  it("says when it has guessed a code page", () => {
    expect(parse(Buffer.from(SQUARE, "latin1")).notes.join()).toMatch(/"entrée d'air".*Windows-1252/);
  });

  it("reads big-endian binary", () => {
    const ints = (...values) => Buffer.from(Int32Array.from(values).buffer).swap32();
    const node = (tag, ...xyz) => [ints(tag), Buffer.from(Float64Array.from(xyz).buffer).swap64()];
    const nodes = ["$Nodes\n3\n", ...node(1, 0, 0, 0), ...node(2, 3, 0, 0), ...node(3, 0, 1, 0), "\n$EndNodes\n"];
    const elements = ["$Elements\n1\n", ints(2, 1, 0, 1, 1, 2, 3), "\n$EndElements\n"];
    const parts = ["$MeshFormat\n2.2 1 8\n", ints(1), "\n$EndMeshFormat\n", ...nodes, ...elements];
    expect(parse(Buffer.concat(parts.map((part) => Buffer.from(part)))).mesh.cells.volume[0]).toBe(1.5);
  });

  it.each(["utf8", "utf16le"])("reads a long %s file from a source that gives it in scraps", (encoding) => {
    const text = mshText(boxMesh({ min: [0, 0], max: [1, 1], cells: [70, 70], jitter: 0.2 }));
    const whole = sourceOf(Buffer.from(text, encoding));
    const scraps = { size: whole.size, read: (target, at) => whole.read(target.subarray(0, 33 + (at % 97)), at) };
    expect(mshText(parseMsh(scraps).mesh)).toBe(mshText(parse(text).mesh));
  });

  it("rounds every number as JavaScript does", () => {
    const forms = fc.tuple(fc.double({ min: -1e6, max: 1e6, noNaN: true }), fc.integer({ min: 0, max: 24 }));
    const words = fc
      .sample(forms, { seed: 1, numRuns: 3000 })
      .flatMap(([x, n]) => [x.toFixed(n), Math.sin(x + n).toFixed(n), `${x}`]);
    const values = new TextValues(new ByteWindow(sourceOf(Buffer.from(words.join(" ")))));
    expect(words.map(() => values.real("a number"))).toEqual(words.map(Number));
  });
});

it.each([
  ["1 1 0\n0 1 0", "1 1\n0 1 0", /^line 23, in \$Nodes: the line ends where a coordinate should be/],
  ["\n1 1 0\n", "\n1 1,5 0\n", /^line 23, in \$Nodes: expected a coordinate, found "1,5"/],
  ["\n1 1 0\n", "\n1 nan 0\n", /line 23.*found "nan"/],
  ["\n1 1 0\n", "\n1 1e999 0\n", /line 23.*node 3 has the coordinate Infinity/],
  ["\n1 1 0\n", "\n1 1e99 0\n", /lengths must lie between/],
  ["\n1 1 0\n", "\n2 0 0\n", /element 3 at \(1, 0, 0\) has zero area/],
  ["\n4\n", "\n3\n", /two nodes have the tag 3/],
  ["4 1 3 4", "4 1 3 9", /^line 34, in \$Elements: element 4 uses node 9, which is not in \$Nodes/],
  ["4 1 3 4", "4 1 3 4 2", /line 34.*expected the end of the line, found "2"/],
  ["2 1 2 2", "2 1 34 2", /line 32.*element type 34/],
  ["3 4 1 4", "3 5 1 4", /the blocks hold 4 entries, but the section announces 5/],
  ["1 4 1 4", "1 4000000000 1 4", /line 15.*4,000,000,000 nodes are more than the limit/],
  ["1 4 1 4", "1 4000000 1 4", /line 15.*4,000,000 nodes cannot fit.*truncated/],
  ["4.1 0 8", "3.0 0 8", /version 3.*gmsh FILE -save/],
  ["4.1 0 8", "4.1 1 8", /^byte \d+.*the header says binary/],
  ["$MeshFormat", "$NOD", /version 1/],
  ["$MeshFormat", '(0 "grid")', /Fluent/],
  ["$Entities", "Entities", /line 13.*closes a section that was not opened/],
  [/\$Elements.*/s, "", /no \$Elements/],
  [/ 4\n\$EndElements\n/, "", /line 34.*truncated/],
  [/.*/s, "", /empty/],
])("refuses a file with %j changed to %j", (from, to, message) => {
  const read = () => parse(SQUARE.replace(from, () => to));
  expect(read).toThrow(InputError);
  expect(read).toThrow(message);
});

it("refuses a file that is too large without reading it", () => {
  expect(() => parseMsh({ size: 1e11, read: () => expect.unreachable() })).toThrow(/more than the limit/);
});

it("names the file in every complaint, and scales", () => {
  inScratchFolder((folder) => {
    const path = join(folder, "carré 1.MSH");
    expect(() => readMesh(path)).toThrow(`${path}: there is no such file`);
    writeFileSync(path, SQUARE);
    expect(sum(readMesh(path, { scale: 3 }).mesh.cells.volume)).toBe(9);
    expect(readMesh(path, { size: 1 }).notes.join()).toMatch(/ignored size/);
    expect(() => readMesh(path, { scale: 0 })).toThrow(/scale must be a positive number, not 0/);
    writeFileSync(path, SQUARE.slice(0, -9));
    expect(() => readMesh(path)).toThrow(`${path}: line 35`);
    mkdirSync(join(folder, "part.step"));
    expect(() => readMesh(join(folder, "part.step"))).toThrow(/a folder, not a file/);
  });
});

it.each(SHAPE_DIMENSIONS)("writes %s cells that read back", (shape, dimension) => {
  const each = (value) => Array(dimension).fill(value);
  const box = boxMesh({ min: each(0.1), max: each(1), cells: each(3), shape, jitter: 0.2 });
  inScratchFolder((folder) => {
    writeMshFile(join(folder, "box.msh"), box);
    const { mesh, notes } = readMesh(join(folder, "box.msh"));
    expect(notes).toEqual([]);
    expect(areas(checkMesh(mesh))).toEqual(areas(box));
    expect(mesh.corners.points.toSorted()).toEqual(box.corners.points.toSorted());
  });
});

it.each([
  ["star.msh", ["surface"], (4 / 3) * Math.PI],
  ["hill.msh", ["ground", "left", "right", "top"], 2000 * 1500 - 250 * 300 * Math.sqrt(Math.PI)],
])("ships %s", (name, boundaries, measure) => {
  const { mesh, notes } = readMesh(shippedMesh(name));
  expect(notes).toEqual([]);
  expect(Object.keys(patchSizes(checkMesh(mesh)))).toEqual(boundaries);
  expect(Math.abs(sum(mesh.cells.volume) / measure - 1)).toBeLessThan(0.01);
});
