import { IDENTITY, type ReduceOp } from "./reduction.ts";

/** Bytes for another rank, or a buffer for bytes from it. */
export interface Message {
  readonly rank: number;
  readonly data: ArrayBufferView;
}

/**
 * The processes that share a run, each with a part of the mesh. All of them must make the same calls in the same
 * order. A call throws if another rank has failed, so none waits for ever.
 */
export interface Ranks {
  readonly rank: number;
  readonly size: number;
  /** Fills `all` with every rank's bytes, in order. `sizes` has their lengths, if those differ. */
  allGather(mine: ArrayBufferView, all: ArrayBufferView, sizes?: Int32Array): void;
  /** Gives each rank one number of `to`, and fills `from` with theirs. */
  allToAll(to: Int32Array, from: Int32Array): void;
  /** Messages between two ranks arrive in the order in which they are listed. */
  sendReceive(sends: readonly Message[], receives: readonly Message[]): void;
  /** Every rank's value, which may hold typed arrays. */
  allGatherValues<T>(value: T): T[];
  /** Sends values to ranks, and returns those that were sent here, by ascending sender. */
  allToAllValues<T>(values: ReadonlyMap<number, T>): Map<number, T>;
}

const bytesOf = ({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array =>
  new Uint8Array(buffer, byteOffset, byteLength);

/** One process, with the whole mesh. */
export const ALONE: Ranks = {
  rank: 0,
  size: 1,
  allGather: (mine, all) => bytesOf(all).set(bytesOf(mine)),
  allToAll: (to, from) => from.set(to),
  sendReceive: () => {},
  allGatherValues: (value) => [value],
  allToAllValues: (values) => new Map(values),
};

/** Reduces each value over the ranks. They are combined in rank order, so every rank gets the same bits. */
export function allReduce(
  ranks: Ranks,
  reductions: ReduceOp | readonly ReduceOp[],
  values: readonly number[],
): readonly number[] {
  if (ranks.size === 1 || values.length === 0) return values;
  const all = new Float64Array(ranks.size * values.length);
  ranks.allGather(Float64Array.from(values), all);
  return values.map((_, i) => {
    const op = typeof reductions === "string" ? reductions : reductions[i];
    let total = IDENTITY[op];
    for (let at = i; at < all.length; at += values.length) {
      total = op === "sum" ? total + all[at] : Math[op](total, all[at]);
    }
    return total;
  });
}

export const onAnyRank = (ranks: Ranks, holds: boolean): boolean => allReduce(ranks, "max", [Number(holds)])[0] > 0;

/** Returns once every rank has called it. */
export const barrier = (ranks: Ranks): void => void onAnyRank(ranks, false);

/** The value of the rank with the highest score, as with MPI_MAXLOC. Ties go to the lowest rank. */
export function argMaxOver<T>(ranks: Ranks, found: T, score: number): T {
  const all = ranks.allGatherValues({ found, score });
  return all.reduce((best, other) => (other.score > best.score ? other : best)).found;
}

/** The value of the lowest rank on which it is defined. */
export const firstOver = <T>(ranks: Ranks, found: T | undefined): T | undefined =>
  argMaxOver(ranks, found, Number(found !== undefined));
