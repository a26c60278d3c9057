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

function digest(...parts: readonly (string | NodeJS.ArrayBufferView)[]): string {
  return parts.reduce((hash, part) => hash.update(part).update("\0"), createHash("sha256")).digest("base64url");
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
function digester(setup: Setup): (value: unknown) => string {
  const arrays = new Map<NodeJS.ArrayBufferView, string>();
  const ofArray = (data: NodeJS.ArrayBufferView): string =>
    arrays.get(data) ?? (arrays.set(data, digest(data)).get(data) as string);
  const ofFormula = visitor<string>((node, visit) => {
    const { label, parts, data } = structureOf(node);
    return digest(label, data ? ofArray(data) : "", ...parts.map(visit));
  });
  const spell = (_: string, value: unknown): unknown => {
    if (value instanceof Scalar) return ofFormula(value);
    if (isIndexed(value)) return digestItems(setup, value);
    return ArrayBuffer.isView(value) ? ofArray(value as NodeJS.ArrayBufferView) : value;
  };
  return (value) => digest(JSON.stringify(value ?? null, spell));
}

/** What must be the same for a run to go on from a checkpoint. */
export function fingerprintOf({ case: { physics }, setup, identity }: PreparedCase): Fingerprint {
  const { volume, centroid, count } = setup.mesh.cells;
  const initial = mapValues((identity.initial ?? {}) as Record<string, unknown>, (field) =>
    field instanceof Float64Array ? perCell(field, field.length / count) : field,
  );
  const mesh = [perCell(volume), perCell(centroid, 3)];
  return mapValues({ mesh, "physics.model": physics.model, ...identity, initial }, digester(setup));
}

/** Sections that a restart may change, or that count only through the formulas that use them. */
const FREE_SECTIONS = ["mesh", "define", "tables", "scheme", "time", "output", "exact", "physics"];
/** These also follow from the names and the heights in a mesh file. */
const USE_MESH = ["boundaries", "physics.bed"];

/**
 * The text of all that a key depends on, apart from what has a digest of its own. Undefined if that includes a data
 * file or a program's object, which can change under the same text.
 */
function spellingOf(given: ResolvedCase, key: string, keys: readonly string[]): string | undefined {
  const { physics, define, tables, mesh } = given;
  if (typeof physics.model !== "string" && key === "physics.model") return undefined;
  const at = (path: string): unknown => path.split(".").reduce((node: unknown, name) => Object(node)[name], given);
  const paths = [...Object.keys(given), ...Object.keys(physics).map((name) => `physics.${name}`)];
  const others = paths.filter((path) => !FREE_SECTIONS.includes(path) && !keys.includes(path)).sort();
  const parts = [at(key), others.map((path) => [path, at(path)]), USE_MESH.includes(key) && mesh];
  const wordsOf = (value: unknown): string[] => JSON.stringify(value).match(/[\p{L}\p{N}_]+/gu) ?? [];
  const words = new Set(wordsOf(parts));
  for (const word of words) {
    if (Object.keys(tables).some((table) => word.startsWith(`${table}_`))) return undefined;
    if (!Object.hasOwn(define, word)) continue;
    parts.push(define[word]);
    for (const inner of wordsOf(define[word])) words.add(inner);
  }
  const text = JSON.stringify(parts);
  return /"(file|from)":|"object"/.test(text) ? undefined : text;
}

/**
 * The first key that differs between two runs. A release may rearrange a built-in formula, so digests that differ do
 * not count where the two cases say the same.
 */
export function findChange(saved: Identified, present: Identified): string | undefined {
  const keys = Object.keys(present.fingerprint);
  return keys.find((key) => {
    if (saved.fingerprint[key] === present.fingerprint[key]) return false;
    if (/^(mesh|scheme)\b/.test(key)) return true;
    const spelling = spellingOf(present.case, key, keys);
    return spelling === undefined || spelling !== spellingOf(saved.case, key, keys);
  });
}
