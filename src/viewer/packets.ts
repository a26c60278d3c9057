import { requestedView, type ViewOptions } from "../picture/request.ts";
import type { Source } from "../picture/source.ts";
import { compact, geometryKey, MANIFEST, type Manifest, pack, valuesKey } from "./wire.ts";

export type Packets = ReadonlyMap<string, () => Promise<Uint8Array>>;

/** Everything that the page can ask for, by key, and how to make it. Nothing else ever leaves the server. */
export function packetsOf(source: Source, options: ViewOptions, edition: string = ""): Packets {
  const { catalogue, geometries } = source;
  const geometryOfPane = geometries.map((geometry) => geometries.indexOf(geometry));
  const manifest: Manifest = { catalogue, geometryOfPane, edition, view: requestedView(source, options) };
  const packets = new Map([[MANIFEST, async (): Promise<Uint8Array> => pack(manifest)]]);
  for (const pane of geometryOfPane) packets.set(geometryKey(pane), async () => pack(geometries[pane]));
  for (let frame = 0; frame < Math.max(catalogue.times.length, 1); frame++) {
    for (const pane of geometries.keys()) {
      for (const [quantity, { name }] of catalogue.quantities.entries()) {
        packets.set(valuesKey(pane, frame, quantity), async () =>
          pack(compact(await source.values(pane, frame, name))),
        );
      }
    }
  }
  return packets;
}
