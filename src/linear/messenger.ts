import type { Message } from "../kernel/ranks.ts";
import type { Team } from "../kernel/team.ts";

/** `Message` in wasm/src/ranks.hpp: a rank, an address and a length. */
const MESSAGE_WORDS = 3;
/** Any number made of this byte is NaN. */
const NAN_BYTE = 0xff;

/** Carries the compiled solver's messages between ranks. */
export class Messenger {
  /** For the module to import. */
  readonly imports: Readonly<Record<string, WebAssembly.ImportValue>>;
  #isTask = false;
  #failure: unknown;

  constructor({ heap, ranks }: Team) {
    const bytes = (address: number, length: number): Uint8Array => heap.bytes(address >>> 0, length >>> 0);
    const byRank = (address: number): Int32Array => heap.int32(address >>> 0, ranks.size);
    const messages = (address: number, count: number): Message[] => {
      const words = heap.int32(address >>> 0, MESSAGE_WORDS * count);
      return Array.from({ length: count }, (_, i) => {
        const at = MESSAGE_WORDS * i;
        return { rank: words[at], data: bytes(words[at + 1], words[at + 2]) };
      });
    };
    this.imports = {
      allToAll: (to: number, from: number): void => ranks.allToAll(byRank(to), byRank(from)),
      allGather: (mine: number, length: number, address: number, total: number, sizes: number): void => {
        const all = bytes(address, total);
        const gather = (): void => ranks.allGather(bytes(mine, length), all, sizes ? byRank(sizes) : undefined);
        if (!this.#attempt(gather)) all.fill(NAN_BYTE);
      },
      sendReceive: (out: number, outCount: number, into: number, inCount: number): void =>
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
