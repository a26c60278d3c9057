// Which field of one result is which of another.
import { InputError } from "../base/errors.ts";
import { unknownName } from "../base/suggest.ts";
import type { Axis } from "../mesh/mesh.ts";
import { type CellField, componentOf, type Frame } from "../results/result.ts";

/**
 * A field's name, "name[1]" for one component of it, "name/other" for a quotient, or a list of such for a vector's
 * components along the mesh's axes.
 */
export type FieldSource = string | readonly string[];

/** What other codes call our fields, in lower case and without separators. */
const ALIASES: ReadonlyMap<string, RegExp> = new Map([
  ["rho", /^(rho|ρ|dens|density|massdensity)$/],
  ["u", /^(u|v|vel|velocity|([123]d)?velocityfield|velocities)$/],
  ["p", /^(p|prs|pres|press|pressure|staticpressure)$/],
  ["h", /^(h|depth|waterdepth)$/],
]);
const VELOCITY = "u|v|vel|velocity";
const MOMENTUM = "m|mom|momentum|momentumdensity|rhou|rhov|ρu|hu|discharge";

/** The ways to name a vector's component along an axis. */
const componentAliases = (stem: string, factor: string): ((axis: Axis) => RegExp)[] => [
  (axis) => new RegExp(`^((${stem})${"xyz"[axis]}|${"xyz"[axis]}(${stem}))$`),
  (axis) => new RegExp(`^(${stem})${axis}$`),
  (axis) => new RegExp(`^(${stem})x?${axis + 1}$`),
  (axis) => new RegExp(`^${factor}${"uvw"[axis]}$`),
];

const plain = (name: string): string => name.toLowerCase().replace(/[\s_:.*-]/g, "");

/** `whole` matches the vector's name, `stem` starts those of its components, and `factor` may come before u, v and w. */
function findVector(
  frame: Frame,
  axes: readonly Axis[],
  whole: RegExp,
  stem: string,
  factor = "",
): FieldSource | undefined {
  const find = (pattern: RegExp, components: number): string | undefined => {
    return [...frame].find(([name, field]) => field.components === components && pattern.test(plain(name)))?.[0];
  };
  const vector = find(whole, 3);
  if (vector) return vector;
  // Counting from 0 and from 1 share names, so the set that has the first component decides.
  const sets = componentAliases(stem, factor).filter((alias, i) => i === 0 || find(alias(0), 1));
  for (const alias of sets) {
    const all = ([0, 1, 2] as const).map((axis) => find(alias(axis), 1));
    if (all.every((name) => name !== undefined)) return all;
    const own = axes.map((axis) => all[axis]);
    if (own.every((name) => name !== undefined)) return own;
  }
  // In a profile, m is a mass.
  const speed = axes.length === 1 ? find(new RegExp(`^(?!mr?$)(${stem})r?$`), 1) : undefined;
  return speed ? [speed] : undefined;
}

/** Where there is no velocity, it is the momentum over the density or the depth. */
function findVelocity(frame: Frame, axes: readonly Axis[], density?: string): FieldSource | undefined {
  if (frame.get("u")?.components === 3) return "u";
  const velocity = findVector(frame, axes, ALIASES.get("u") as RegExp, VELOCITY);
  if (velocity || !density) return velocity;
  const momentum = findVector(frame, axes, new RegExp(`^(${MOMENTUM})$`), MOMENTUM, "(rho|ρ|h)");
  return typeof momentum === "string" ? `${momentum}/${density}` : momentum?.map((name) => `${name}/${density}`);
}

/** A frame's fields under our names where they are recognised, and under their own where not. */
export function recogniseFields(frame: Frame, axes: readonly Axis[]): Map<string, FieldSource> {
  const sources = new Map<string, FieldSource>();
  const findScalar = (ours: string): string | undefined =>
    frame.has(ours) ? ours : [...frame.keys()].find((name) => ALIASES.get(ours)?.test(plain(name)));
  for (const ours of ALIASES.keys()) {
    const source = ours === "u" ? findVelocity(frame, axes, findScalar("rho") ?? findScalar("h")) : findScalar(ours);
    if (source) sources.set(ours, source);
  }
  const taken = new Set([...sources].flat(2));
  for (const name of frame.keys()) if (!taken.has(name)) sources.set(name, name);
  return sources;
}

/** The stored fields that a source is made from. */
export const fieldsUsedBy = (frame: Frame, source: FieldSource): string[] =>
  [source]
    .flat()
    .flatMap((name) => (frame.has(name) ? name : name.split("/").map((part) => part.replace(/\[[012]\]$/, ""))));

function lookUp(frame: Frame, name: string): CellField {
  const field = frame.get(name);
  if (field) return field;
  const [, top, bottom] = /^(.+)\/(.+)$/.exec(name) ?? [];
  const divisor = frame.get(bottom);
  if (divisor?.components === 1) {
    const { components, values } = lookUp(frame, top);
    // Dry land has no discharge, and no velocity.
    return {
      components,
      values: values.map((value, i) => (value === 0 ? 0 : value / divisor.values[Math.floor(i / components)])),
    };
  }
  const [, stem, index] = /^(.*)\[([012])\]$/.exec(name) ?? [];
  const vector = frame.get(stem);
  if (vector?.components === 3) return componentOf(vector, Number(index));
  throw new InputError(unknownName("field", name, [...frame.keys()]));
}

export function extractField(frame: Frame, source: FieldSource, axes: readonly Axis[]): CellField {
  if (typeof source === "string") return lookUp(frame, source);
  const parts = source.map((name) => lookUp(frame, name));
  if ((parts.length !== 3 && parts.length !== axes.length) || parts.some(({ components }) => components !== 1)) {
    throw new InputError(
      `${source.join(", ")} do not make a vector, which takes a scalar for each axis of the mesh, or three`,
    );
  }
  const values = new Float64Array(3 * parts[0].values.length);
  parts.forEach((part, k) => {
    const axis = parts.length === 3 ? k : axes[k];
    for (let cell = 0; cell < part.values.length; cell++) values[3 * cell + axis] = part.values[cell];
  });
  return { components: 3, values };
}
