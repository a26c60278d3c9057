import type { Scalar, Vector } from "../../formula/scalar.ts";
import { type Source, tabulate } from "../../kernel/storage.ts";
import type { Face } from "../face.ts";
import type { Grid } from "../grid.ts";

/** How a face lies between its cells. */
export interface Spacing {
  /** From the left centroid to the right one. */
  readonly d: Vector;
  /** 1/(d·n), bounded on cells so skewed that d lies almost in the face. */
  readonly closeness: Scalar;
  /** From half way between the centroids to the face's. */
  readonly skew: Vector;
  /** The face's area over the smaller cell's volume. */
  readonly sweep: Scalar;
  /** 2V/ΣA of the narrower cell. */
  readonly width: Scalar;
}

export function describeSpacing({ team, layout }: Grid, { range }: Face): Spacing {
  const { cells, faces, axes, dimension } = layout.mesh;
  const { span, narrowness } = layout;
  const { owner, normal } = faces;
  const other = (face: number): number => layout.across(owner[face], face);
  const closenessOf = (face: number): number => {
    let along = 0;
    let squared = 0;
    for (let i = 3 * face; i < 3 * face + 3; i++) {
      along += span[i] * normal[i];
      squared += span[i] * span[i];
    }
    return 1 / Math.max(along, Math.sqrt(squared) / 10);
  };
  // Round-off must not keep a regular mesh's skew from folding to a constant zero.
  const skewOf = (face: number, axis: number): number => {
    const skew = layout.toFace(owner[face], face, axis) - span[3 * face + axis] / 2;
    return Math.abs(skew) * narrowness[owner[face]] < 1e-9 ? 0 : skew;
  };
  const perAxis = (source: (face: number, axis: number) => number): Source[] =>
    axes.map((axis) => (face) => source(face, axis));
  const [closeness, ...d] = tabulate(
    team.heap,
    range,
    [closenessOf, ...perAxis((face, axis) => span[3 * face + axis])],
    "single",
  );
  const columns = tabulate(
    team.heap,
    range,
    [
      ...perAxis(skewOf),
      (face) => faces.area[face] / Math.min(cells.volume[owner[face]], cells.volume[other(face)] ?? Infinity),
      (face) => 1 / Math.max(narrowness[owner[face]], narrowness[other(face)] ?? 0),
    ],
    "single",
  );
  return { d, closeness, skew: columns.slice(0, dimension), sweep: columns[dimension], width: columns[dimension + 1] };
}
