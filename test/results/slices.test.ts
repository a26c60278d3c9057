import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { boxMesh, frameOf, writeVtu } from "../../src/index.ts";
import { gather } from "../../src/results/result.ts";
import { scratch } from "../case/support.ts";

test.each([5, 16_384, 20_001])("a frame of %i cells gives the same file in slices as whole", (count) => {
  const [path, mesh] = [scratch(), boxMesh({ min: [0], max: [1], cells: [count] })];
  const whole = frameOf({ ρ: mesh.cells.volume, u: mesh.cells.centroid }, count);
  const slice = (cells) => new Map(Array.from(whole, ([name, field]) => [name, gather(field, cells)]));
  writeVtu(path("whole.vtu"), mesh, whole);
  writeVtu(path("sliced.vtu"), mesh, slice);
  expect(readFileSync(path("sliced.vtu")).equals(readFileSync(path("whole.vtu")))).toBe(true);
});
