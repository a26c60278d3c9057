import { createHash } from "node:crypto";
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
