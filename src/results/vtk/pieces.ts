// Joins the pieces of one file into a single dataset.
import { InputError } from "../../base/errors.ts";
import type { Arrays, Unstructured } from "../dataset.ts";

/** The first and last index along x, then y, then z. */
export type Extent = readonly number[];

export const countsOf = (extent: Extent): number[] => [0, 2, 4].map((k) => extent[k + 1] - extent[k] + 1);

/** The cells between the points of an extent. */
export const cellExtent = (extent: Extent): Extent =>
  extent.map((index, k) => (k % 2 && index > extent[k - 1] ? index - 1 : index));

export function concatenate(parts: readonly ArrayLike<number>[]): Float64Array {
  if (parts.length === 1 && parts[0] instanceof Float64Array) return parts[0];
  const whole = new Float64Array(parts.reduce((length, part) => length + part.length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

/** Copies blocks of tuples to their places in a larger block. What no piece covers is NaN. */
export function paste(
  parts: readonly Float64Array[],
  extents: readonly Extent[],
  whole: Extent,
  components: number,
): Float64Array {
  const [nx, ny, nz] = countsOf(whole);
  const pasted = new Float64Array(components * nx * ny * nz).fill(NaN);
  extents.forEach((extent, piece) => {
    if (extent.some((index, k) => index < whole[k & ~1] || index > whole[k | 1])) {
      throw new InputError("a piece reaches beyond the WholeExtent");
    }
    const row = components * countsOf(extent)[0];
    for (let k = extent[4], from = 0; k <= extent[5]; k++) {
      for (let j = extent[2]; j <= extent[3]; j++, from += row) {
        const at = extent[0] - whole[0] + nx * (j - whole[2] + ny * (k - whole[4]));
        pasted.set(parts[piece].subarray(from, from + row), components * at);
      }
    }
  });
  return pasted;
}

export function joinArrays(
  pieces: readonly Arrays[],
  join: (parts: Float64Array[], components: number) => Float64Array,
): Arrays {
  return new Map(
    Array.from(pieces[0], ([name, { components }]) => {
      const parts = pieces.map((arrays) => {
        const part = arrays.get(name);
        if (part?.components !== components) throw new InputError(`the array "${name}" is not in every piece`);
        return part.values;
      });
      return [name, { components, values: join(parts, components) }];
    }),
  );
}

export function joinGrids(pieces: readonly Unstructured[]): Unstructured {
  if (pieces.length === 1) return pieces[0];
  let [pointCount, cornerCount] = [0, 0];
  const shifted = pieces.map(({ points, cellStart, cellPoints }) => {
    const ends = cellStart.subarray(1).map((end) => end + cornerCount);
    const corners = cellPoints.map((point) => point + pointCount);
    pointCount += points.length / 3;
    cornerCount += cellPoints.length;
    return { ends, corners };
  });
  return {
    points: concatenate(pieces.map(({ points }) => points)),
    cellType: new Uint8Array(concatenate(pieces.map(({ cellType }) => cellType))),
    cellStart: new Int32Array(concatenate([[0], ...shifted.map(({ ends }) => ends)])),
    cellPoints: new Int32Array(concatenate(shifted.map(({ corners }) => corners))),
  };
}
