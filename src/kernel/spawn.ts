import { Worker } from "node:worker_threads";
import { instantiate, type Membership, serve } from "./member.ts";

/** Starts one team member on a Node worker thread, which never keeps the process alive. */
export function spawn(membership: Membership): void {
  const source = `import("node:worker_threads").then(({ workerData }) => (${serve})(workerData, ${instantiate}));`;
  // A worker has hardly any JavaScript, and by default reserves 128 MiB of address space for it.
  const resourceLimits = { codeRangeSizeMb: 16 };
  new Worker(source, { eval: true, workerData: membership, resourceLimits }).unref();
}
