import { f, vec } from "../../formula/notation.ts";
import { Scalar, type Vector } from "../../formula/scalar.ts";
import { allReduce } from "../../kernel/ranks.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import type { Kinds } from "../../scheme/boundaries/boundary.ts";
import { brief, describeCell } from "../../scheme/grid/fault.ts";
import { requireEveryCell, SetupError } from "../../simulation/errors.ts";
import { valuesAt } from "../formulas.ts";
import { givenFields, type InitialFields } from "../initial.ts";
import type { Context } from "./model-type.ts";
import { earlierWater } from "./water-earlier.ts";

type Depth = Scalar | Float64Array;

export interface WaterStart {
  readonly initial: InitialFields & { readonly h: Depth; readonly u?: Vector | Float64Array };
  /** The greatest, or the width of the largest cell if all is dry. */
  readonly depth: number;
}

const inCells = ({ cells }: Mesh, field: Depth): Float64Array =>
  field instanceof Scalar ? valuesAt([field], cells.centroid)[0] : field;

function checked(mesh: Mesh, key: "h" | "surface", field: Depth): Float64Array {
  const values = requireEveryCell(mesh, key, inCells(mesh, field));
  const cell = values.findIndex((value) => !Number.isFinite(value) || (key === "h" && value < 0));
  if (cell < 0) return values;
  const found = `it is ${brief(values[cell])} at ${describeCell(mesh, cell)}`;
  const advice = values[cell] < 0 && key === "h" ? " and not negative; for a shore, give surface, or max(0, ...)" : "";
  throw new SetupError(["initial", key], `${found}, and must be finite${advice}`);
}

function depthUnder(mesh: Mesh, surface: Depth, bed: Scalar, deposit?: Float64Array): Depth {
  const levels = checked(mesh, "surface", surface);
  if (surface instanceof Scalar && !deposit) return f`max(0, ${surface} - ${bed})`;
  return inCells(mesh, bed).map((height, cell) => Math.max(0, levels[cell] - height - (deposit?.[cell] ?? 0)));
}

/** `optional` names what else to take from an earlier result. */
export function waterInitial(context: Context, kinds: Kinds, optional: readonly string[], bed: Scalar): WaterStart {
  const { mesh } = context.domain;
  const { surface, ...given } = givenFields(context, kinds);
  if (surface && given.h) throw new SetupError(["initial"], "give h or surface, not both");
  const fields = { ...earlierWater(context, optional, bed), ...given };
  const h = surface ? depthUnder(mesh, surface as Depth, bed, fields.deposit as Float64Array) : (fields.h as Depth);
  if (!h) throw new SetupError(["initial"], "give h, the depth, or surface, its height");
  const largest = (values: Float64Array): number => values.reduce((most, value) => Math.max(most, value), 0);
  const [deepest, size] = allReduce(context.ranks, "max", [checked(mesh, "h", h), mesh.cells.volume].map(largest));
  const width = size ** (1 / mesh.dimension);
  // A formula such as q/h means nothing on dry land.
  const u = h instanceof Scalar && Array.isArray(fields.u) ? vec`if(${h} > 0, ${fields.u}, 0)` : fields.u;
  return { initial: { ...fields, h, u: u as Vector | Float64Array | undefined }, depth: deepest || width };
}
