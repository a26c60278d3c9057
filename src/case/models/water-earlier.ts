// Water from an earlier result keeps its surface, so that a lake stays level on another mesh.
import type { Scalar } from "../../formula/scalar.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { valuesAt } from "../formulas.ts";
import { earlierFields, type InitialFields } from "../initial.ts";
import type { Context } from "./model-type.ts";

type Columns = Record<string, Float64Array>;

/** Thinner water, as a fraction of the deepest, is a film that keeps its depth instead. */
const FILM = 1e-4;
/** The surface is continued under this many layers of dry cells, as far as interpolation reaches. */
const DRY_LAYERS = 4;

/** `level` is the surface, continued under the dry land, and `hasLevel` is 1 where there is one. */
function levelled({ h, bed, ...others }: Columns, { faces }: Mesh): Columns {
  const thinnest = FILM * h.reduce((most, depth) => Math.max(most, depth), 0);
  const hasLevel = h.map((depth) => Number(depth > thinnest));
  const film = h.map((depth, cell) => depth * (1 - hasLevel[cell]));
  const level = bed.map((height, cell) => height + h[cell] - film[cell]);
  for (let layer = 0; layer < DRY_LAYERS; layer++) {
    const known = hasLevel.slice();
    for (let face = 0; face < faces.interiorCount; face++) {
      const [a, b] = [faces.owner[face], faces.neighbour[face]];
      const [from, to] = known[a] ? [a, b] : [b, a];
      if (known[from] && !known[to] && level[from] <= level[to]) [level[to], hasLevel[to]] = [level[from], 1];
    }
  }
  return { ...others, level, hasLevel, film };
}

/** `optional` names what else to take, such as the deposits. */
export function earlierWater(context: Context, optional: readonly string[], bed: Scalar): InitialFields {
  const wanted = { needed: { h: "number", u: "vector", bed: "number" }, optional, derive: levelled } as const;
  const { level, hasLevel, film, ...fields } = earlierFields(context, wanted) as Columns;
  if (!level) return {};
  const h = valuesAt([bed], context.domain.mesh.cells.centroid)[0].map((height, cell) => {
    const depth = hasLevel[cell] > 0.5 ? level[cell] - height - (fields.deposit?.[cell] ?? 0) : 0;
    return Math.max(0, film[cell]) + Math.max(0, depth);
  });
  return { ...fields, h };
}
