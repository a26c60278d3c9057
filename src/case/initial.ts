import type { Scalar, Vector } from "../formula/scalar.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { pick } from "../mesh/parts/part.ts";
import type { Kinds } from "../scheme/boundaries/boundary.ts";
import type { Background } from "../scheme/grid/setup.ts";
import { SetupError } from "../simulation/errors.ts";
import { atKey } from "./blame.ts";
import { pathFrom } from "./files.ts";
import type { Context } from "./models/model-type.ts";

/** Formulas, or values for each cell. */
export type InitialFields = Readonly<Record<string, Scalar | Vector | Float64Array | undefined>>;

/** What to take from a stored result. */
export interface Wanted {
  readonly needed: Kinds;
  readonly optional: readonly string[];
  /** With one, rho and p come as the departures drho and dp. */
  readonly background?: Background;
  /** Turns the stored fields into those that are better to interpolate. */
  derive?(fields: Readonly<Record<string, Float64Array>>, mesh: Mesh): Record<string, Float64Array>;
}

/** Carries the last state of a stored result to a mesh. */
export type EarlierReader = (
  path: string,
  mesh: Mesh,
  wanted: Wanted,
  context: Pick<Context, "ranks" | "onNote">,
) => InitialFields;

/** The fields that `initial.from` supplies. */
export function earlierFields(
  { case: { initial }, folder, domain, readEarlier, ranks, onNote }: Context,
  wanted: Wanted,
): InitialFields {
  const { from } = initial;
  if (!from) return {};
  if (!readEarlier) throw new SetupError(["initial", "from"], "an earlier result cannot be used here");
  return atKey(["initial", "from"], () => readEarlier(pathFrom(folder, from), domain.mesh, wanted, { ranks, onNote }));
}

/** A rank's share of the values for all cells. */
function inPart({ part }: Mesh, values: Float64Array, key: string): Float64Array {
  if (!part) return values;
  const width = values.length / part.whole.cells;
  if (Number.isInteger(width)) return pick(values, part.cells, width);
  throw new SetupError(["initial", key], `it has ${values.length} values, and the mesh has ${part.whole.cells} cells`);
}

/** The fields that the case spells out, or that a program gave as arrays. */
export function givenFields({ case: { initial }, compiler }: Context, kinds: Kinds): InitialFields {
  const arrays = Object.entries(initial).flatMap(([key, value]) =>
    value instanceof Float64Array ? [[key, inPart(compiler.mesh, value, key)]] : [],
  );
  const formulas = Object.entries(initial).filter(([, value]) => !(value instanceof Float64Array));
  return {
    ...compiler.fields(Object.fromEntries(formulas), kinds, ["initial"]),
    ...Object.fromEntries(arrays),
  } as InitialFields;
}
