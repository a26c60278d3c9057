// Keeps two runs out of one folder. A lock counts while its process is alive or, from another machine, while it is renewed.
import { existsSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { InputError } from "../base/errors.ts";

const LOCK_FILE = "lock.poise";
const RENEW_EVERY_MS = 20_000;
/** This allows for a long step, and for clocks that differ. */
const EXPIRES_AFTER_MINUTES = 10;
/** A lock is empty for a moment after it is made. */
const WRITTEN_WITHIN_MS = 2000;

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

/** Refuses a folder that a run is writing to. */
export function requireIdle(folder: string): void {
  const path = join(folder, LOCK_FILE);
  if (!existsSync(path) || !statSync(path).isFile()) return;
  const stamp = readFileSync(path, "utf8");
  const [pid, host] = [Number.parseInt(stamp, 10), stamp.split(" ")[2]];
  const age = Date.now() - statSync(path).mtimeMs;
  if (stamp === "" && age < WRITTEN_WITHIN_MS)
    throw new InputError("another run is starting in it. Choose another --out");
  if (pid > 0 && host !== undefined && host !== hostname() && age < 60_000 * EXPIRES_AFTER_MINUTES) {
    throw new InputError(
      `a run is still writing to it, as process ${pid} on ${host}. Wait for it, stop it, or choose another --out. ` +
        `If it was killed, delete ${path}, or wait until that is ${EXPIRES_AFTER_MINUTES} minutes old`,
    );
  }
  if (!(pid > 0) || stamp !== lockText(folder, pid)) return;
  throw new InputError(
    `a run is still writing to it, as process ${pid}. Wait for it, stop it, or choose another --out`,
  );
}

/** Returns a function that gives the folder up again. */
export function lock(folder: string): () => void {
  const path = join(folder, LOCK_FILE);
  const stamp = lockText(folder, process.pid);
  try {
    writeFileSync(path, stamp, { flag: "wx" });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "EEXIST") throw error;
    requireIdle(folder);
    rmSync(path, { force: true });
    return lock(folder);
  }
  const ifOwn = (work: () => void): void => {
    try {
      if (readFileSync(path, "utf8") === stamp) work();
    } catch {
      // A lock that has been deleted is no reason to lose a run.
    }
  };
  const renewal = setInterval(() => ifOwn(() => utimesSync(path, new Date(), new Date())), RENEW_EVERY_MS).unref();
  return () => {
    clearInterval(renewal);
    ifOwn(() => rmSync(path));
  };
}
