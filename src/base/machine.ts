// What the system lets this process have. Linux tells it in files, and elsewhere no limit is assumed.

import { readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { posix } from "node:path";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";

function read(path: string): string {
  try {
    return readFileSync(path, "latin1");
  } catch {
    return "";
  }
}

/** The cores' worth of time that the control groups of this process allow, in either version. `root` is for tests. */
export function cpuQuota(root = ""): number {
  let quota = Infinity;
  for (const [, controllers, own] of read(`${root}/proc/self/cgroup`).matchAll(/^\d+:([^:]*):(\/.*)$/gm)) {
    if (controllers !== "" && !controllers.split(",").includes("cpu")) continue;
    // A group above may set the limit, and a container sees its own group as the top.
    for (let [group, isTop] = [own, false]; !isTop; group = posix.dirname(group)) {
      isTop = group === "/";
      const file = (name: string): string => read(`${root}/sys/fs/cgroup/${controllers && "cpu"}${group}/${name}`);
      const text = controllers ? `${file("cpu.cfs_quota_us")} ${file("cpu.cfs_period_us")}` : file("cpu.max");
      const [time, period] = text.trim().split(/\s+/).map(Number);
      if (time > 0 && period > 0) quota = Math.min(quota, time / period);
    }
  }
  return quota;
}

/** The bytes of address space that `ulimit -v` allows. */
export const addressLimit = (): number =>
  Number(/^Max address space\s+(\d+)/m.exec(read("/proc/self/limits"))?.[1] ?? Infinity);

function freeAddressSpace(): number {
  const limit = addressLimit();
  return limit < Infinity
    ? limit - 1024 * Number(/^VmSize:\s*(\d+)/m.exec(read("/proc/self/status"))?.[1] ?? 0)
    : limit;
}

/** The memory of a simulation that has ended keeps its address space until garbage is collected. */
export function reclaimAddressSpace(): number {
  if (addressLimit() === Infinity) return Infinity;
  setFlagsFromString("--expose-gc");
  const collect = runInNewContext("gc");
  // The first collection only finds the buffers, and the second waits until they are freed.
  collect();
  collect();
  return freeAddressSpace();
}

/** Without this flag, Node reserves up to 10 GiB of address space for each WebAssembly memory, however small. */
export const SMALL_RESERVATIONS = "--disable-wasm-trap-handler";

export const hasSmallReservations = (): boolean =>
  [...process.execArgv, process.env.NODE_OPTIONS].some((flags) => flags?.includes(SMALL_RESERVATIONS));

/** The address space to allow for a worker thread's stack, code and allocations. */
export const THREAD_BYTES = 200 * 2 ** 20;

/** Threads wait for one another by spinning, so more of them than the quota pays for would only slow a run. */
export function usableCores(): number {
  const room = 1 + reclaimAddressSpace() / (4 * THREAD_BYTES);
  return Math.max(1, Math.floor(Math.min(availableParallelism(), cpuQuota(), room)));
}

/** What to tell a user whose memory ran out under `ulimit -v`; empty if there is no such limit. */
export function addressAdvice(): string {
  const limit = addressLimit();
  if (limit === Infinity) return "";
  const flag = hasSmallReservations() ? "" : `set NODE_OPTIONS=${SMALL_RESERVATIONS} (from Node 20.15), or `;
  return `The address space is limited to ${Math.round(limit / 2 ** 20)} MiB: ${flag}raise ulimit -v`;
}
