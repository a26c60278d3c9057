import { readFileSync, statSync } from "node:fs";
import { isAbsolute, join } from "node:path";
import { InputError } from "../base/errors.ts";
import { decodeText, detectEncoding } from "../base/text.ts";
import { accessing, requireFile } from "../mesh/files.ts";
import { withContext } from "../mesh/wording.ts";
import { about, either, list, number, type Rule } from "./rules.ts";

export const missingRule: Rule = about(
  "The numbers that stand for missing values, such as -9999; [] for none",
  either(Array.isArray, list(number(), 0, 10), {
    json: number().json,
    read: (...given) => [number().read(...given)],
  }),
);

/** A path as a case gives it, from the working directory. */
export function pathFrom(folder: string, path: string): string {
  return isAbsolute(path) ? path : join(folder, path);
}

/** A whole text file, in any usual encoding. */
export function readText(path: string, megabytes: number, onNote: (note: string) => void): string {
  return withContext(path, () => {
    requireFile(path);
    if (statSync(path).size > megabytes * 1e6) throw new InputError(`it is larger than the limit of ${megabytes} MB`);
    const bytes = accessing(() => readFileSync(path));
    const text = decodeText(bytes);
    if (text.includes("\0")) throw new InputError("it is not a text file");
    if (detectEncoding(bytes) === "windows-1252") {
      onNote(`${path} is not in Unicode, and was read as Windows-1252; if names look wrong, save it as UTF-8`);
    }
    return text;
  });
}
