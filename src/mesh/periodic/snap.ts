import { InputError } from "../../base/errors.ts";
import { boundaryCorners } from "../addressing.ts";
import type { Mesh, Patch, Point } from "../mesh.ts";
import { across, boundsOf, distance, dot, minus, norm, pointAt, pointOf, reachOf, times } from "../vector.ts";
import { showNumber, showPoint } from "../wording.ts";
import { inverse, isShift, type Motion, move, rotationOf, shiftBy } from "./motion.ts";

/** Two patches whose faces are paired in order, and the motion that takes the first onto the second. */
export interface Pairing {
  readonly from: Patch;
  readonly to: Patch;
  readonly motion: Motion;
  readonly mismatch: number;
}

/** Says that a corner must be where `motion` takes the corner that has this constraint. */
interface Constraint {
  readonly corner: number;
  readonly motion: Motion;
}

function cornerConstraints(mesh: Mesh, pairings: readonly Pairing[]): Map<number, Constraint[]> {
  const { points } = mesh.corners;
  const ties = new Map<number, Constraint[]>();
  const tie = (source: number, corner: number, motion: Motion): void => {
    const known = ties.get(source) ?? [];
    if (!known.some((old) => old.corner === corner && old.motion === motion))
      ties.set(source, [...known, { corner, motion }]);
  };
  for (const { from, to, motion } of pairings) {
    const back = inverse(motion);
    for (let i = 0; i < from.count; i++) {
      for (const corner of boundaryCorners(mesh, from.start + i)) {
        const moved = move(motion, pointAt(points, corner));
        const gap = (other: number): number => distance(moved, pointAt(points, other));
        const twin = boundaryCorners(mesh, to.start + i).reduce((a, b) => (gap(b) < gap(a) ? b : a));
        tie(corner, twin, motion);
        tie(twin, corner, back);
      }
    }
  }
  return ties;
}

/** Rounds to a grid so fine that it hardly moves a point, yet on which every sum within the mesh is exact. */
function gridOf(points: Float64Array): (point: Point) => Point {
  const { min, max } = boundsOf(points);
  const spacing = pointOf((i) => 2 ** (Math.ceil(Math.log2(Math.max(-min[i], max[i]) * 1.001 || 1)) - 53));
  return (point) => pointOf((i) => Math.round(point[i] / spacing[i]) * spacing[i]);
}

/** Corners shared with a rotated pair fit both only if the translation is exactly along the axis. */
function alongAxis(translation: Point, pairings: readonly Pairing[]): Point {
  const axes = pairings.filter(({ motion }) => !isShift(motion)).map(({ motion }) => rotationOf(motion).axis);
  const axis = axes.find((candidate) => norm(across(translation, candidate)) < 1e-3 * norm(translation));
  return axis ? times(dot(translation, axis), axis) : translation;
}

/**
 * Moves the corners of periodic patches so that they match: exactly under translation, to round-off under rotation.
 * Of each family of corners that are images of one another, one stays and places the rest. The motions are adjusted
 * to agree with one another.
 */
export function snapCorners(mesh: Mesh, rough: readonly Pairing[]): { points: Float64Array; pairings: Pairing[] } {
  const points = mesh.corners.points.slice();
  const toGrid = gridOf(points);
  const pairings = rough.map((pairing) => {
    const { motion } = pairing;
    return isShift(motion) ? { ...pairing, motion: shiftBy(toGrid(alongAxis(motion.translation, rough))) } : pairing;
  });
  const roundOff = 1e-13 * reachOf(boundsOf(points));
  const ties = cornerConstraints(mesh, pairings);
  const placed = new Set<number>();
  const place = (corner: number, position: Point): void => {
    placed.add(corner);
    points.set(position, 3 * corner);
    for (const tie of ties.get(corner) ?? []) {
      const image = move(tie.motion, position);
      if (!placed.has(tie.corner)) place(tie.corner, image);
      const gap = distance(image, pointAt(points, tie.corner));
      if (gap > roundOff) {
        throw new InputError(
          `the periodic pairs that meet at ${showPoint(image)} disagree by ${showNumber(gap, 3)} on where that corner is`,
        );
      }
    }
  };
  for (const [corner, own] of ties) {
    if (placed.has(corner)) continue;
    let position = pointAt(points, corner);
    const ontoItself = own.find((tie) => tie.corner === corner && !isShift(tie.motion));
    if (ontoItself) {
      const { axis, centre } = rotationOf(ontoItself.motion);
      position = minus(position, across(minus(position, centre), axis));
    }
    const onGrid = toGrid(position);
    place(
      corner,
      pointOf((i) => (mesh.axes.some((axis) => axis === i) ? onGrid[i] : position[i])),
    );
  }
  return { points, pairings };
}
