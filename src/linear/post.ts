import type { Message } from "../kernel/ranks.ts";
import type { Team } from "../kernel/team.ts";

/** `Parcel` in wasm/src/ranks.hpp: a rank, an address and a length. */
const PARCEL_WORDS = 3;
/** Any number made of this byte is NaN. */
const POISON = 0xff;

/** Carries the compiled solver's messages between ranks. */
export class Post {
  /** For the module to import. */
  readonly imports: Readonly<Record<string, WebAssembly.ImportValue>>;
  #isTask = false;
  #failure: unknown;

  constructor({ heap, ranks }: Team) {
    const bytes = (address: number, length: number): Uint8Array => heap.bytes(address >>> 0, length >>> 0);
    const byRank = (address: number): Int32Array => heap.int32(address >>> 0, ranks.size);
    const messages = (address: number, count: number): (Message & { data: Uint8Array })[] => {
      const words = heap.int32(address >>> 0, PARCEL_WORDS * count);
      const list = [];
      for (let at = 0; at < words.length; at += PARCEL_WORDS) {
        list.push({ rank: words[at], data: bytes(words[at + 1], words[at + 2]) });
      }
      return list;
    };
    this.imports = {
      announce: (to: number, from: number): void => ranks.allToAll(byRank(to), byRank(from)),
      pool: (mine: number, length: number, address: number, total: number, sizes: number): void => {
        const all = bytes(address, total);
        if (!this.#attempt(() => ranks.allGather(bytes(mine, length), all, sizes ? byRank(sizes) : undefined))) {
          all.fill(POISON);
        }
      },
      trade: (out: number, outCount: number, into: number, inCount: number): void =>
        void this.#attempt(() => ranks.sendReceive(messages(out, outCount), messages(into, inCount))),
    };
  }

  /**
   * Runs a task of all threads. Were a failed message to throw at once, the workers would wait for ever. So from then
   * on every sum is NaN, which ends the iteration, and the error is thrown afterwards.
   */
  duringTask(run: () => void): void {
    this.#isTask = true;
    try {
      run();
    } finally {
      this.#isTask = false;
    }
    if (this.#failure) throw this.#failure;
  }

  #attempt(send: () => void): boolean {
    try {
      if (!this.#failure) send();
    } catch (error) {
      if (!this.#isTask) throw error;
      this.#failure = error;
    }
    return !this.#failure;
  }
}
