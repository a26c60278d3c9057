import { InputError } from "../base/errors.ts";
import { unknownName } from "../base/suggest.ts";
import { buildMesh } from "./build/build.ts";
import { ElementList } from "./build/draft.ts";
import type { CapacityCheck } from "./cell-counts.ts";
import { overLimit } from "./limits.ts";
import type { Mesh } from "./mesh.ts";
import { FACE_SHAPES, SHAPES, type Shape, type ShapeName, sideCorners } from "./shapes.ts";
import { withContext } from "./wording.ts";

export interface Box {
  /** One, two or three numbers each. */
  readonly min: readonly number[];
  readonly max: readonly number[];
  /** Blocks along each axis. A block is one line, quad or hex, two tris or prisms, or six tets or pyramids. */
  readonly cells: readonly number[];
  /** By default line, quad or hex. */
  readonly shape?: ShapeName;
  /** Moves each interior point by up to this fraction of the spacing, the same way every time. 0.25 is always safe. */
  readonly jitter?: number;
}

/**
 * The cells of one block. Bits 0, 1, 2 of a corner say whether it is at the high end in x, y, z, and 8 is the centre.
 * Opposite sides are cut alike, so blocks fit together and the box can be periodic.
 */
const BLOCKS: Readonly<Record<ShapeName, readonly string[]>> = {
  line: ["01"],
  tri: ["013", "032"],
  quad: ["0132"],
  tet: ["0137", "0327", "0267", "0647", "0457", "0517"],
  hex: ["01324576"],
  prism: ["031475", "023467"],
  pyramid: ["01328", "46758", "04518", "23768", "02648", "15738"],
};
const CENTRE = 8;
const SIDE_NAMES = ["xmin", "xmax", "ymin", "ymax", "zmin", "zmax"];

const product = (factors: readonly number[]): number => factors.reduce((a, b) => a * b, 1);

function checkedShape({ min, max, cells, shape, jitter = 0 }: Box): ShapeName {
  const dimension = cells.length;
  if (dimension < 1 || dimension > 3 || min.length !== dimension || max.length !== dimension) {
    throw new InputError(
      `min, max and cells need 1, 2 or 3 numbers alike, and have ${min.length}, ${max.length} and ${dimension}`,
    );
  }
  if (!cells.every((count) => Number.isInteger(count) && count > 0)) {
    throw new InputError(`cells must be positive whole numbers, not [${cells.join(", ")}]`);
  }
  if (!min.every((low, axis) => low < max[axis] && Number.isFinite(max[axis] - low))) {
    throw new InputError(`min [${min.join(", ")}] must be below max [${max.join(", ")}] along every axis, and finite`);
  }
  if (!(jitter >= 0 && jitter < 0.5)) throw new InputError(`jitter must be at least 0 and below 0.5, not ${jitter}`);
  const name = shape ?? (["line", "quad", "hex"] as const)[dimension - 1];
  const valid = Object.values(SHAPES).flatMap((known) => (known.dimension === dimension ? [known.name] : []));
  if (!valid.includes(name)) throw new InputError(unknownName(`${dimension}D shape`, name, valid));
  const problem = overLimit(product(cells) * BLOCKS[name].length, "cell");
  if (problem) throw new InputError(problem);
  return name;
}

/** Returns a function that fills a vector with a point of the unit ball, from a fixed xorshift sequence. */
function ballSampler(): (out: Float64Array) => void {
  let state = 0x2545f491;
  return (out) => {
    let square: number;
    do {
      square = 0;
      for (let axis = 0; axis < out.length; axis++) {
        state ^= state << 13;
        state ^= state >>> 17;
        state ^= state << 5;
        out[axis] = state / 2 ** 31;
        square += out[axis] ** 2;
      }
    } while (square > 1);
  };
}

interface Lattice {
  readonly points: Float64Array;
  /** For each point, bit s is set if it lies on side s of the box. */
  readonly onSides: Uint8Array;
}

/** The corners of the blocks with x running fastest, then room for `spare` more points. */
function layLattice({ min, max, cells, jitter = 0 }: Box, count: number, spare: number): Lattice {
  const points = new Float64Array(3 * (count + spare));
  const onSides = new Uint8Array(count + spare);
  const sample = ballSampler();
  const shift = new Float64Array(cells.length);
  for (let point = 0; point < count; point++) {
    for (let axis = 0, rest = point; axis < cells.length; axis++) {
      const i = rest % (cells[axis] + 1);
      rest = (rest - i) / (cells[axis] + 1);
      const isLast = i === cells[axis];
      points[3 * point + axis] = isLast ? max[axis] : min[axis] + (max[axis] - min[axis]) * (i / cells[axis]);
      if (i === 0 || isLast) onSides[point] |= (isLast ? 2 : 1) << (2 * axis);
    }
    if (jitter === 0 || onSides[point] !== 0) continue;
    sample(shift);
    for (let axis = 0; axis < cells.length; axis++) {
      points[3 * point + axis] += (jitter * shift[axis] * (max[axis] - min[axis])) / cells[axis];
    }
  }
  return { points, onSides };
}

/** Adds those sides of the newest cell that lie on a side of the box. */
function addOuterSides(boundary: ElementList, cells: ElementList, shape: Shape, onSides: Uint8Array): void {
  const corners = new Int32Array(4);
  for (let side = 0; side < shape.sideCount; side++) {
    const count = sideCorners(corners, cells, cells.count - 1, side);
    let shared = 0xff;
    for (let k = 0; k < count; k++) shared &= onSides[corners[k]];
    if (shared !== 0) boundary.add(FACE_SHAPES[count - 1], corners, 31 - Math.clz32(shared));
  }
}

function fillBox(box: Box, checkCapacity?: CapacityCheck): Mesh {
  const name = checkedShape(box);
  const shape = SHAPES[name];
  const block = BLOCKS[name].map((cell) => Array.from(cell, Number));
  checkCapacity?.(new Map([[shape, product(box.cells) * block.length]]));
  const hasCentres = block[0].includes(CENTRE);
  const [nx, ny = 0, nz = 0] = box.cells;
  const latticeCount = (nx + 1) * (ny + 1) * (nz + 1);
  const { points, onSides } = layLattice(box, latticeCount, hasCentres ? product(box.cells) : 0);
  const offsets = Array.from(
    { length: 2 ** shape.dimension },
    (_, k) => (k & 1) + (nx + 1) * (((k >> 1) & 1) + (ny + 1) * (k >> 2)),
  );

  const cells = new ElementList();
  const boundary = new ElementList();
  cells.reserve(product(box.cells) * block.length, shape);
  const corners = new Int32Array(shape.cornerCount);
  const HIGH_SIDES = 0b101010;
  for (let base = 0, centre = latticeCount; base < latticeCount; base++) {
    if (onSides[base] & HIGH_SIDES) continue;
    if (hasCentres) {
      for (const offset of offsets)
        for (let i = 0; i < 3; i++) points[3 * centre + i] += points[3 * (base + offset) + i] / 8;
    }
    const isOuter = (onSides[base] | onSides[base + offsets[offsets.length - 1]]) !== 0;
    for (const cell of block) {
      for (let k = 0; k < cell.length; k++) corners[k] = cell[k] === CENTRE ? centre : base + offsets[cell[k]];
      cells.add(shape, corners);
      if (isOuter) addOuterSides(boundary, cells, shape, onSides);
    }
    centre++;
  }
  return buildMesh({ points, cells, boundary, labels: SIDE_NAMES.map((name) => ({ name })) }).mesh;
}

/** An interval, rectangle or box with the patches xmin, xmax, ymin and so on. */
export function boxMesh(box: Box, checkCapacity?: CapacityCheck): Mesh {
  return withContext("box", () => fillBox(box, checkCapacity));
}
