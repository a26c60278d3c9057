// Keeps two runs out of one folder. A lock counts only while the process that it describes is alive.
import { existsSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { InputError } from "../base/errors.ts";

const LOCK_FILE = "lock.poise";

/** When a living process started, where the system tells, since its number may pass to another. */
function startTimeOf(pid: number): string | undefined {
  try {
    if (!existsSync("/proc/self/stat")) return process.kill(pid, 0) && "unknown";
    const status = readFileSync(`/proc/${pid}/stat`, "latin1");
    const [state, ...fields] = status.slice(status.lastIndexOf(")") + 2).split(" ");
    return state === "Z" ? undefined : fields[18];
  } catch {
    return undefined;
  }
}

/** What a process would write in the lock of a folder. The folder's number tells it from a copy. */
const lockText = (folder: string, pid: number): string =>
  `${pid} ${startTimeOf(pid)} ${hostname()} ${statSync(folder).ino}\n`;

/** Refuses a folder that a run on this machine is writing to. */
export function requireIdle(folder: string): void {
  const path = join(folder, LOCK_FILE);
  if (!existsSync(path) || !statSync(path).isFile()) return;
  const stamp = readFileSync(path, "utf8");
  const pid = Number.parseInt(stamp, 10);
  if (!(pid > 0) || stamp !== lockText(folder, pid)) return;
  throw new InputError(
    `a run is still writing to it, as process ${pid}. Wait for it, stop it, or choose another --out`,
  );
}

/** Returns a function that gives the folder up again. */
export function lock(folder: string): () => void {
  const path = join(folder, LOCK_FILE);
  const release = (): void => rmSync(path, { force: true });
  try {
    writeFileSync(path, lockText(folder, process.pid), { flag: "wx" });
    return release;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "EEXIST") throw error;
    requireIdle(folder);
    release();
    return lock(folder);
  }
}
