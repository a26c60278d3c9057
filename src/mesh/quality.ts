import type { Mesh, Point } from "./mesh.ts";
import { cross, distance, dot, minus, norm, pointAt, times } from "./vector.ts";

/** A figure over the interior faces: its mean, its worst value and where that is. All is 0 if there are none. */
export interface FaceFigure {
  readonly mean: number;
  readonly max: number;
  readonly at: Point;
}

export interface Quality {
  /** The angle in degrees between a face's normal and the line through the centroids of its cells. */
  readonly nonOrthogonality: FaceFigure;
  /** How far from a face's centroid that line passes, over the distance between the two cells. */
  readonly skewness: FaceFigure;
  /** The cell with the least `length`, twice its volume over its surface, to which an explicit step is proportional. */
  readonly limitingCell: {
    readonly cell: number;
    readonly at: Point;
    readonly length: number;
    readonly medianLength: number;
  };
}

function overInteriorFaces({ faces }: Mesh, figure: (face: number) => number): FaceFigure {
  let [total, max, worst] = [0, 0, 0];
  for (let face = 0; face < faces.interiorCount; face++) {
    const value = figure(face);
    total += value;
    if (value > max) [max, worst] = [value, face];
  }
  return { mean: total / Math.max(1, faces.interiorCount), max, at: pointAt(faces.centroid, worst) };
}

function limitingCell({ cells, faces }: Mesh): Quality["limitingCell"] {
  const lengths = cells.volume.map((volume, cell) => {
    let surface = 0;
    for (let k = cells.faceStart[cell]; k < cells.faceStart[cell + 1]; k++) surface += faces.area[cells.faces[k]];
    return (2 * volume) / surface;
  });
  const sorted = lengths.toSorted();
  const cell = lengths.indexOf(sorted[0]);
  return { cell, at: pointAt(cells.centroid, cell), length: sorted[0], medianLength: sorted[cells.count >> 1] };
}

export function qualityOf(mesh: Mesh): Quality {
  const { cells, faces } = mesh;
  const stride = (face: number): Point =>
    minus(pointAt(cells.centroid, faces.neighbour[face]), pointAt(cells.centroid, faces.owner[face]));
  return {
    nonOrthogonality: overInteriorFaces(mesh, (face) => {
      const d = stride(face);
      const normal = pointAt(faces.normal, face);
      return (180 / Math.PI) * Math.atan2(norm(cross(d, normal)), dot(d, normal));
    }),
    skewness: overInteriorFaces(mesh, (face) => {
      const d = stride(face);
      const normal = pointAt(faces.normal, face);
      const toFace = minus(pointAt(faces.centroid, face), pointAt(cells.centroid, faces.owner[face]));
      return distance(toFace, times(dot(toFace, normal) / dot(d, normal), d)) / norm(d);
    }),
    limitingCell: limitingCell(mesh),
  };
}
