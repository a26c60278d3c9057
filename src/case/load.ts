import { existsSync } from "node:fs";
import { parse, resolve } from "node:path";
import { InputError } from "../base/errors.ts";
import { inCase, type Path } from "./blame.ts";
import type { LoadedCase } from "./case.ts";
import { pathFrom, readText } from "./files.ts";
import { applyOverride, type Override, type Overrides, parseOverrides } from "./overrides.ts";
import { isMapping } from "./rules.ts";
import { resolveCase } from "./schema.ts";
import { parseYaml } from "./yaml.ts";

const MAX_MEGABYTES = 1;

/** A path typed at a shell may well be meant from the working directory. */
function findFile({ path, value }: Override, folder: string): Override {
  const isFile =
    /^(mesh\.file|initial\.from|physics\.(bed|eos)\.file|tables\.[^.]+\.file)$/.test(path.join(".")) &&
    typeof value === "string";
  const isHere = isFile && !existsSync(pathFrom(folder, value)) && existsSync(value);
  return { path, value: isHere ? resolve(value) : value };
}

/** Reads and checks a case file, in YAML or JSON. Whatever is wrong is an `InputError` with its line and key. */
export function loadCase(file: string, overrides: Overrides = []): LoadedCase {
  const { dir: folder, name } = parse(file);
  const place = (line?: number): string => (line ? `${file}:${line}` : file);
  const notes: string[] = [];
  const text = readText(file, MAX_MEGABYTES, (note) => notes.push(note));
  // Text copied from a web page has no-break spaces, which YAML does not count as spaces.
  const { value, lineOf } = parseYaml(
    text.replace(/(?<=^|:)[ \u00a0]+/gm, (gap) => " ".repeat(gap.length)),
    place,
  );
  if (!isMapping(value)) throw new InputError(`${file}: this is not a case, which has the keys mesh, initial and time`);

  const changes = parseOverrides(overrides).map((change) => findFile(change, folder));
  const placeOf = (path: Path): string => {
    const isSet = (change: Override): boolean =>
      change.path.every((key, i) => key === path[i]) ||
      (path.every((key, i) => key === change.path[i]) && lineOf(path) === lineOf(path.slice(0, -1)) && path.length > 0);
    return changes.some(isSet) ? `${file} (--set)` : place(lineOf(path));
  };
  const resolved = inCase({ placeOf }, () => resolveCase(changes.reduce<unknown>(applyOverride, value)));
  return { case: resolved, name, folder, notes, placeOf };
}
