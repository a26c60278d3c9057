import { createHash } from "node:crypto";
import type { ResolvedCase } from "../case/case.ts";
import type { PreparedCase } from "../case/prepare.ts";
import { mapValues } from "../case/rules.ts";
import { structureOf } from "../formula/inspect.ts";
import { Scalar, visitor } from "../formula/scalar.ts";
import { allReduce } from "../kernel/ranks.ts";
import { type Indexed, isIndexed, perCell } from "../kernel/saved.ts";
import type { Setup } from "../simulation/simulation.ts";
import { ownership } from "./states.ts";

/** Digests, by the key of the case that each stands for. */
export type Fingerprint = Readonly<Record<string, string>>;

interface Identified {
  readonly case: ResolvedCase;
  readonly fingerprint: Fingerprint;
}

export function digest(...parts: readonly (string | ArrayBufferView)[]): string {
  return parts
    .reduce((hash, part) => hash.update(part as string | DataView).update("\0"), createHash("sha256"))
    .digest("base64url");
}

/** A sum of hashes of each item's number and bits, so that it does not matter how the mesh is split. */
function digestItems({ mesh, ranks }: Setup, { per, width, values }: Indexed): string {
  const kind = per as "cell" | "face";
  const [numbers, isOwn] = [mesh.part?.[`${kind}s`], ownership(mesh, kind)];
  const words = new Int32Array(values.buffer, values.byteOffset, 2 * values.length);
  let [low, high] = [0, 0];
  for (let item = 0; item < mesh[`${kind}s`].count; item++) {
    if (!isOwn(item)) continue;
    let hash = numbers ? numbers[item] : item;
    for (let at = 2 * width * item; at < 2 * width * (item + 1); at++) {
      hash = Math.imul(hash ^ words[at], 0x9e3779b1);
      hash ^= hash >>> 15;
      high = (high + Math.imul(hash, hash | 1)) | 0;
    }
    low = (low + hash) | 0;
  }
  return allReduce(ranks, "sum", [low, high])
    .map((sum) => sum >>> 0)
    .join();
}

/** Digests what a formula computes, so that comments, spacing, names and paths make no difference. */
function digester(setup: Setup): (value: unknown, replacements?: ReadonlyMap<Scalar, Scalar>) => string {
  const known = new WeakMap<object, string>();
  const remembered = (key: object, work: () => string): string =>
    known.get(key) ?? (known.set(key, work()).get(key) as string);
  const ofArray = (data: ArrayBufferView): string => remembered(data, () => digest(data));
  return (whole, replacements) => {
    const ofFormula = visitor<string>((node, visit) => {
      const { label, parts, data } = structureOf(replacements?.get(node) ?? node);
      return digest(label, data ? ofArray(data) : "", ...parts.map(visit));
    });
    const spell = (_: string, value: unknown): unknown => {
      if (value instanceof Scalar) return ofFormula(value);
      if (isIndexed(value)) return remembered(value, () => digestItems(setup, value));
      return ArrayBuffer.isView(value) ? ofArray(value) : value;
    };
    return digest(JSON.stringify(whole ?? null, spell));
  };
}

function identityOf({ case: { physics }, setup, identity }: PreparedCase): Readonly<Record<string, unknown>> {
  const { volume, centroid, count } = setup.mesh.cells;
  const initial = mapValues((identity.initial ?? {}) as Record<string, unknown>, (field) =>
    field instanceof Float64Array ? perCell(field, field.length / count) : field,
  );
  const mesh = [perCell(volume), perCell(centroid, 3)];
  return { mesh, "physics.model": physics.model, ...identity, initial };
}

/** What must be the same for a run to go on from a checkpoint. */
export function fingerprintOf(prepared: PreparedCase): Fingerprint {
  const digestOf = digester(prepared.setup);
  return mapValues(identityOf(prepared), (value) => digestOf(value));
}

/** Makes a function that gives the digest of one key, with some parts of its formulas replaced. */
export function keyDigester(
  prepared: PreparedCase,
  key: string,
): (replacements: ReadonlyMap<Scalar, Scalar>) => string {
  const [digestOf, value] = [digester(prepared.setup), identityOf(prepared)[key]];
  return (replacements) => digestOf(value, replacements);
}

/** Sections that a restart may change, or that count only through the formulas that use them. */
const FREE_SECTIONS = ["mesh", "define", "tables", "scheme", "time", "output", "exact", "physics"];
/** These also follow from the names and the heights in a mesh file. */
const USE_MESH = ["boundaries", "physics.bed"];

/** All that a key depends on, apart from what has a digest of its own. */
interface Dependencies {
  readonly spelling: string;
  readonly tables: readonly string[];
  /** Other data files. Like a program's objects, they can change under the same spelling. */
  readonly files: readonly string[];
  readonly hasObjects: boolean;
}

function dependenciesOf(given: ResolvedCase, key: string, keys: readonly string[]): Dependencies {
  const { physics, define, mesh } = given;
  const at = (path: string): unknown => path.split(".").reduce((node: unknown, name) => Object(node)[name], given);
  const paths = [...Object.keys(given), ...Object.keys(physics).map((name) => `physics.${name}`)];
  const others = paths.filter((path) => !FREE_SECTIONS.includes(path) && !keys.includes(path)).sort();
  const parts = [at(key), others.map((path) => [path, at(path)]), USE_MESH.includes(key) && mesh];
  const [words, tables] = [new Set<string>(), new Set<string>()];
  const scan = (value: unknown): void => {
    for (const word of JSON.stringify(value).match(/[\p{L}\p{N}_]+/gu) ?? []) words.add(word);
  };
  scan(parts);
  for (const word of words) {
    const used = Object.keys(given.tables).filter((table) => word.startsWith(`${table}_`) && !tables.has(table));
    // A table's contents have digests of their own, so its path does not count.
    const settings = used.map((table) => {
      const { file: _, hydrostatic = {}, ...others } = given.tables[table];
      return [others, Object.entries(hydrostatic)];
    });
    for (const table of used) tables.add(table);
    for (const part of [...settings, ...(Object.hasOwn(define, word) ? [define[word]] : [])]) {
      parts.push(part);
      scan(part);
    }
  }
  const spelling = JSON.stringify(parts);
  const files = [...spelling.matchAll(/"(?:file|from)":("(?:[^"\\]|\\.)*")/g)].map(([, name]) => JSON.parse(name));
  const isProgram = typeof physics.model !== "string" && key === "physics.model";
  return { spelling, tables: [...tables], files, hasObjects: isProgram || spelling.includes('"object"') };
}

/**
 * The first key that differs between two runs. A release may rearrange a built-in formula, and a table may grow, so
 * digests that differ do not count where the two cases say the same and their tables are compatible.
 */
export function findChange(
  saved: Identified,
  present: Identified,
  isCompatible: (table: string, key: string) => boolean,
): ({ key: string } & Pick<Dependencies, "tables" | "files">) | undefined {
  const keys = Object.keys(present.fingerprint);
  for (const key of keys.filter((each) => saved.fingerprint[each] !== present.fingerprint[each])) {
    if (/^(mesh|scheme)\b/.test(key)) return { key, tables: [], files: [] };
    const { spelling, tables, files, hasObjects } = dependenciesOf(present.case, key, keys);
    const isSpeltAlike = spelling === dependenciesOf(saved.case, key, keys).spelling;
    if (!isSpeltAlike) return { key, tables, files: [] };
    if (hasObjects || files.length > 0 || !tables.every((table) => isCompatible(table, key)))
      return { key, tables, files };
  }
  return undefined;
}
