import { InputError } from "../base/errors.ts";
import { f } from "../formula/notation.ts";
import { perFace } from "../kernel/saved.ts";
import { wholePatches } from "../mesh/parts/part.ts";
import type { BackgroundState, Primitive } from "../physics/model.ts";
import type { Boundary, BoundaryType, Condition } from "../scheme/boundaries/boundary.ts";
import type { Background } from "../scheme/grid/setup.ts";
import { atKey } from "./blame.ts";
import type { Domain } from "./domain.ts";
import type { Context, Vocabulary } from "./models/model-type.ts";

/** Lets a condition take its missing values from a background that the scheme knows nothing of. */
function seeing(reference: Background, boundary: Condition): Condition {
  const rebased = ({ drho, u, dp }: Primitive, from: BackgroundState, to: BackgroundState): Primitive => ({
    drho: f`${drho} + (${from.rho} - ${to.rho})`,
    u,
    dp: f`${dp} + (${from.p} - ${to.p})`,
  });
  return {
    ...boundary,
    close(point) {
      const background = { ...point.background, rho: point.at(reference.rho), p: point.at(reference.p) };
      const [inside, nearest, around] = [point.inside, point.nearest, point.around].map((state) =>
        rebased(state, point.background, background),
      );
      const relation = boundary.close({ ...point, background, inside, nearest, around });
      const back = (state: Primitive): Primitive => rebased(state, background, point.background);
      return { ...relation, outside: back(relation.outside), surface: relation.surface && back(relation.surface) };
    },
  };
}

/** The case's background, and whether the scheme is given it. */
interface Surround {
  readonly balanced: boolean;
  readonly background?: Background;
  /** Checks a condition's values at its faces, and adds those that follow from them. */
  complete?(type: BoundaryType, formulas: Boundary["formulas"], points: Float64Array): Boundary["formulas"];
}

function create(type: BoundaryType, formulas: Boundary["formulas"], { balanced, background }: Surround): Condition {
  const given = Object.fromEntries(Object.keys(type.keys).map((key) => [key, formulas[key]]));
  try {
    return type.create(given, { hasBackground: balanced });
  } catch (error) {
    if (balanced || !background || !(error instanceof InputError)) throw error;
    return seeing(background, type.create(given, { hasBackground: true }));
  }
}

/** The condition on every patch that is not periodic. `kinds` has each type's keys, with any that features add. */
export function buildBoundaries(
  { domain: { mesh, conditions }, compiler }: Context,
  types: Readonly<Record<string, BoundaryType>>,
  kinds: Vocabulary["boundaries"],
  surround: Surround = { balanced: false },
): Map<string, Boundary> {
  const boundaries = new Map<string, Boundary>();
  // Patches with equal conditions share one object, and so one loop; but a flow is spread over one entry alone.
  const made = new Map<string, Boundary>();
  for (const { name, start, count } of mesh.patches) {
    const entry = conditions.get(name);
    if (!entry) continue;
    const [{ type, where, ...given }, path] = [entry.condition, ["boundaries", entry.key]];
    const points = mesh.faces.centroid.subarray(3 * start, 3 * (start + count));
    const stated = compiler.fields(given, kinds[type], path, points);
    const formulas = atKey(path, () => surround.complete?.(types[type], stated, points) ?? stated);
    const spelling = JSON.stringify([type, given]);
    const known = made.get(spelling);
    const boundary = (known?.isSpread ? made.get(entry.key) : known) ?? {
      ...atKey(path, () => create(types[type], formulas, surround)),
      type,
      isClosed: types[type].role !== "open",
      formulas,
      kinds: kinds[type],
    };
    made.set(spelling, boundary).set(entry.key, boundary);
    boundaries.set(name, boundary);
  }
  return boundaries;
}

/** What must not change about the boundaries before a restart. */
export function identifyBoundaries({ mesh }: Domain, boundaries: ReadonlyMap<string, Boundary>): unknown {
  const conditions = wholePatches(mesh).map(({ name, count, periodic }) => {
    const boundary = boundaries.get(name);
    return [count, periodic?.partner, boundary?.type, boundary?.formulas];
  });
  return [conditions, perFace(mesh.faces.centroid, 3)];
}
