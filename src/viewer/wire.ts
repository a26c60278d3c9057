// How data travel to the page, from the server or inside the HTML file.
import { Float16Array } from "@petamoriken/float16";
import { type Catalogue, clamp, type Range, rangeOf } from "../picture/source.ts";
import type { View } from "../picture/view.ts";

/** What the page asks for first, and again while it follows a run. */
export interface Manifest {
  readonly catalogue: Catalogue;
  /** For each pane, the number of its geometry, which panes may share. */
  readonly geometryOfPane: readonly number[];
  /** Changes when the meshes or the fields may have. */
  readonly edition: string;
  readonly view: View;
}

export const MANIFEST = "opening";
export const geometryKey = (pane: number): string => `geometry/${pane}`;
export const valuesKey = (pane: number, frame: number, quantity: number): string =>
  `values/${pane}/${frame}/${quantity}`;

const ARRAY_TYPES = [Uint8Array, Uint16Array, Int32Array, Float64Array] as const;

/** JSON in which typed arrays stay bytes: the length of the text, the text, then the arrays that it refers to. */
export function pack(value: unknown): Uint8Array {
  const arrays: { bytes: Uint8Array; at: number }[] = [];
  let end = 0;
  const json = JSON.stringify(value, (_, item: unknown) => {
    if (!ArrayBuffer.isView(item)) return item;
    arrays.push({ bytes: new Uint8Array(item.buffer, item.byteOffset, item.byteLength), at: end });
    const reference = [ARRAY_TYPES.findIndex((type) => item instanceof type), end, end + item.byteLength];
    end += item.byteLength;
    return { $array: reference };
  });
  const text = new TextEncoder().encode(json);
  const packet = new Uint8Array(4 + text.length + end);
  new DataView(packet.buffer).setUint32(0, text.length, true);
  packet.set(text, 4);
  for (const { bytes, at } of arrays) packet.set(bytes, 4 + text.length + at);
  return packet;
}

export function unpack<T>(packet: ArrayBuffer): T {
  const base = 4 + new DataView(packet).getUint32(0, true);
  return JSON.parse(new TextDecoder().decode(packet.slice(4, base)), (_, item) => {
    if (!item?.$array) return item;
    const [type, from, to] = item.$array;
    return new ARRAY_TYPES[type](packet.slice(base + from, base + to));
  });
}

/** A value is `origin + span * half / LARGEST`. */
export interface CompactValues {
  readonly origin: number;
  readonly span: number;
  readonly halves: Uint16Array;
}

/** High in float16's range, which leaves nine decades below it at full precision. */
const LARGEST = 2 ** 15;

/** The value in a range that is nearest to zero. Small values keep their digits, and so do departures from large ones. */
const originOf = (range: Range): number => clamp(0, range);

export function compact(values: Float64Array): CompactValues {
  const range = rangeOf(values);
  const origin = originOf(range);
  const span = Math.max(range[1] - origin, origin - range[0]) || 1;
  const halves = new Float16Array(values.map((value) => ((value - origin) / span) * LARGEST));
  return { origin, span, halves: new Uint16Array(halves.buffer) };
}

const HALVES = Float64Array.from(new Float16Array(new Uint16Array(2 ** 16).map((_, bits) => bits).buffer));

export function expand({ origin, span, halves }: CompactValues): Float64Array {
  const values = new Float64Array(halves.length);
  for (let i = 0; i < values.length; i++) values[i] = origin + span * (HALVES[halves[i]] / LARGEST);
  return values;
}

/** The last place of a value that the encoding leaves meaningful. */
export function resolutionAt(value: number, range: Range): number {
  return Math.max(Math.abs(value - originOf(range)) / 200, 1e-9 * (range[1] - range[0]));
}
