import { GlobalFonts } from "@napi-rs/canvas";
import { expect, test } from "vitest";
import { InputError } from "../../src/base/errors.ts";
import { comparisonSource, meshSource, resultSource } from "../../src/picture/open/sources.ts";
import { renderPng } from "../../src/picture/png.ts";
import { comparisonOf, decodePng, resultOf, SWIRL, unitBox } from "./samples.ts";

const swirl = (dimension, shape?) => resultSource(resultOf(unitBox(dimension, 6, shape), SWIRL, [0, 1]));
const draw = async (source, options = {}) => decodePng(await renderPng(source, { width: 300, ...options }));
const differs = (a, b) => Buffer.compare(Buffer.from(a.data), Buffer.from(b.data)) !== 0;

test("a pressure of 1e12 that varies by 1 spans the colour map", async () => {
  const { colourAt, width } = await draw(swirl(2), { field: "p" });
  expect(width).toBe(300);
  expect([colourAt(0.14, 0.5), colourAt(0.8, 0.5)]).toEqual([
    [68, 1, 84],
    [253, 231, 37],
  ]);
});

test("cells without a value are grey", async () => {
  const source = resultSource(resultOf(unitBox(2, 4), { rho: ([x]) => (x < 0.5 ? Number.NaN : x) }));
  expect((await draw(source)).colourAt(0.2, 0.5)).toEqual([190, 190, 190]);
});

test("labels are set in the package's own font", async () => {
  const titled = (title) => draw(meshSource(unitBox(2, 2), title), { width: 700 });
  // Missing glyphs would draw nothing, or the same box for every letter.
  expect(differs(await titled("ρ"), await titled("θ"))).toBe(true);
  expect(GlobalFonts.families.map(({ family }) => family)).toContain("inter-greek-400-normal");
});

test.each([
  [1, { field: "speed", time: 0, edges: true, boundaries: true, range: [0, 9] }],
  [
    2,
    { colours: "magma", range: [0, 9], edges: true, arrows: true, smooth: true, boundaries: true, line: [0, 0, 1, 1] },
  ],
  [
    3,
    { slice: "x=0.3", show: "slice", from: [10, 40], hide: ["zmax"], arrows: true, smooth: true, line: [0, 0, 1, 1] },
  ],
])("every option changes a %dD picture", async (dimension, options) => {
  const source = swirl(dimension);
  const plain = await draw(source);
  expect(differs(plain, await draw(source))).toBe(false);
  for (const [key, value] of Object.entries(options))
    expect(differs(plain, await draw(source, { [key]: value })), key).toBe(true);
});

test.each([
  [1, 1],
  [2, 2],
  [3, 3],
  [2, 1],
  [3, 2],
])("a comparison of %dD with %dD shows the second result too", async (first, second) => {
  const against = (rho) => {
    const comparison = comparisonOf(unitBox(first, 4), SWIRL, unitBox(second, 5), SWIRL);
    return draw(comparisonSource({ ...comparison, b: resultOf(comparison.b.mesh, { rho }) }), { range: [0, 4] });
  };
  expect(differs(await against(([x]) => x), await against(([x]) => 1 - x))).toBe(true);
});

test.each([
  [2, { field: "rh" }, 'unknown field "rh". Did you mean "rho"?'],
  [2, { colours: "jet" }, "Valid: viridis"],
  [2, { range: [2, 1] }, "smaller number first"],
  [2, { slice: "x" }, "slice is for 3D meshes"],
  [2, { width: 1e6 }, "from 200 to 5000"],
  [2, { line: [0, 0, 1] }, "line needs 4 numbers"],
  [2, { hide: ["top"] }, 'unknown boundary "top"'],
  [1, { line: [0, 0, 1, 1] }, "this one is 1D"],
  [3, { slice: "w=1" }, "write it as y or y=0.25"],
  [3, { slice: "y=2" }, "whose y goes from 0 to 1"],
])("in %dD, %j is refused", async (dimension, options, message) => {
  const drawing = renderPng(swirl(dimension), options);
  await expect(drawing).rejects.toThrow(InputError);
  await expect(drawing).rejects.toThrow(message);
});
