import { readFileSync, statSync } from "node:fs";
import { isAbsolute, join } from "node:path";
import { InputError } from "../base/errors.ts";
import { decodeText } from "../base/text.ts";
import { accessing, requireFile } from "../mesh/files.ts";
import { blaming } from "../mesh/wording.ts";

/** A path as a case gives it, from the working directory. */
export function pathFrom(folder: string, path: string): string {
  return isAbsolute(path) ? path : join(folder, path);
}

/** A whole text file, in any usual encoding. */
export function readText(path: string, megabytes: number): string {
  return blaming(path, () => {
    requireFile(path);
    if (statSync(path).size > megabytes * 1e6) throw new InputError(`it is larger than the limit of ${megabytes} MB`);
    const text = decodeText(accessing(() => readFileSync(path)));
    if (text.includes("\0")) throw new InputError("it is not a text file");
    return text;
  });
}
