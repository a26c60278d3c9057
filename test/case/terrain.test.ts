import { writeArrayBuffer } from "geotiff";
import { describe, expect, test } from "vitest";
import { createSimulation } from "../../src/run/create.ts";
import { complaint, gap, scratch } from "./support.ts";

const [EAST, NORTH] = [615850, 5846925];
const plane = (x, y) => 10 + 0.125 * (x - EAST) + 0.25 * (y - NORTH);

/** 12 by 12 heights from north to south, 5 m apart, with `hole` at x = 615867.5, y = 5846942.5. */
function heights(hole?, shift = 2.5) {
  const at = (row, column) => plane(EAST + shift + 5 * column, NORTH + shift + 5 * (11 - row));
  return Array.from({ length: 12 }, (_, row) =>
    Array.from({ length: 12 }, (_, column) => (hole && row === 8 && column === 3 ? hole : at(row, column))),
  );
}
const lines = (rows) => rows.map((row) => row.join(" ")).join("\n");
const esri = (hole?, noData?) =>
  `ncols 12\nnrows 12\nxllcorner ${EAST}\nyllcorner ${NORTH}\ncellsize 5\n` +
  `${noData ? `NODATA_value ${noData}\n` : ""}${lines(heights(hole))}`;
const points = (hole) =>
  heights(hole).flatMap((row, j) => row.map((z, i) => [EAST + 2.5 + 5 * i, NORTH + 57.5 - 5 * j, z]));

function tiff(hole?, tags = {}) {
  const place = { ModelPixelScale: [5, 5, 0], ModelTiepoint: [0, 0, 0, EAST, NORTH + 60, 0] };
  const keys = { GTModelTypeGeoKey: 1, ProjectedCSTypeGeoKey: 32633, GTRasterTypeGeoKey: 1 };
  const values = Float32Array.from(heights(hole).flat());
  return Buffer.from(writeArrayBuffer(values, { width: 12, height: 12, ...place, ...keys, ...tags }));
}

/** The largest error of the bed on a square that starts `inset` from the south-west corner. */
function bedError(name, content, bed = {}, inset = 5) {
  const [file, notes] = [scratch({ [name]: content })(name), []];
  const min = [EAST + inset, NORTH + inset];
  const simulation = createSimulation(
    {
      mesh: { box: { min, max: min.map((low) => low + 20), cells: [8, 8] } },
      physics: { model: "shallow-water", bed: { file, ...bed } },
      initial: { surface: 40 },
      time: { steps: 1 },
    },
    { onNote: (note) => notes.push(note) },
  );
  return { error: gap(simulation.mesh, simulation.fields().bed, plane), notes };
}

describe("a raster", () => {
  const claw = (word, shift) =>
    `12 ncols\n12 nrows\n${EAST} x${word}\n${NORTH} y${word}\n5 cellsize\n-9999 nodata_value\n${lines(heights(0, shift))}`;

  test.each([
    ["a.asc", "decimal commas", esri().replaceAll(".", ",")],
    ["a.tt3", "values first", claw("lower", 0)],
    ["a.tt3", "values first, from the corner", claw("llcorner", 2.5)],
    ["a.tif", "pixels as areas", tiff()],
    [
      "a.tif",
      "pixels as points",
      tiff(0, { GTRasterTypeGeoKey: 2, ModelTiepoint: [1, 0, 0, EAST + 7.5, NORTH + 57.5, 0] }),
    ],
  ])("%s with %s lies in its place", (name, _, content) => {
    expect(bedError(name, content, {}, 30).error).toBeLessThan(1e-9);
  });

  test.each([
    ["a.asc", /row 9, column 4 is -9999\. Fill/, esri(-9999, -9999)],
    ["a.asc", /row 9, column 4 is -3.39+5\d+e\+38\. Fill/, esri(Math.fround(-3.4e38), -3.4e38)],
    ["a.asc", /row 9, column 4 is -32768, a usual mark/, esri(-32768, -9999)],
    ["a.asc", /row 9, column 4 is 1.70141e\+38, a usual mark/, esri(1.70141e38)],
    ["a.xyz", /the height on line 100 is -9999, a usual mark/, lines(points(-9999))],
    ["a.tif", /row 9, column 4 is -5\. Fill/, tiff(-5, { GDAL_NODATA: "-5" })],
  ])("%s is refused with the place of a hole under the mesh: %s", (name, message, content) => {
    const found = complaint(() => bedError(name, content));
    expect(found).toContain("has no data at x = 615867.5, y = 5846942.5: ");
    expect(found).toMatch(message);
  });

  test("may have holes elsewhere, and heights that look like marks", () => {
    expect(bedError("a.asc", esri(-9999), {}, 35).error).toBeLessThan(1e-9);
    expect(bedError("a.asc", esri(-999), { missing: [] }).error).toBeGreaterThan(500);
  });

  test("in degrees, elsewhere or damaged is refused", () => {
    expect(complaint(() => bedError("a.tif", tiff(0, { GTModelTypeGeoKey: 2 })))).toMatch(/degrees.*gdalwarp/);
    expect(complaint(() => bedError("a.tif", tiff(), {}, 100))).toMatch(/covers about 615847.5 to 615912.5 in x/);
    expect(complaint(() => bedError("a.tif", tiff().subarray(0, 1200)))).toMatch(/a.tif: .*cut short/);
  });
});

test.each([-9999, "NaN"])("scattered points with the height %s are left out, with a note", (mark) => {
  const { error, notes } = bedError("a.xyz", lines(points(mark).slice(1)));
  expect(error).toBeLessThan(1e-9);
  expect(notes[0]).toMatch(new RegExp(`left out 1 point .* on line 99 is ${mark}`));
});
