import { Worker } from "node:worker_threads";
import { instantiate, type Membership, serve } from "./member.ts";

/** Starts one team member on a Node worker thread, which never keeps the process alive. */
export function spawn(membership: Membership): void {
  const source = `import("node:worker_threads").then(({ workerData }) => (${serve})(workerData, ${instantiate}));`;
  new Worker(source, { eval: true, workerData: membership }).unref();
}
