import { ALONE, allReduce, type Ranks } from "../../kernel/ranks.ts";
import type { Mesh } from "../mesh.ts";
import { rotate } from "../periodic/motion.ts";
import { cellCorners, FACE_SHAPES, SHAPE_OF_TYPE, sideCorners } from "../shapes.ts";
import { pointAt, times } from "../vector.ts";
import { type Node, rulesOfOrder } from "./rules.ts";

/** Equally many quadrature points for each cell or face, on all ranks. One that needs fewer repeats its first, with no weight. */
export interface Points {
  readonly size: number;
  /** Those of one item add up to 1 in a cell, and to the area on a face. */
  readonly weights: Float64Array;
  /** Three numbers a point: the way to it from the item's centroid. */
  readonly offsets: Float64Array;
}

export interface FacePoints extends Points {
  /** Three numbers a point. They differ over a face only if it is warped. */
  readonly normals: Float64Array;
}

/** Maps the nodes of a rule to an item with given corners. */
class Mapping {
  /** Three numbers for each reference axis, at the node that was placed last. */
  readonly #tangents = new Float64Array(9);

  constructor(
    readonly corners: Float64Array,
    readonly centroids: Float64Array,
    readonly offsets: Float64Array,
  ) {}

  place(point: number, { shares, slopes }: Node, item: number, corners: Int32Array): void {
    const tangents = this.#tangents.fill(0);
    for (let k = 0; k < shares.length; k++) {
      for (let i = 0; i < 3; i++) {
        const way = this.corners[3 * corners[k] + i] - this.centroids[3 * item + i];
        this.offsets[3 * point + i] += shares[k] * way;
        for (let axis = 0; axis < slopes.length; axis++) tangents[3 * axis + i] += slopes[axis][k] * way;
      }
    }
  }

  /** One component of the cross product of the first two tangents. */
  cross(i: number): number {
    const [t, j, k] = [this.#tangents, (i + 1) % 3, (i + 2) % 3];
    return t[j] * t[3 + k] - t[k] * t[3 + j];
  }

  /** The length, area or volume that the tangents span. */
  jacobian(dimension: number): number {
    const t = this.#tangents;
    if (dimension === 1) return Math.abs(t[0] + t[1] + t[2]);
    if (dimension === 2) return Math.sqrt(this.cross(0) ** 2 + this.cross(1) ** 2 + this.cross(2) ** 2);
    return Math.abs(this.cross(0) * t[6] + this.cross(1) * t[7] + this.cross(2) * t[8]);
  }
}

function allocate(count: number, size: number): Points {
  return { size, weights: new Float64Array(size * count), offsets: new Float64Array(3 * size * count) };
}

/** Points that give the mean over each cell of any polynomial of a degree below `order`. */
export function cellPoints({ cells, corners, dimension }: Mesh, order: 3 | 5, ranks: Ranks = ALONE): Points {
  const rules = rulesOfOrder(order);
  const ruleOf = (type: number): readonly Node[] => rules[SHAPE_OF_TYPE[type].name] as Node[];
  const most = Math.max(...[...new Set(corners.cellType)].map((type) => ruleOf(type).length));
  const points = allocate(cells.count, allReduce(ranks, "max", [most])[0]);
  const { size, weights } = points;
  const mapping = new Mapping(corners.points, cells.centroid, points.offsets);
  for (let cell = 0; cell < cells.count; cell++) {
    const [rule, own] = [ruleOf(corners.cellType[cell]), cellCorners(corners, cell)];
    let volume = 0;
    for (let q = 0; q < size; q++) {
      mapping.place(size * cell + q, rule[q] ?? rule[0], cell, own);
      weights[size * cell + q] = (rule[q]?.weight ?? 0) * mapping.jacobian(dimension);
      volume += weights[size * cell + q];
    }
    for (let q = 0; q < size; q++) weights[size * cell + q] /= volume;
  }
  return points;
}

/** The cells' means of `width` values at each point. They are counted from the first, so that uniform ones keep their bits. */
export function meansOf({ size, weights }: Points, values: Float64Array, width = 1): Float64Array {
  const means = new Float64Array(values.length / size);
  for (let i = 0; i < means.length; i++) {
    const first = size * Math.floor(i / width);
    const level = values[width * first + (i % width)];
    for (let at = first; at < first + size; at++) means[i] += weights[at] * (values[width * at + (i % width)] - level);
    means[i] += level;
  }
  return means;
}

/** Points for integrals over faces. The points of a periodic face are images of its partner's, in the same order. */
export function facePoints(mesh: Mesh, order: 3 | 5, ranks: Ranks = ALONE): FacePoints {
  const { faces, corners } = mesh;
  const rules = rulesOfOrder(order);
  const own = new Int32Array(4);
  const ruleOf = (face: number): readonly Node[] =>
    rules[FACE_SHAPES[sideCorners(own, corners, faces.owner[face], corners.faceSide[face]) - 1].name] as Node[];
  let size = 0;
  for (let face = 0; face < faces.count; face++) size = Math.max(size, ruleOf(face).length);
  [size] = allReduce(ranks, "max", [size]);
  const points = { ...allocate(faces.count, size), normals: new Float64Array(3 * size * faces.count) };
  const { weights, normals } = points;
  const mapping = new Mapping(corners.points, faces.centroid, points.offsets);
  for (let face = 0; face < faces.count; face++) {
    const rule = ruleOf(face);
    const mayWarp = rule[0].shares.length === 4;
    // A triangle's reference shape is half a unit square.
    const flatJacobian = faces.area[face] * (rule[0].shares.length === 3 ? 2 : 1);
    for (let q = 0, point = size * face; q < size; q++, point++) {
      mapping.place(point, rule[q] ?? rule[0], face, own);
      const jacobian = mayWarp ? mapping.jacobian(2) : flatJacobian;
      weights[point] = (rule[q]?.weight ?? 0) * jacobian;
      for (let i = 0; i < 3; i++) {
        normals[3 * point + i] = mayWarp ? mapping.cross(i) / jacobian : faces.normal[3 * face + i];
      }
    }
  }
  matchPeriodicFaces(mesh, points);
  return points;
}

function matchPeriodicFaces({ patches }: Mesh, { size, weights, offsets, normals }: FacePoints): void {
  for (const { name, start, count, periodic } of patches) {
    const partner = patches.find((patch) => patch.name === periodic?.partner);
    if (!periodic || !partner || name < partner.name) continue;
    for (let i = 0; i < size * count; i++) {
      const [point, source] = [size * start + i, size * partner.start + i];
      weights[point] = weights[source];
      offsets.set(rotate(periodic.rotation, pointAt(offsets, source)), 3 * point);
      normals.set(times(-1, rotate(periodic.rotation, pointAt(normals, source))), 3 * point);
    }
  }
}
