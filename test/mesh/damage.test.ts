import fc from "fast-check";
import { beforeAll, describe, expect, it } from "vitest";
import { InputError } from "../../src/base/errors.ts";
import { parseMsh } from "../../src/mesh/msh/parse.ts";
import { checkMesh, gmshFile } from "../support/meshes.ts";
import { hasGmsh } from "../support/optional.ts";
import { ENCODINGS, THREE_CUBES } from "./samples.ts";

/** The mesh, or undefined if it is refused in one line. Any other error fails the test. */
function attempt(bytes) {
  try {
    return parseMsh(bytes).mesh;
  } catch (error) {
    if (!(error instanceof InputError) || /\n|undefined|\[object/.test(error.message)) throw error;
    return undefined;
  }
}

describe.skipIf(!hasGmsh()).each(ENCODINGS)("a damaged file written with %s", (flags) => {
  let file: Buffer;
  let intact: unknown;
  beforeAll(() => {
    file = gmshFile(THREE_CUBES, 3, flags.split(" "));
    intact = parseMsh(file).mesh;
  });
  const forAll = (numRuns, ...args) => fc.assert(fc.property(...args), { seed: 2024, numRuns, unbiased: true });
  const placeBefore = (word) => fc.nat(file.indexOf(word) + word.length - 1);
  const splice = (at, length, inserted = []) =>
    Buffer.concat([file.subarray(0, at), Buffer.from(inserted), file.subarray(at + length)]);

  it("is refused if it is cut short", () => {
    forAll(200, placeBefore("$EndElements"), (length) => attempt(file.subarray(0, length)) === undefined);
  });

  it("is refused, or gives a sound mesh, if bytes are changed, lost or added", () => {
    const noise = fc.array(fc.oneof(fc.nat(255), fc.constantFrom(...Buffer.from("\0\n -.019e$"))), { maxLength: 3 });
    forAll(400, placeBefore("$EndElements"), fc.nat(3), noise, (at, length, inserted) => {
      const mesh = attempt(splice(at, length, inserted));
      // A changed digit makes another mesh, which no reader can tell from a meant one.
      if (mesh)
        expect(mesh.cells.volume.every((volume) => volume > 0) && mesh.faces.normal.every(Number.isFinite)).toBe(true);
    });
  });

  if (flags.includes("-bin")) return;
  it("is refused, or reads the same, if a line is lost or doubled", () => {
    forAll(200, placeBefore("$EndElements"), fc.boolean(), (at, isLost) => {
      const start = file.lastIndexOf("\n", Math.max(at - 1, 0)) + 1;
      const line = file.subarray(start, file.indexOf("\n", start) + 1);
      const mesh = attempt(isLost ? splice(start, line.length) : splice(start, 0, line));
      if (mesh) expect(checkMesh(mesh)).toEqual(intact);
    });
  });
});
