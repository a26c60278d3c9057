import fc from "fast-check";
import { InputError } from "../../src/base/errors.ts";
import { boxMesh } from "../../src/mesh/box.ts";
import { pointAt } from "../../src/mesh/vector.ts";
import { readResult } from "../../src/results/read.ts";

export const DIMENSION_OF = { line: 1, tri: 2, quad: 2, tet: 3, hex: 3, prism: 3, pyramid: 3 };

/** The unit interval, square or cube. */
export function unitBox(shape, cells, jitter = 0) {
  const each = (value) => Array(DIMENSION_OF[shape]).fill(value);
  return boxMesh({ min: each(0), max: each(1), cells: each(cells), shape, jitter });
}

export const linear = ([x, y, z]) => 1 + 2 * x - 3 * y + 5 * z;

/** A function of position, which gives a number or three, at some points. */
export function fieldAt(points, formula) {
  const values = Array.from({ length: points.length / 3 }, (_, i) => formula(pointAt(points, i)));
  return { components: Array.isArray(values[0]) ? 3 : 1, values: Float64Array.from(values.flat()) };
}

export function frameOn(mesh, formulas, time = 0) {
  const fields = Object.entries(formulas).map(([name, formula]) => {
    return [name, fieldAt(mesh.cells.centroid, (point) => formula(point, time))];
  });
  return new Map(fields);
}

/** A result in memory, whose fields are functions of position and time. */
export function resultOn(mesh, formulas, times = [0], name = "sample") {
  return { name, mesh, times, frame: (index) => frameOn(mesh, formulas, times[index]) };
}

/** The largest difference between a field and a function, at the field's points. */
export function worstError(field, points, formula) {
  const expected = fieldAt(points, formula).values;
  if (expected.length !== field.values.length) return Infinity;
  return expected.reduce((worst, value, i) => Math.max(worst, Math.abs(value - field.values[i])), 0);
}

/** The bytes of a version 1 .npy file of little-endian doubles in C order. */
export function npyFile(shape, values) {
  const header = `{'descr': '<f8', 'fortran_order': False, 'shape': (${shape.join(", ")},), }`.padEnd(117);
  const numbers = Buffer.from(Float64Array.from(values).buffer);
  return Buffer.concat([Buffer.from(`\x93NUMPY\x01\x00\x76\x00${header}\n`, "latin1"), numbers]);
}

/** Functions that cut a file short, or change, drop or insert some of its bytes. */
export const damage = fc
  .tuple(
    fc.noBias(fc.nat()),
    fc.constantFrom(0, 1, 2, 9, Infinity),
    fc.oneof(fc.uint8Array({ maxLength: 2 }), fc.constantFrom("-", ".5", "9", "99999999", "e99", "\n", "<", '"')),
  )
  .map(([position, dropped, inserted]) => (bytes) => {
    const at = position % bytes.length;
    return Buffer.concat([bytes.subarray(0, at), Buffer.from(inserted), bytes.subarray(at + dropped)]);
  });

/** The first frame of a file, or undefined if it is refused by name. Any other failure is thrown. */
export function readsOrRefuses(path, options = {}) {
  try {
    return readResult(path, options).frame(0);
  } catch (error) {
    if (error instanceof InputError && error.message.startsWith(path)) return undefined;
    throw error;
  }
}
