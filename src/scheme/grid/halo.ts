import { ZERO } from "../../formula/scalar.ts";
import { leaves } from "../../formula/tree.ts";
import { kernel, type Pass } from "../../kernel/kernel.ts";
import { ABSENT, type Index, own, type Range } from "../../kernel/place.ts";
import type { Message } from "../../kernel/ranks.ts";
import { Field, type Records } from "../../kernel/storage.ts";
import { tabulateIndices } from "../../kernel/tabulate.ts";
import type { Team } from "../../kernel/team.ts";
import type { Part } from "../../mesh/parts/part.ts";
import type { Layout } from "./layout.ts";

/** Fields whose neighbours are about to be read. */
export interface Shared {
  readonly cells?: readonly Records<unknown>[];
  readonly sides?: readonly Records<unknown>[];
}

/** The cells or the sides that go to other ranks, or that come from them, rank by rank. */
interface Roster {
  readonly kind: "own";
  readonly range: Range;
  readonly of: keyof Shared;
  readonly item: Index;
  readonly peers: readonly (Range & { readonly rank: number })[];
}

type ByRank<T> = Map<number, T[]>;

function append<T>(lists: ByRank<T>, rank: number, entry: T): void {
  if (!lists.get(rank)?.push(entry)) lists.set(rank, [entry]);
}

/** Keeps the copies of other ranks' cells up to date, and those of their sides that face this rank's own. */
export class Halo {
  readonly #sent: readonly Roster[];
  readonly #received: readonly Roster[];

  constructor(
    readonly team: Team,
    layout: Layout,
    { ownCells, halo }: Part,
  ) {
    const { count, faceStart, faces } = layout.mesh.cells;
    const [cells, sides]: ByRank<number>[] = [new Map(), new Map()];
    // The same as their owners know them: a cell's number there, and which of its sides.
    const [cellNames, sideNames]: ByRank<[number, number]>[] = [new Map(), new Map()];
    for (let cell = ownCells; cell < count; cell++) {
      const [rank, there] = halo.subarray(2 * (cell - ownCells));
      append(cells, rank, cell);
      append(cellNames, rank, [there, 0]);
      for (let side = faceStart[cell]; side < faceStart[cell + 1]; side++) {
        const other = layout.across(cell, faces[side]);
        if (other < 0 || other >= ownCells) continue;
        append(sides, rank, side);
        append(sideNames, rank, [there, side - faceStart[cell]]);
      }
    }
    const asked = (names: ByRank<[number, number]>, find: (name: [number, number]) => number): ByRank<number> =>
      new Map(Array.from(team.ranks.allToAllValues(names), ([rank, list]) => [rank, list.map(find)]));
    this.#received = [this.#roster("cells", cells), this.#roster("sides", sides)];
    this.#sent = [
      this.#roster(
        "cells",
        asked(cellNames, ([cell]) => cell),
      ),
      this.#roster(
        "sides",
        asked(sideNames, ([cell, k]) => faceStart[cell] + k),
      ),
    ];
  }

  exchange(shared: Shared): Pass {
    const { team } = this;
    const [[pack, sends], [unpack, receives]] = [this.#sent, this.#received].map((rosters, isArrival) => {
      const loads = rosters.flatMap((roster) => {
        const records = (shared[roster.of] ?? []).map((field) => field.at(roster.item));
        const places = leaves(records).filter((place) => place !== ABSENT);
        const buffer = new Field(
          team.heap,
          roster.range.count,
          places.map(() => ZERO),
        );
        return places.length > 0 ? [{ ...roster, places, buffer }] : [];
      });
      const copy = kernel(team, "exchange", loads, ({ range, places, buffer }, store) =>
        isArrival ? store(places, buffer.at(own(range))) : store(buffer.at(own(range)), places),
      );
      const messages = loads.flatMap(({ peers, buffer: { values, width } }): Message[] =>
        peers.map(({ rank, start, count }) => ({
          rank,
          data: values.subarray(width * start, width * (start + count)),
        })),
      );
      return [copy, messages] as const;
    });
    return () => {
      pack();
      team.stopwatch.time("exchange", () => team.ranks.sendReceive(sends, receives));
      unpack();
    };
  }

  #roster(of: Roster["of"], lists: ByRank<number>): Roster {
    const items = [...lists.values()].flat();
    const range = { start: 0, count: items.length };
    const [item] = tabulateIndices(this.team.heap, range, [(i) => items[i]]);
    let end = 0;
    const peers = Array.from(lists, ([rank, { length }]) => {
      end += length;
      return { rank, start: end - length, count: length };
    });
    return { kind: "own", range, of, item, peers };
  }
}
