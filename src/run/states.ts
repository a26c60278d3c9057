// Between the saved state of each rank and a checkpoint in the whole mesh's order, a slice at a time.
import type { Ranks } from "../kernel/ranks.ts";
import { type Indexed, isIndexed } from "../kernel/saved.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { ownCells, type Part, pick } from "../mesh/parts/part.ts";
import { type Numbers, readCheckpoint, type Stored, Stream, writeCheckpoint } from "./checkpoint.ts";

const SLICE_ITEMS = 2 ** 18;

/** An array with a piece from each rank says how long they are. */
type InFile = Indexed & { readonly lengths?: readonly number[] };

/** Whether a cell or a face is this rank's to save. */
export function ownership(mesh: Mesh, per: "cell" | "face"): (item: number) => boolean {
  const [count, { owner }] = [ownCells(mesh), mesh.faces];
  // A face at the end of the halo has no own cell, whichever way it was turned.
  return per === "cell" ? (cell) => cell < count : (face) => owner[face] < count;
}

/** The items whose numbers in the whole mesh lie in the slice from `first` on. */
function inSlice(numbers: Int32Array, first: number): number[] {
  const items: number[] = [];
  for (let item = 0; item < numbers.length; item++) {
    if (numbers[item] >= first && numbers[item] < first + SLICE_ITEMS) items.push(item);
  }
  return items;
}

/** Only rank 0's slices are filled, but all ranks must go through them together. */
function* gatherSlices(ranks: Ranks, mesh: Mesh, per: "cell" | "face", array: Indexed): Generator<Float64Array> {
  const [part, isOwn, { width }] = [mesh.part as Part, ownership(mesh, per), array];
  const [numbers, total] = [part[`${per}s`], part.whole[`${per}s`]];
  for (let first = 0; first < total; first += SLICE_ITEMS) {
    const items = inSlice(numbers, first).filter(isOwn);
    const message = { places: pick(numbers, items), values: pick(array.values, items, width) };
    const messages = ranks.allToAllValues(new Map(items.length > 0 ? [[0, message]] : []));
    const slice = new Float64Array(ranks.rank === 0 ? width * Math.min(SLICE_ITEMS, total - first) : 0);
    for (const { places, values } of messages.values()) {
      for (let i = 0; i < places.length; i++) {
        for (let k = 0; k < width; k++) slice[width * (places[i] - first) + k] = values[width * i + k];
      }
    }
    yield slice;
  }
}

function* gatherPieces(ranks: Ranks, piece: Numbers): Generator<Numbers> {
  for (let rank = 0; rank < ranks.size; rank++) {
    yield* ranks.allToAllValues(new Map(rank === ranks.rank ? [[0, piece]] : [])).values();
  }
}

function gather(ranks: Ranks, mesh: Mesh, array: Indexed): Omit<InFile, "values"> & { values: Stream } {
  const { per, width, values } = array;
  if (per === "rank") {
    const lengths = ranks.allGatherValues(values.length);
    const length = lengths.reduce((a, b) => a + b);
    return { ...array, lengths, values: new Stream(Uint8Array, length, gatherPieces(ranks, values as Numbers)) };
  }
  const length = width * (mesh.part as Part).whole[`${per}s`];
  return { ...array, values: new Stream(Float64Array, length, gatherSlices(ranks, mesh, per, array)) };
}

/** All ranks call this together, and rank 0 writes. */
export function saveStates(path: string, tree: object, durable: boolean, ranks: Ranks, mesh: Mesh): void {
  const streams: Stream[] = [];
  const spread = (node: unknown): unknown => {
    if (isIndexed(node)) {
      const gathered = gather(ranks, mesh, node);
      streams.push(gathered.values);
      return gathered;
    }
    if (ArrayBuffer.isView(node)) throw new TypeError("a saved array must say what it is indexed by");
    if (typeof node !== "object" || node === null) return node;
    if (Array.isArray(node)) return node.map(spread);
    return Object.fromEntries(Object.entries(node).map(([key, child]) => [key, spread(child)]));
  };
  const whole = mesh.part ? spread(tree) : tree;
  if (ranks.rank === 0) writeCheckpoint(path, whole, durable);
  else for (const { slices } of streams) Array.from(slices);
}

function takeItems(array: Stored, numbers: Int32Array, width: number): Float64Array<ArrayBuffer> {
  const values = new Float64Array(width * numbers.length);
  for (let first = 0; width * first < array.length; first += SLICE_ITEMS) {
    const items = inSlice(numbers, first);
    const slice = items.length > 0 ? array.slice(width * first, width * (first + SLICE_ITEMS)) : [];
    for (const item of items) {
      for (let k = 0; k < width; k++) values[width * item + k] = slice[width * (numbers[item] - first) + k];
    }
  }
  return values;
}

/** A checkpoint from any number of ranks, with this rank's share of every array. */
export function loadStates(path: string, { rank, size }: Ranks, { part }: Mesh): unknown {
  const take = (array: Stored, holder: object): Numbers => {
    const { per, width, lengths = [array.length] } = holder as Partial<InFile>;
    if (per === "rank") {
      const first = lengths.slice(0, rank).reduce((a, b) => a + b, 0);
      return lengths.length === size ? array.slice(first, first + lengths[rank]) : array.slice(0, 0);
    }
    return part && per && width !== undefined ? takeItems(array, part[`${per}s`], width) : array.slice(0, array.length);
  };
  return readCheckpoint(path, { verify: rank === 0, take });
}
