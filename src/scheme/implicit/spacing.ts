import type { Scalar, Vector } from "../../formula/scalar.ts";
import { type Source, tabulate } from "../../kernel/tabulate.ts";
import { components, type Face } from "../face.ts";
import type { Grid } from "../grid.ts";
import type { Layout } from "../layout.ts";

/** How a face lies between its cells. */
export interface Spacing {
  /** From the left centroid to the right one. */
  readonly d: Vector;
  /** 1/(d·n) */
  readonly closeness: Scalar;
  /**
   * What stands for 1/(d·n) in the matrix. It must not fall short of how hard a pressure jump pushes the two cells,
   * A/V, or the pressure oscillates; on regular tetrahedra that is 3/2 as much.
   */
  readonly response: Scalar;
  /** The left cell's share of both volumes. */
  readonly share: Scalar;
  /** From that share of the way between the centroids to the face's. */
  readonly skew: Vector;
  /** The face's area over the smaller cell's volume. */
  readonly sweep: Scalar;
  /** 2V/ΣA of the narrower cell. */
  readonly width: Scalar;
}

export function describeSpacing({ team, layout }: Grid, { range }: Face): Spacing {
  const { cells, faces, axes } = layout.mesh;
  const { span, narrowness } = layout;
  const { owner, area } = faces;
  const other = (face: number): number => {
    const cell = layout.across(owner[face], face);
    return cell < 0 ? owner[face] : cell;
  };
  const left: Source = (face) => cells.volume[owner[face]];
  const right: Source = (face) => cells.volume[other(face)];
  // Round-off must not keep a regular mesh's share and skew from folding to constants.
  const shareOf: Source = (face) =>
    Math.abs(left(face) / right(face) - 1) < 1e-9 ? 0.5 : left(face) / (left(face) + right(face));
  const skews = axes.map(
    (axis): Source =>
      (face) => {
        const skew = layout.toFace(owner[face], face, axis) - span[3 * face + axis] * shareOf(face);
        return Math.abs(skew) * narrowness[owner[face]] < 1e-9 ? 0 : skew;
      },
  );
  // A periodic face is worked out once from each side, and the two must agree to round-off.
  const precision = range.start < faces.interiorCount ? "single" : "double";
  const table = (...sources: Source[]): Scalar[] => tabulate(team.heap, range, sources, precision);
  const [share] = table(shareOf);
  const [closeness, response, ...d] = table(
    (face) => 1 / normalDistance(layout, face),
    (face) => Math.max(1.5 / normalDistance(layout, face), (2 * area[face]) / (left(face) + right(face))),
    ...components(span, axes),
  );
  const [sweep, width, ...skew] = table(
    (face) => area[face] / Math.min(left(face), right(face)),
    (face) => 1 / Math.max(narrowness[owner[face]], narrowness[other(face)]),
    ...skews,
  );
  return { d, closeness, response, share, skew, sweep, width };
}

/** The largest |d|/(d·n): 1 on an orthogonal mesh, about 3 on ordinary tetrahedra, 50 on triangles stretched 100:1. */
export function worstSlant(layout: Layout): number {
  let worst = 1;
  for (let face = 0; face < layout.mesh.faces.count; face++) {
    worst = Math.max(worst, distance(layout, face) / normalDistance(layout, face));
  }
  return worst;
}

function distance({ span }: Layout, face: number): number {
  return Math.sqrt(span[3 * face] ** 2 + span[3 * face + 1] ** 2 + span[3 * face + 2] ** 2);
}

/** Kept positive even where a warped cell's centroid lies beyond its face. */
function normalDistance(layout: Layout, face: number): number {
  const [{ span }, { normal }, i] = [layout, layout.mesh.faces, 3 * face];
  const along = span[i] * normal[i] + span[i + 1] * normal[i + 1] + span[i + 2] * normal[i + 2];
  return Math.max(Math.abs(along), distance(layout, face) / 1e4);
}
