import { InputError } from "../../base/errors.ts";
import { boundaryCorners } from "../addressing.ts";
import { CornerTable } from "../corner-table.ts";
import type { Mesh, Patch, Point } from "../mesh.ts";
import { measurePatch } from "../patches.ts";
import { BoxIndex } from "../search/box-index.ts";
import { across, cross, distance, dot, minus, norm, plus, pointAt, pointOf, times, unit } from "../vector.ts";
import { showNumber, showPoint } from "../wording.ts";
import {
  IDENTITY,
  inverse,
  isShift,
  type Matrix,
  type Motion,
  motionOf,
  move,
  rotate,
  rotationBetween,
  rotationOf,
  shiftBy,
  showMotion,
} from "./motion.ts";

/** Corners match if they are within this fraction of the shortest edge that ends in them. */
const TOLERANCE = 0.01;

export interface Match {
  /** Takes the first patch onto the second. */
  readonly motion: Motion;
  /** Face i of the first patch lands on face `order[i]` of the second. */
  readonly order: Int32Array;
  readonly mismatch: number;
}

/** A patch as a shape in space. */
class PatchShape {
  readonly mesh: Mesh;
  readonly patch: Patch;
  /** Its corners, each once, with their positions and how far off each may be. */
  readonly corners: number[];
  readonly positions: Point[];
  readonly tolerances: number[];
  readonly centre: Point;
  /** The mean of the outward normals, by area. */
  readonly normal: Point;
  private readonly index: BoxIndex;

  constructor(mesh: Mesh, patch: Patch) {
    const at = (corner: number): Point => pointAt(mesh.corners.points, corner);
    const shortest = new Map<number, number>();
    for (let face = patch.start; face < patch.start + patch.count; face++) {
      boundaryCorners(mesh, face).forEach((corner, k, all) => {
        const next = all[(k + 1) % all.length];
        const edge = all.length > 1 ? distance(at(corner), at(next)) : mesh.cells.volume[mesh.faces.owner[face]];
        for (const end of [corner, next]) shortest.set(end, Math.min(edge, shortest.get(end) ?? Infinity));
      });
    }
    this.mesh = mesh;
    this.patch = patch;
    this.corners = [...shortest.keys()];
    this.positions = this.corners.map(at);
    this.tolerances = Array.from(shortest.values(), (edge) => TOLERANCE * edge);
    ({ centroid: this.centre, normal: this.normal } = measurePatch(mesh, patch));
    this.index = new BoxIndex(
      this.corners.length,
      (i) => ({ min: this.positions[i], max: this.positions[i] }),
      mesh.axes,
    );
  }

  /** The index of the corner nearest to a point. */
  nearest(point: Point): number {
    return this.index.nearest(point, (i) => distance(point, this.positions[i])).item;
  }
}

function frameOf(normal: Point, towards: Point): Matrix {
  const first = unit(normal);
  const second = unit(across(towards, first));
  return [first, second, cross(first, second)];
}

/** Rotations that take the centre of one patch to that of the other and turn its normal inward, smallest first. */
function candidateRotations(from: PatchShape, to: PatchShape): Motion[] {
  const { dimension, axes } = from.mesh;
  if (dimension === 1) return [];
  const inward = times(-1, to.normal);
  // A second direction fixes the rotation: in 2D the one out of the plane, in 3D the way to the outermost corner.
  let spoke = cross(IDENTITY[axes[0]], IDENTITY[axes[1]]);
  let images = [spoke];
  const tolerance = to.tolerances.reduce((a, b) => Math.max(a, b));
  if (dimension === 3) {
    const spokesOf = (sheet: PatchShape): Point[] =>
      sheet.positions.map((p) => across(minus(p, sheet.centre), unit(sheet.normal)));
    spoke = spokesOf(from).reduce((a, b) => (norm(b) > norm(a) ? b : a));
    images = spokesOf(to).filter((image) => Math.abs(norm(image) - norm(spoke)) <= 2 * tolerance);
  }
  return (
    images
      .map((image) => {
        const rotation = rotationBetween(frameOf(from.normal, spoke), frameOf(inward, image));
        return rotationOf({ rotation, translation: minus(to.centre, rotate(rotation, from.centre)) });
      })
      .sort((a, b) => a.angle - b.angle)
      .map(motionOf)
      // A screw is refused: it would join the two ends of a straight duct with a twist.
      .filter((motion) => distance(move(motion, from.centre), to.centre) <= 2 * tolerance)
  );
}

/** For each corner of `from`, the corner of `to` on which it lands; or undefined if one lands on none. */
function matchCorners(from: PatchShape, to: PatchShape, motion: Motion): number[] | undefined {
  const images: number[] = [];
  for (const position of from.positions) {
    const moved = move(motion, position);
    const image = to.nearest(moved);
    if (!(distance(moved, to.positions[image]) <= to.tolerances[image])) return undefined;
    images.push(image);
  }
  return images;
}

/** Removes noise from a motion, so that one which is along or about a coordinate axis is exactly so. */
function tidy(motion: Motion, from: PatchShape, to: PatchShape, images: readonly number[]): Motion {
  const noise = to.tolerances.reduce((a, b) => Math.min(a, b));
  const denoised = (vector: Point, lever: number): Point =>
    pointOf((i) => (Math.abs(vector[i]) * lever > noise ? vector[i] : 0));
  if (isShift(motion)) {
    const median = (axis: number): number => {
      return Float64Array.from(images, (image, i) => to.positions[image][axis] - from.positions[i][axis]).sort()[
        images.length >> 1
      ];
    };
    return shiftBy(denoised(pointOf(median), 1));
  }
  const { axis, angle, centre } = rotationOf(motion);
  // Tilt the axis about its point nearest to the patch, where that moves the corners least.
  const pivot = minus(from.centre, across(minus(from.centre, centre), axis));
  const lever = from.positions.reduce((most, position) => Math.max(most, distance(position, pivot)), 0);
  return motionOf({ axis: unit(denoised(axis, lever)), angle, centre: pivot });
}

/** Pairs the faces once the corners are paired. Returns what is wrong if they do not pair. */
function matchFaces(from: PatchShape, to: PatchShape, motion: Motion, images: readonly number[]): Int32Array | string {
  const { mesh } = from;
  const { normal, centroid } = mesh.faces;
  const imageOf = new Int32Array(mesh.corners.points.length / 3);
  from.corners.forEach((corner, i) => {
    imageOf[corner] = to.corners[images[i]];
  });
  const table = new CornerTable(to.patch.count, 4);
  for (let i = 0; i < to.patch.count; i++) table.add(i, boundaryCorners(mesh, to.patch.start + i));
  const order = new Int32Array(from.patch.count);
  const taken = new Uint8Array(to.patch.count);
  for (let i = 0; i < order.length; i++) {
    const face = from.patch.start + i;
    const twin = table.get(boundaryCorners(mesh, face).map((corner) => imageOf[corner]));
    const place = (): string => `the corners match, but the face at ${showPoint(pointAt(centroid, face))}`;
    if (twin < 0 || taken[twin]++) return `${place()} has no twin`;
    if (dot(rotate(motion.rotation, pointAt(normal, face)), pointAt(normal, to.patch.start + twin)) > 0) {
      return `${place()} has the domain on the same side as its twin`;
    }
    order[i] = twin;
  }
  return order;
}

/** The corner of either patch that a motion leaves farthest from any corner of the other. */
function worstCorner(from: PatchShape, to: PatchShape, motion: Motion): { gap: number; place: Point } {
  const gaps = (sheet: PatchShape, other: PatchShape, onto: Motion): { gap: number; place: Point }[] =>
    sheet.positions.map((place) => {
      const moved = move(onto, place);
      return { gap: distance(moved, other.positions[other.nearest(moved)]), place };
    });
  return [...gaps(from, to, motion), ...gaps(to, from, inverse(motion))].reduce((a, b) => (b.gap > a.gap ? b : a));
}

/** Finds the translation, or failing that the rotation, which takes one patch onto another, face for face. */
export function matchPatches(mesh: Mesh, first: Patch, second: Patch): Match {
  const [from, to] = [new PatchShape(mesh, first), new PatchShape(mesh, second)];
  const shift = shiftBy(minus(to.centre, from.centre));
  const turns = candidateRotations(from, to);
  let faceProblem: string | undefined;
  for (const rough of first.count === second.count ? [shift, ...turns] : []) {
    const images = matchCorners(from, to, rough);
    if (!images) continue;
    const motion = tidy(rough, from, to, images);
    const order = matchFaces(from, to, motion, images);
    if (typeof order === "string") {
      faceProblem ??= `Under ${showMotion(motion)} ${order}`;
      continue;
    }
    const gaps = images.map((image, i) => distance(move(motion, from.positions[i]), to.positions[image]));
    return { motion, order, mismatch: gaps.reduce((a, b) => Math.max(a, b)) };
  }

  const areParallel = norm(plus(from.normal, to.normal)) < 1e-3;
  const likeliest = areParallel ? shift : (turns[0] ?? shift);
  const { gap, place } = worstCorner(from, to, likeliest);
  const counts = first.count === second.count ? "" : `They have ${first.count} and ${second.count} faces. `;
  const problem =
    faceProblem ??
    `Under ${showMotion(likeliest)} the worst mismatch is ${showNumber(gap, 3)}, at the corner ${showPoint(place)}`;
  throw new InputError(
    `the periodic boundaries "${first.name}" and "${second.name}" do not match. ${counts}${problem}. ` +
      "Both need the same mesh: in Gmsh, use Periodic Curve or Periodic Surface",
  );
}
