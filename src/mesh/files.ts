import { statSync } from "node:fs";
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
