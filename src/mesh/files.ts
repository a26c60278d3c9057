import { renameSync, statSync } from "node:fs";
import { InputError } from "../base/errors.ts";

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file or folder",
  ENOTDIR: "there is no such file or folder",
  EACCES: "permission is denied",
};

/** Runs `work`, and reports a failure of the file system as a fault of the input. */
export function accessing<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw code ? new InputError(CAUSES[code] ?? message) : error;
  }
}

/** Opening a pipe or a device could block for ever. */
export function requireFile(path: string): void {
  const status = accessing(() => statSync(path));
  if (!status.isFile())
    throw new InputError(`it is ${status.isDirectory() ? "a folder" : "a pipe or device"}, not a file`);
}

/** Windows refuses so while a viewer, an indexer or a virus scanner has either file open. */
const IN_USE = ["EPERM", "EACCES", "EBUSY"];
/** Five seconds in all. */
const WAITS_MS = [10, 20, 40, 80, 150, 300, 400, 1000, 1000, 2000];

/** Renames a file over another, and tries again if that is refused for a moment. */
export function replaceFile(from: string, to: string, rename: (from: string, to: string) => void = renameSync): void {
  for (const wait of WAITS_MS) {
    try {
      rename(from, to);
      return;
    } catch (error) {
      if (!IN_USE.includes((error as NodeJS.ErrnoException).code ?? "")) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, wait);
    }
  }
  rename(from, to);
}
