import type { Mesh, PeriodicLink, Point } from "../mesh.ts";
import { across, cross, dot, minus, norm, ORIGIN, plus, pointOf, times, unit } from "../vector.ts";
import { showNumber, showPoint } from "../wording.ts";

/** x -> rotation x + translation. */
export type Motion = Pick<PeriodicLink, "rotation" | "translation">;
export type Matrix = Motion["rotation"];

/** A rotation by `angle`, 0 to pi, about the line through `centre` along the unit vector `axis`. */
export interface Rotation {
  readonly axis: Point;
  readonly angle: number;
  readonly centre: Point;
}

function matrixOf(entry: (row: number, column: number) => number): Matrix {
  const row = (i: number): Point => pointOf((j) => entry(i, j));
  return [row(0), row(1), row(2)];
}

export const IDENTITY: Matrix = matrixOf((i, j) => Number(i === j));

export const shiftBy = (translation: Point): Motion => ({ rotation: IDENTITY, translation });
export const isShift = ({ rotation }: Motion): boolean =>
  rotation.every((row, i) => row.every((value, j) => value === IDENTITY[i][j]));
export const hasTurningSides = ({ patches }: Mesh): boolean =>
  patches.some(({ periodic }) => periodic && !isShift(periodic));
export const rotate = (matrix: Matrix, vector: Point): Point => pointOf((i) => dot(matrix[i], vector));
export const move = ({ rotation, translation }: Motion, point: Point): Point =>
  plus(rotate(rotation, point), translation);

export function inverse(motion: Motion): Motion {
  const rotation = matrixOf((i, j) => motion.rotation[j][i]);
  return { rotation, translation: minus(ORIGIN, rotate(rotation, motion.translation)) };
}

/** The rotation that takes one orthonormal frame to another, both given as rows. */
export function rotationBetween(from: Matrix, to: Matrix): Matrix {
  return matrixOf((i, j) => to[0][i] * from[0][j] + to[1][i] * from[1][j] + to[2][i] * from[2][j]);
}

/** Rodrigues' formula, arranged so that a turn about a coordinate axis leaves that coordinate exactly alone. */
export function motionOf({ axis, angle, centre }: Rotation): Motion {
  const columns = IDENTITY.map((basis) => {
    const along = times(dot(basis, axis), axis);
    return plus(along, plus(times(Math.cos(angle), minus(basis, along)), times(Math.sin(angle), cross(axis, basis))));
  });
  const rotation = matrixOf((i, j) => columns[j][i]);
  return { rotation, translation: minus(centre, rotate(rotation, centre)) };
}

/** The turn in a motion that is no shift. Any slide along the axis is left out. */
export function rotationOf({ rotation: r, translation }: Motion): Rotation {
  const sine = times(0.5, [r[2][1] - r[1][2], r[0][2] - r[2][0], r[1][0] - r[0][1]]);
  const cosine = (r[0][0] + r[1][1] + r[2][2] - 1) / 2;
  // The antisymmetric part vanishes at a half turn, where the rows of the symmetric part show the axis well.
  const [longestRow] = matrixOf((i, j) => (r[i][j] + r[j][i]) / 2 - cosine * IDENTITY[i][j]).toSorted(
    (a, b) => norm(b) - norm(a),
  );
  const axis = unit(cosine > 0 ? sine : times(dot(longestRow, sine) < 0 ? -1 : 1, longestRow));
  const angle = Math.atan2(norm(sine), cosine);
  const chord = across(translation, axis);
  return { axis, angle, centre: times(0.5, plus(chord, times(1 / Math.tan(angle / 2), cross(axis, chord)))) };
}

export function showMotion(motion: Motion): string {
  if (isShift(motion)) return `a translation by ${showPoint(motion.translation)}`;
  const { axis, angle, centre } = rotationOf(motion);
  return `a rotation by ${showNumber((180 * angle) / Math.PI)}° about the axis ${showPoint(axis)} through ${showPoint(centre)}`;
}
