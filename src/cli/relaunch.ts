// Under `ulimit -v`, Node needs a flag that can only be given at its start.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { addressAdvice, addressLimit, hasSmallReservations, SMALL_RESERVATIONS } from "../base/machine.ts";
import { say } from "./print.ts";
import { STOP_SIGNALS } from "./signals.ts";

export const mustRelaunch = (): boolean =>
  addressLimit() < Infinity && !hasSmallReservations() && process.allowedNodeEnvironmentFlags.has(SMALL_RESERVATIONS);

/** Repeats this command in a process with the flag, and returns its exit status. */
export async function relaunch(): Promise<number> {
  const { env, execPath, execArgv, argv } = process;
  // MPICH's launcher talks to a rank through a descriptor, which must keep its number.
  const launcher = Number(env.PMI_FD ?? 0);
  const stdio = Array.from({ length: Math.max(3, launcher + 1) }, (_, fd) =>
    fd < 3 || fd === launcher ? fd : "ignore",
  );
  // The C library would reserve 64 MiB for each thread.
  const changed = { MALLOC_ARENA_MAX: "1", ...env, NODE_OPTIONS: `${env.NODE_OPTIONS ?? ""} ${SMALL_RESERVATIONS}` };
  const child = spawn(execPath, [...execArgv, ...argv.slice(1)], { stdio, env: changed });
  // A terminal signals both processes, and SIGHUP is the one that may come twice.
  for (const name of STOP_SIGNALS) process.on(name, () => child.kill("SIGHUP"));
  const [status, signal] = await once(child, "exit");
  if (["SIGABRT", "SIGTRAP", "SIGSEGV"].includes(signal)) {
    process.env.NODE_OPTIONS = changed.NODE_OPTIONS;
    say(`error: Node stopped with ${signal}, probably for lack of memory. ${addressAdvice()}`);
  }
  return status ?? 1;
}
