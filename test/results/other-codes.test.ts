// Files laid out as other codes write them, with linear fields, so that every value can be checked.
import { mkdirSync, writeFileSync } from "node:fs";
import * as h5 from "h5wasm/node";
import { describe, expect, test } from "vitest";
import { compareResults, excesses, readResult } from "../../src/index.ts";
import { openSource } from "../../src/picture/open/open.ts";
import { complaint, scratch } from "../case/support.ts";
import { sum } from "../support/meshes.ts";
import { linear, resultOn, unitBox, worstError } from "../support/results.ts";

const steps = (from, to, cells) => Array.from({ length: cells + 1 }, (_, i) => from + ((to - from) * i) / cells);
const middles = (lines) => lines.slice(1).map((end, i) => (end + lines[i]) / 2);
const grid = (xs, ys) => ys.flatMap((y) => xs.map((x) => [x, y, 0]));
const velocity = ([x, y]) => [y, 2 * x, 0];
const density = ([x, y], time = 0) => 4 + 2 * x - 3 * y + time;
const ours = (times = [0]) => resultOn(unitBox("tri", 5), { rho: density, u: velocity }, times, "ours");

function legacy(title, xs, ys, kind, arrays) {
  const places = kind === "CELL" ? grid(middles(xs), middles(ys)) : grid(xs, ys);
  const data = Object.entries(arrays).map(([name, formula]) => {
    const values = places.map((place) => formula(place));
    const head = Array.isArray(values[0]) ? `VECTORS ${name} double` : `SCALARS ${name} double\nLOOKUP_TABLE default`;
    return `${head}\n${values.flat().join(" ")}\n`;
  });
  const lines = [xs, ys, [0]].map(
    (line, axis) => `${"XYZ"[axis]}_COORDINATES ${line.length} double\n${line.join(" ")}\n`,
  );
  return (
    `# vtk DataFile Version 2.0\n${title}\nASCII\nDATASET RECTILINEAR_GRID\nDIMENSIONS ${xs.length} ${ys.length} 1\n` +
    `${lines.join("")}${kind}_DATA ${places.length}\n${data.join("")}`
  );
}
const UNIT = steps(0, 1, 4);
const open = (name, content) => readResult(scratch({ [name]: content })(name), { name });
const athenaTitle = (time) => `# Athena++ data at time=${time.toExponential(6)}  cycle=87  variables=prim `;

/** It covers the unit square, and has our fields at these times. */
function expectOurs(result, times, tolerance = 1e-12) {
  expect(result.times).toEqual(times);
  const { frames, a, b } = compareResults(ours(times), result);
  expect(a.coverage).toBe(1);
  expect(b.coverage).toBeCloseTo(1, 4);
  expect(b.leftOut).toEqual([]);
  expect(frames.flatMap(({ fields }) => [fields.rho.max, fields.u.max]).filter((max) => !(max < tolerance))).toEqual(
    [],
  );
}

describe("a frame of another code", () => {
  const at = (stated, time = stated) =>
    open("a.vtk", legacy(athenaTitle(stated), UNIT, UNIT, "CELL", { rho: (point) => density(point, time) }));

  test("meets ours at the time in its title", () => {
    const { time, fields, notes } = compareResults(ours([0, 0.1, 0.2]), at(0.1));
    expect([time, notes]).toEqual([0.1, []]);
    expect(fields.rho.max).toBeLessThan(1e-12);
  });

  test("that is a step late meets the nearest, with a note, but one between two meets none", () => {
    for (const options of [{}, { time: 0.1 }]) {
      const { fields, notes } = compareResults(ours([0, 0.1, 0.2]), at(0.1007), options);
      expect(fields.rho.l1).toBeCloseTo(0.0007, 12);
      expect(notes).toEqual([expect.stringMatching(/nearest frames: t = 0.1 of ours with t = 0.1007 of a.vtk/)]);
    }
    expect(complaint(() => compareResults(ours([0, 0.1, 0.2]), at(0.14)))).toMatch(/no time in common/);
  });

  test("has its time in a TimeValue with no format", () => {
    const time =
      '<FieldData><DataArray type="Float64" Name="TimeValue" NumberOfTuples="1">1.24\n</DataArray></FieldData>';
    const image = `<ImageData WholeExtent="0 2 0 0 0 0">${time}<Piece Extent="0 2 0 0 0 0"/></ImageData>`;
    expect(open("a.vti", `<VTKFile type="ImageData">${image}</VTKFile>`).times).toEqual([1.24]);
  });
});

describe("a wrong velocity is beyond the tolerance", () => {
  const wrong = (point) => velocity(point).map((value, axis) => value + (axis === 0 ? 0.5 : 0));
  const momentum = (point) => wrong(point).map((value) => value * density(point));
  const parts = (names, vector) =>
    Object.fromEntries(names.map((name, axis) => [name, (point) => vector(point)[axis]]));

  test.each([
    { "2D_Velocity_Field": wrong },
    { Momentum: momentum },
    parts(["vx1", "vx2"], wrong),
    parts(["mom1", "mom2", "mom3"], momentum),
    parts(["Momentum_x", "Momentum_y"], momentum),
    parts(["rhou", "rhov"], momentum),
  ])("as %o", (fields) => {
    const other = open("a.vtk", legacy("t = 0", UNIT, UNIT, "CELL", { Density: density, Energy: linear, ...fields }));
    const comparison = compareResults(ours(), other);
    expect(excesses(comparison, 1e-9)).toEqual([expect.stringMatching(/^u differs by 0.5 /)]);
    expect([comparison.a.leftOut, comparison.b.leftOut]).toEqual([[], ["Energy"]]);
  });
});

test("a difference is also given relative to the field's variation", () => {
  const duct = (drop) => resultOn(unitBox("line", 100), { p: ([x]) => 1e5 + drop * (0.5 - x) });
  const { relative, relativeToVariation } = compareResults(duct(0.0945), duct(0.1055)).fields.p;
  expect(relative).toBeLessThan(1e-7);
  expect(relativeToVariation).toBeCloseTo(0.11, 6);
});

test.each([
  ["POINT", "vtkGhostType", 2, 1, 0.625],
  ["POINT", "vtkValidPointMask", 0, 1, 0.625],
  ["CELL", "vtkGhostType", 32, 2, 0.5],
  ["CELL", "vtkValidPointMask", 0, 1, 0.5],
])("%s data leave out where %s is %d, and keep where it is %d", (kind, name, hidden, shown, area) => {
  const rho = (point) => (point[0] > 0.6 ? 0 : density(point));
  const result = open("a.vtk", legacy("", UNIT, UNIT, kind, { rho, [name]: ([x]) => (x > 0.6 ? hidden : shown) }));
  expect([...result.frame(0).keys()]).toEqual(["rho"]);
  expect(sum(result.mesh.cells.volume)).toBeCloseTo(area, 12);
  expect(worstError(result.frame(0).get("rho"), result.mesh.cells.centroid, density)).toBeLessThan(1e-12);
});

describe("Athena++'s", () => {
  /** The right half is refined. */
  const BLOCKS = [[0, 0.5, 0, 1], ...[0.5, 0.75].flatMap((x) => [0, 0.5].map((y) => [x, x + 0.25, y, y + 0.5]))].map(
    ([left, right, bottom, top]) => [steps(left, right, 3), steps(bottom, top, 3)],
  );
  const primitives = (point, time) => [density(point, time), ...velocity(point)];
  const WRITERS = {
    vtk: ([xs, ys], time) =>
      legacy(athenaTitle(time), xs, ys, "CELL", { rho: (at) => density(at, time), vel: velocity }),
    tab([xs, ys], time) {
      const rows = grid(middles(xs), middles(ys)).map((point, k) => {
        const [x, y, ...values] = [point[0], point[1], ...primitives(point, time)].map((value) =>
          value.toExponential(5),
        );
        return `000${2 + (k % 3)}  ${x} 000${2 + Math.floor(k / 3)}  ${y}  ${values.join("  ")}`;
      });
      return `${athenaTitle(time)}\n# i       x1v      j       x2v      rho     vel1     vel2     vel3 \n${rows.join("\n")}\n`;
    },
  };

  test.each(["vtk", "tab"])("blocks in .%s files are joined, and their folder is a series", (extension) => {
    const files = [0, 0.5].flatMap((time, frame) =>
      BLOCKS.map((block, i) => [`Sod.block${i}.out1.0000${frame}.${extension}`, WRITERS[extension](block, time)]),
    );
    const path = scratch(Object.fromEntries(files));
    const one = readResult(path(`Sod.block3.out1.00001.${extension}`));
    expect(one.notes).toEqual(["joined 5 blocks, each from its own file"]);
    expectOurs(one, [0.5], 1e-4);
    expectOurs(readResult(path()), [0, 0.5], 1e-4);
  });

  test(".athdf is read, unless its coordinates are curved or it is damaged", async () => {
    await h5.ready;
    const path = scratch({ "bad.athdf": "\x89HDF\r\n" });
    for (const system of ["cartesian", "cylindrical"]) {
      const file = new h5.File(path(`${system}.athdf`), "w");
      const attributes = {
        Time: 0.5,
        Coordinates: system,
        NumMeshBlocks: 5,
        MeshBlockSize: [3, 3, 1],
        NumVariables: [4],
      };
      const names = { DatasetNames: ["prim"], VariableNames: ["rho", "vel1", "vel2", "vel3"] };
      for (const entry of Object.entries({ ...attributes, ...names })) file.create_attribute(...entry);
      const add = (name, values, shape) => file.create_dataset({ name, data: Float32Array.from(values), shape });
      for (const axis of [0, 1, 2]) {
        add(
          `x${axis + 1}f`,
          BLOCKS.flatMap((block) => block[axis] ?? [-0.5, 0.5]),
          [5, axis < 2 ? 4 : 2],
        );
      }
      const cells = BLOCKS.flatMap(([xs, ys]) => grid(middles(xs), middles(ys)));
      add(
        "prim",
        [0, 1, 2, 3].flatMap((k) => cells.map((point) => primitives(point, 0.5)[k])),
        [4, 5, 1, 3, 3],
      );
      file.close();
    }
    expectOurs(readResult(path("cartesian.athdf")), [0.5], 1e-5);
    expect(complaint(() => readResult(path("cylindrical.athdf")))).toMatch(/its coordinates are cylindrical/);
    expect(complaint(() => readResult(path("bad.athdf")))).toMatch(/bad.athdf: it cannot be read as HDF5/);
  });
});

test("OpenFOAM's series of multiblock files is read without its surfaces, and only within its folder", () => {
  const path = scratch();
  const multiblock = (file, time) =>
    `<VTKFile type='vtkMultiBlockDataSet'><vtkMultiBlockDataSet><DataSet name='internal' file='${file}' />` +
    "<Block name='boundary'><DataSet name='walls' file='walls.vtp' /></Block></vtkMultiBlockDataSet><FieldData>" +
    `<DataArray type='Float32' Name='TimeValue' NumberOfTuples='1' format='ascii'>${time}</DataArray></FieldData></VTKFile>`;
  const files = [0, 0.5].map((time, i) => {
    mkdirSync(path(`VTK/foam_${i}`), { recursive: true });
    const fields = { rho: (point) => density(point, time), U: velocity };
    writeFileSync(path(`VTK/foam_${i}/internal.vtk`), legacy("", UNIT, UNIT, "CELL", fields));
    writeFileSync(path(`VTK/foam_${i}.vtm`), multiblock(`foam_${i}/internal.vtk`, time));
    return { name: `foam_${i}.vtm`, time };
  });
  writeFileSync(path("VTK/foam.vtm.series"), JSON.stringify({ "file-series-version": "1.0", files }));
  expectOurs(readResult(path("VTK")), [0, 0.5]);
  expectOurs(readResult(path("VTK/foam_1.vtm")), [0.5]);

  writeFileSync(path("VTK/foam_1.vtm"), multiblock("foam_1.vtm", 0.5));
  expect(complaint(() => readResult(path("VTK/foam_1.vtm")))).toMatch(/a list of files within another/);
  writeFileSync(path("other.vtk"), "");
  writeFileSync(path("VTK/foam_1.vtm"), multiblock("../other.vtk", 0.5));
  expect(complaint(() => openSource(path("VTK")))).toMatch(/other.vtk leads outside/);
});

describe("Tecplot", () => {
  const HEAD = 'TITLE = "a, b"\n# remark\nVARIABLES = "X [m]", "Y"\n"Density" u v\n';
  const row = (point, time = 0) => [point[0], point[1], density(point, time), ...velocity(point).slice(0, 2)];
  const asPoints = (points, time?) => points.map((point) => row(point, time).join(" ")).join("\n");
  const column = (points, k, time?) => points.map((point) => row(point, time)[k]).join(", ");
  const [nodes, centres] = [grid(UNIT, UNIT), grid(middles(UNIT), middles(UNIT))];
  const asBlocks = (time) => [2, 3, 4].map((k) => column(centres, k, time)).join("\n");
  const coordinates = `${column(nodes, 0)}\n${UNIT.map((y) => `5*${y}`).join(" ")}`;
  const squares = grid([1, 2, 3, 4], [0, 5, 10, 15]).map(([i, j]) => [0, 1, 6, 5].map((k) => i + j + k));
  const halves = squares.flatMap(([a, b, c, d]) => [`${a} ${b} ${c} ${c}`, `${a} ${c} ${d} ${d}`]).join("\n");
  const cellData = "VARLOCATION=([3-4,5]=CELLCENTERED)";

  test.each([
    ["the centres of cells", [0], `ZONE I=4, J=4, F=POINT\n${asPoints(centres)}`],
    ["a list of no stated length", [0.5], `zone t="time = 0.5"\n${asPoints(centres, 0.5)}`],
    ["blocks with cell data", [0], `ZONE I=5 J=5\nDATAPACKING=BLOCK ${cellData}\n${coordinates}\n${asBlocks(0)}`],
    [
      "two zones side by side",
      [0],
      [0, 0.5]
        .map((x) => `ZONE I=3, J=5, DT=(SINGLE SINGLE)\n${asPoints(grid(steps(x, x + 0.5, 2), UNIT))}`)
        .join("\n"),
    ],
    ["triangles as quadrilaterals", [0], `ZONE N=25, E=32, F=FEPOINT, ET=QUADRILATERAL\n${asPoints(nodes)}\n${halves}`],
    [
      "times that share a mesh",
      [0, 0.5],
      `ZONE NODES=25, ELEMENTS=16, ZONETYPE=FEQUADRILATERAL, SOLUTIONTIME=0, ${cellData}\nAUXDATA Common.Re="1"\n` +
        `${coordinates}\n${asBlocks(0)}\n${squares.join("\n")}\nTEXT X=1, Y=1, T="a"\n` +
        `ZONE N=25, E=16, ZONETYPE=FEQUADRILATERAL, SOLUTIONTIME=5D-1, ${cellData}\n` +
        `VARSHARELIST=([1,2]=1), CONNECTIVITYSHAREZONE=1\n${asBlocks(0.5)}`,
    ],
  ])("gives %s", (_, times, zones) => {
    expectOurs(open("a.dat", HEAD + zones), times);
  });

  test.each([
    [`${HEAD}ZONE I=4, J=5\n${asPoints(centres)}`, /zone 1: line 21: expected number 81 of 100 but found the end/],
    [`${HEAD}ZONE I=4, J=3\n${asPoints(centres)}`, /line 18: expected ZONE or the end of the file/],
    [`${HEAD}ZONE N=3, E=1, ZONETYPE=FEPOLYGON`, /unknown type "POLYGON"/],
    ["#!TDV112", /binary format. Save it as ASCII/],
  ])("refuses what it cannot read: %#", (text, message) => {
    expect(complaint(() => open("a.dat", text))).toMatch(message);
  });
});
