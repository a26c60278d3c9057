// Cartesian and curvilinear blocks as lists of cells.
import { InputError } from "../base/errors.ts";
import { overLimit } from "../mesh/limits.ts";
import { SHAPES } from "../mesh/shapes.ts";
import type { Lattice, Unstructured } from "./dataset.ts";

/** VTK's order of the corners of a segment, square or cube, each as bits for the high end of the axes. */
export const CORNER_BITS: readonly number[] = [0, 1, 3, 2, 4, 5, 7, 6];

const product = (factors: readonly number[]): number => factors.reduce((a, b) => a * b, 1);

/** The size of a block with so many points along each axis. One that no mesh could hold is refused. */
export function blockSize(counts: readonly number[]): { points: number; cells: number } {
  if (!counts.every((count) => Number.isInteger(count) && count > 0)) {
    throw new InputError(`a grid cannot have ${counts.join(" by ")} points`);
  }
  const cells = product(counts.map((count) => Math.max(count - 1, 1)));
  const problem = overLimit(cells, "cell");
  if (problem) throw new InputError(problem);
  return { points: product(counts), cells };
}

export function evenLines(first: number, spacing: number, count: number): Float64Array {
  return Float64Array.from({ length: count }, (_, i) => first + i * spacing);
}

/** The lines of an image, whose `extent` has the first and the last index along each axis. */
export function imageLattice(
  extent: readonly number[],
  origin: readonly number[],
  spacing: readonly number[],
  direction: readonly number[] = [],
): Lattice {
  if (direction.some((entry, i) => entry !== (i % 4 === 0 ? 1 : 0))) {
    throw new InputError("the image is turned by a Direction matrix. Save it as .vts or .vtu");
  }
  const lines = [0, 1, 2].map((axis) => {
    const [first, last] = extent.slice(2 * axis);
    return evenLines(origin[axis] + first * spacing[axis], spacing[axis], last - first + 1);
  });
  return { lines };
}

/** Every combination of one x, one y and one z, with x running fastest. */
export function latticePoints([xs, ys, zs]: readonly Float64Array[]): Float64Array {
  const points = new Float64Array(3 * xs.length * ys.length * zs.length);
  let at = 0;
  for (const z of zs) {
    for (const y of ys) {
      for (const x of xs) {
        points[at++] = x;
        points[at++] = y;
        points[at++] = z;
      }
    }
  }
  return points;
}

/** The cells between points that lie in `counts` rows along three directions. */
export function blockGrid(counts: readonly number[], points: Float64Array): Unstructured {
  const strides = [1, counts[0], counts[0] * counts[1]].filter((_, axis) => counts[axis] > 1);
  const shape = [SHAPES.point, SHAPES.line, SHAPES.quad, SHAPES.hex][strides.length];
  const offsets = CORNER_BITS.slice(0, shape.cornerCount).map((bits) => {
    return strides.reduce((sum, stride, i) => sum + stride * ((bits >> i) & 1), 0);
  });
  const [nx, ny, nz] = counts.map((count) => Math.max(count - 1, 1));
  const cellPoints = new Int32Array(nx * ny * nz * offsets.length);
  for (let k = 0, at = 0; k < nz; k++) {
    for (let j = 0; j < ny; j++) {
      for (let i = 0; i < nx; i++) {
        for (const offset of offsets) cellPoints[at++] = i + counts[0] * (j + counts[1] * k) + offset;
      }
    }
  }
  const cellStart = new Int32Array(nx * ny * nz + 1).map((_, cell) => cell * offsets.length);
  return { points, cellType: new Uint8Array(nx * ny * nz).fill(shape.type), cellStart, cellPoints };
}

export function latticeGrid({ lines }: Lattice): Unstructured {
  return blockGrid(
    lines.map((line) => line.length),
    latticePoints(lines),
  );
}

/** A cell round each node, so that values given at nodes stay as they are. The outer cells end at their node or beyond. */
export function aroundNodes(nodes: readonly Float64Array[], ends: "at nodes" | "beyond nodes"): Lattice {
  const reach = ends === "at nodes" ? 0 : 0.5;
  const lines = nodes.map((at) => {
    const last = at.length - 1;
    if (last === 0) return at;
    return Float64Array.from({ length: last + 2 }, (_, i) => {
      if (i === 0) return at[0] - reach * (at[1] - at[0]);
      return i > last ? at[last] + reach * (at[last] - at[last - 1]) : (at[i - 1] + at[i]) / 2;
    });
  });
  return { lines, nodes };
}

/** Drops the axes that have a single cell: Cartesian codes store a 1D or 2D run as a 3D one, one cell thick. */
export function flattened(lattice: Lattice): Lattice {
  if (lattice.lines.every((line) => line.length <= 2)) return lattice;
  return { lines: lattice.lines.map((line) => (line.length === 2 ? Float64Array.of((line[0] + line[1]) / 2) : line)) };
}
