import { InputError } from "../base/errors.ts";
import { f } from "../formula/notation.ts";
import type { Primitive, Rest } from "../physics/model.ts";
import type { Boundary } from "../scheme/boundaries/boundary.ts";
import { BOUNDARY_TYPES } from "../scheme/boundaries/registry.ts";
import type { Setup } from "../simulation/setup.ts";
import { atKey } from "./blame.ts";
import type { Formula } from "./case.ts";
import type { Domain } from "./domain.ts";
import type { Compiler } from "./formulas.ts";

type Background = NonNullable<Setup["background"]>;

/** Lets a condition take its missing values from a background that the scheme knows nothing of. */
function seeing(background: Background, boundary: Boundary): Boundary {
  const rebased = ({ drho, u, dp }: Primitive, from: Rest, to: Rest): Primitive => ({
    drho: f`${drho} + (${from.rho} - ${to.rho})`,
    u,
    dp: f`${dp} + (${from.p} - ${to.p})`,
  });
  return {
    ...boundary,
    close(point) {
      const rest = { ...point.rest, rho: point.at(background.rho), p: point.at(background.p) };
      const [inside, nearest, around] = [point.inside, point.nearest, point.around].map((state) =>
        rebased(state, point.rest, rest),
      );
      const closure = boundary.close({ ...point, rest, inside, nearest, around });
      const back = (state: Primitive): Primitive => rebased(state, rest, point.rest);
      return { ...closure, outside: back(closure.outside), surface: closure.surface && back(closure.surface) };
    },
  };
}

function create(type: string, given: Boundary["formulas"], balanced: boolean, background?: Background): Boundary {
  try {
    return BOUNDARY_TYPES[type].create(given, { hasBackground: balanced });
  } catch (error) {
    if (balanced || !background || !(error instanceof InputError)) throw error;
    return seeing(background, BOUNDARY_TYPES[type].create(given, { hasBackground: true }));
  }
}

/** The condition on every patch that is not periodic. `balanced` says whether the scheme is given the background. */
export function buildBoundaries(
  { mesh, conditions }: Domain,
  compiler: Compiler,
  balanced: boolean,
  background?: Background,
): Map<string, Boundary> {
  const boundaries = new Map<string, Boundary>();
  for (const { name, start, count } of mesh.patches) {
    const entry = conditions.get(name);
    if (!entry) continue;
    const { key, condition } = entry;
    const points = mesh.faces.centroid.subarray(3 * start, 3 * (start + count));
    const fields = Object.keys(BOUNDARY_TYPES[condition.type].keys).filter((field) => field in condition);
    const given = fields.map((field) => {
      const [value, path] = [condition[field], ["boundaries", key, field]];
      const isVector = Array.isArray(value);
      return [field, isVector ? compiler.vector(value, path, points) : compiler.scalar(value as Formula, path, points)];
    });
    const build = (): Boundary => create(condition.type, Object.fromEntries(given), balanced, background);
    boundaries.set(name, atKey(["boundaries", key], build));
  }
  return boundaries;
}
