import { InputError } from "../base/errors.ts";
import { SetupError } from "../simulation/errors.ts";
import type { Path } from "./blame.ts";
import { isMapping } from "./rules.ts";
import { parseYaml } from "./yaml.ts";

/** As on the command line, `["time.end=2"]`, or with values ready, `{ "time.end": 2 }`. Null removes a key. */
export type Overrides = readonly string[] | Readonly<Record<string, unknown>>;

export interface Override {
  readonly path: Path;
  readonly value: unknown;
}

const MAX_KEYS = 8;

/** Keys are parted by dots; `u[0]` is `u.0`, and a name with a dot in it goes in double quotes. */
function parsePath(text: string): Path {
  const path = Array.from(text.matchAll(/"([^"]*)"|[^.[\]]+/g), ([key, quoted]) => quoted ?? key.trim());
  if (path.length > 0 && path.length <= MAX_KEYS) return path;
  throw new InputError(`--set ${text}: expected a key such as time.end`);
}

function parseSetting(setting: string): [string, unknown] {
  const [, key, value] = /^([^=]*)=\s*(\S.*)$/s.exec(setting) ?? [];
  if (value === undefined) throw new InputError(`--set ${setting}: expected key.path=value, such as time.end=2`);
  // To YAML, a leading "!" is a tag and "- " a list; in a formula they are operators.
  return [key, /^(!|- )/.test(value) ? value : parseYaml(value, () => `--set ${key}`).value];
}

export function parseOverrides(overrides: Overrides): Override[] {
  const entries = Array.isArray(overrides) ? overrides.map(parseSetting) : Object.entries(overrides);
  return entries.map(([key, value]) => ({ path: parsePath(key), value }));
}

/** What stands at a path as a mapping to add to, with a shorthand or a default written out. */
function opened(node: unknown, path: Path): Readonly<Record<string, unknown>> {
  if (isMapping(node)) return node;
  const key = path.join(".");
  if (node === undefined && key === "boundaries") return { default: "wall" };
  if (node === undefined || node === null) return {};
  if (key === "physics.eos" || (path.length === 2 && path[0] === "boundaries")) return { type: node };
  throw new SetupError(path, "it is a single value, with no keys to set");
}

/** A copy of a case with one value set. A mesh's file takes the place of its box, and the other way round. */
export function applyOverride(root: unknown, { path, value }: Override): unknown {
  const changed = (node: unknown, depth: number): unknown => {
    if (depth === path.length) return value ?? undefined;
    const [above, key] = [path.slice(0, depth), path[depth]];
    if (Array.isArray(node)) {
      if (/^\d+$/.test(key) && Number(key) < node.length) return node.with(+key, changed(node[+key], depth + 1));
      throw new SetupError([...above, key], `the list has the items 0 to ${node.length - 1}`);
    }
    const entries = new Map(Object.entries(opened(node, above)));
    if (above.join(".") === "mesh" && value !== null) {
      if (key === "file") entries.delete("box");
      if (key === "box" && !entries.has("box")) entries.clear();
    }
    return Object.fromEntries(entries.set(key, changed(entries.get(key), depth + 1)));
  };
  return changed(root, 0);
}
