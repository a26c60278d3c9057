// The page's end of the wire.
import type { Geometry, Source } from "../../picture/source.ts";
import { type CompactValues, expand, geometryKey, MANIFEST, type Manifest, unpack, valuesKey } from "../wire.ts";

/** Enough for one scene of a comparison with arrows. */
const FIELDS_KEPT = 12;

export const isServed = document.getElementById(MANIFEST) === null;

function inflate(base64: string): Promise<ArrayBuffer> {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"))).arrayBuffer();
}

async function request(key: string, headers?: HeadersInit): Promise<Response> {
  const response = await fetch(key, { headers }).catch(() => {
    throw new Error("The viewer's server has stopped. Start poise view again.");
  });
  if (response.status >= 400) throw new Error(await response.text());
  return response;
}

async function receive<T>(key: string): Promise<T> {
  const embedded = document.getElementById(key)?.textContent;
  return unpack<T>(await (embedded ? inflate(embedded) : (await request(key)).arrayBuffer()));
}

let version = "";

/** The manifest, unless it is as it was the last time. */
export async function fetchManifest(): Promise<Manifest | undefined> {
  if (!isServed) return receive(MANIFEST);
  const response = await request(MANIFEST, { "If-None-Match": version });
  if (response.status === 304) return undefined;
  version = response.headers.get("ETag") ?? "";
  return unpack(await response.arrayBuffer());
}

export async function remoteSource({ catalogue, geometryOfPane }: Manifest): Promise<Source> {
  const distinct = new Map([...new Set(geometryOfPane)].map((pane) => [pane, receive<Geometry>(geometryKey(pane))]));
  const geometries = await Promise.all(geometryOfPane.map((pane) => distinct.get(pane) as Promise<Geometry>));
  // In order of use, the stalest first.
  const kept = new Map<string, Float64Array>();
  const values = async (pane: number, frame: number, quantity: string): Promise<Float64Array> => {
    const key = valuesKey(
      pane,
      frame,
      catalogue.quantities.findIndex(({ name }) => name === quantity),
    );
    const found = kept.get(key) ?? expand(await receive<CompactValues>(key));
    kept.delete(key);
    kept.set(key, found);
    for (const stale of [...kept.keys()].slice(0, -FIELDS_KEPT)) kept.delete(stale);
    return found;
  };
  return { catalogue, geometries, values };
}
