import { once } from "node:events";
import { createServer, type IncomingMessage, type OutgoingHttpHeaders } from "node:http";
import type { AddressInfo } from "node:net";
import { InputError } from "../base/errors.ts";
import type { Snapshot } from "../picture/open/follow.ts";
import type { ViewOptions } from "../picture/request.ts";
import { pageAround } from "./html.ts";
import { type Packets, packetsOf } from "./packets.ts";
import { MANIFEST } from "./wire.ts";

export interface ServeOptions extends ViewOptions {
  /** By default, any free one. */
  readonly port?: number;
}

export interface Viewer {
  readonly url: string;
  close(): Promise<void>;
}

interface Answer {
  readonly status: number;
  readonly body?: string | Uint8Array;
  readonly headers?: OutgoingHttpHeaders;
}

const HEADERS: OutgoingHttpHeaders = {
  "Content-Type": "text/plain; charset=utf-8",
  "Cache-Control": "no-store",
  "X-Content-Type-Options": "nosniff",
  "X-Frame-Options": "DENY",
  "Cross-Origin-Resource-Policy": "same-origin",
};

/**
 * Another site can make its own name resolve to this machine, but cannot change the name that its requests bear.
 * Any port is taken, since an SSH tunnel may change it.
 */
const LOCAL_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i;

/** Answers from a fixed list of keys. No part of a request is ever used as a path. */
function answerer(look: () => Snapshot, options: ViewOptions): (request: IncomingMessage) => Promise<Answer> {
  const page = pageAround().join("");
  let snapshot = look();
  let packets: Packets = packetsOf(snapshot.source, options, snapshot.edition);
  const catchUp = (): void => {
    const now = look();
    if (now !== snapshot) [snapshot, packets] = [now, packetsOf(now.source, options, now.edition)];
  };
  return async ({ method, url = "", headers }) => {
    if (!LOCAL_HOST.test(headers.host ?? "")) return { status: 403, body: "Open this page as 127.0.0.1 or localhost" };
    if (method !== "GET") return { status: 405, headers: { Allow: "GET" } };
    const key = url.split("?")[0].slice(1);
    if (key === "") return { status: 200, body: page, headers: { "Content-Type": "text/html; charset=utf-8" } };
    if (key === MANIFEST) catchUp();
    const make = packets.get(key);
    if (!make) return { status: 404, body: "The viewer has no such thing" };
    const ETag = `"${snapshot.version}"`;
    if (headers["if-none-match"] === ETag) return { status: 304 };
    return { status: 200, body: await make(), headers: { "Content-Type": "application/octet-stream", ETag } };
  };
}

/** Serves the page on the loopback interface. `look` gives the present state of what it shows. */
export async function serve(look: () => Snapshot, { port = 0, ...options }: ServeOptions): Promise<Viewer> {
  if (!(Number.isInteger(port) && port >= 0 && port < 2 ** 16)) {
    throw new InputError(`port is ${port}; it must be a whole number up to 65535`);
  }
  const answer = answerer(look, options);
  const server = createServer(async (request, response) => {
    const failure = ({ message }: Error): Answer => ({ status: 500, body: message });
    const { status, body, headers } = await answer(request).catch(failure);
    response.writeHead(status, { ...HEADERS, ...headers }).end(body);
  });
  await once(server.listen(port, "127.0.0.1"), "listening").catch(({ code, message }: NodeJS.ErrnoException) => {
    throw new InputError(
      `port ${port} cannot be used: ${code === "EADDRINUSE" ? "it is taken" : message}. Choose another`,
    );
  });
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/`,
    close: async () => {
      const closed = once(server.close(), "close");
      server.closeAllConnections();
      await closed;
    },
  };
}
