import { InputError, RunError } from "../base/errors.ts";
import { addressAdvice, reclaimAddressSpace, THREAD_BYTES } from "../base/machine.ts";
import { Stopwatch } from "../base/stopwatch.ts";
import { Heap } from "./heap.ts";
import { instantiate, type Protocol, type Task } from "./member.ts";
import { ALONE, type Ranks } from "./ranks.ts";
import { spawn } from "./spawn.ts";

// `round` and `busy` are polled by different threads, so they lie on different cache lines.
const protocol: Protocol = { round: 0, order: 1, argument: 2, busy: 16, failed: 17, load: -1, stop: -2, spins: 20_000 };
const START_TIMEOUT_MS = 60_000;

/** A WebAssembly module that every thread of a team has instantiated. */
export interface Program {
  /** @internal The main thread's instance. */
  readonly exports: WebAssembly.Exports;
  /** Calls the export `(thread, threads, argument)` on every thread, and returns when all have. */
  run(name: string, argument?: number): void;
}

/** The calling thread and `threads - 1` workers, sharing one heap and moving in lockstep. */
export class Team {
  readonly heap: Heap;
  readonly stopwatch = new Stopwatch();
  readonly threads: number;
  readonly #control: Int32Array;
  #taskCount = 0;
  #closed = false;

  /**
   * `ranks` are the processes, each with such a team, over which kernels reduce and systems are solved. Where address
   * space is limited, the heap takes `share` of what is free.
   */
  constructor(
    threads = 1,
    readonly ranks: Ranks = ALONE,
    share = 0.65,
  ) {
    const free = reclaimAddressSpace() - (threads - 1) * THREAD_BYTES;
    if (free < 0 && threads > 1)
      throw new InputError(`there is no room for ${threads} threads; use fewer. ${addressAdvice()}`);
    this.heap = new Heap(share * free);
    this.#control = this.heap.int32(this.heap.allocate(128), 32);
    this.threads = threads;
    for (let thread = 1; thread < threads; thread++) {
      spawn({ memory: this.heap.memory, control: this.#control, protocol, thread, threads });
    }
  }

  /** @internal `host` holds imported functions by name; only the main thread may call them. */
  load(bytes: Uint8Array, host: Readonly<Record<string, WebAssembly.ImportValue>> = {}): Program {
    const exports = instantiate(bytes, this.heap.memory, host);
    if (this.threads > 1) {
      const address = this.heap.allocate(4 + bytes.length);
      this.heap.int32(address, 1)[0] = bytes.length;
      this.heap.bytes(address + 4, bytes.length).set(bytes);
      this.#order(protocol.load, address);
      this.#join(START_TIMEOUT_MS);
    }
    const taskNumbers = new Map(Object.keys(exports).map((name) => [name, this.#taskCount++]));
    const run = (name: string, argument = 0): void => {
      const task = exports[name] as Task;
      if (this.threads === 1 || this.#closed) {
        task(0, 1, argument);
        return;
      }
      this.#order(taskNumbers.get(name) as number, argument);
      try {
        task(0, this.threads, argument);
      } finally {
        this.#join(Number.POSITIVE_INFINITY);
      }
    };
    return { exports, run };
  }

  /** Ends the workers. Programs go on working, on the calling thread alone. */
  close(): void {
    if (!this.#closed) this.#order(protocol.stop, 0);
    this.#closed = true;
  }

  #order(order: number, argument: number): void {
    if (this.#closed) return;
    const control = this.#control;
    control[protocol.order] = order;
    control[protocol.argument] = argument;
    Atomics.store(control, protocol.busy, order === protocol.stop ? 0 : this.threads - 1);
    Atomics.add(control, protocol.round, 1);
    Atomics.notify(control, protocol.round);
  }

  #join(timeout: number): void {
    const control = this.#control;
    for (let spin = 0, busy = 1; busy > 0; spin++) {
      busy = Atomics.load(control, protocol.busy);
      if (busy > 0 && spin > protocol.spins && Atomics.wait(control, protocol.busy, busy, timeout) === "timed-out") {
        throw new RunError("a worker thread did not start; try fewer threads");
      }
    }
    if (Atomics.exchange(control, protocol.failed, 0)) throw new RunError("a worker thread failed");
  }
}
