import { cpus } from "node:os";
import { deserialize, serialize } from "node:v8";
import { InputError } from "../base/errors.ts";
import { cpuQuota } from "../base/machine.ts";
import type { Message, Ranks } from "../kernel/ranks.ts";
import type { Handle, Library } from "./library.ts";

const TAGS = { data: 1, abort: 2 };
const RANKS_HERE = Number(process.env.OMPI_COMM_WORLD_LOCAL_SIZE ?? process.env.MPI_LOCALNRANKS ?? 1);
/** A wait polls for this long, and then sleeps between polls. It starts to at once if ranks must share cores. */
const SPIN_MS = RANKS_HERE > Math.min(Math.max(cpus().length, 1), cpuQuota()) ? 0 : 2;
/** As a share of the time waited so far. */
const SLEEP_SHARE = 0.05;
const LONGEST_SLEEP_MS = 5;
/** Between two sleeps. A poll may take a collective operation only one message further. */
const POLLS = 8;
/** A wait that is over sooner does not check for aborts. */
const ABORT_CHECK_AFTER_MS = 20;
const NOTHING = new Uint8Array(1).subarray(1);
const sleepWord = new Int32Array(new SharedArrayBuffer(4));

/** A wait was given up because another rank has failed. */
export class Aborted extends Error {}

/** MPI counts in signed 32-bit integers, and a larger number would wrap round. */
function countOf(bytes: number): number {
  if (bytes < 2 ** 31) return bytes;
  throw new InputError(
    `a message of ${bytes} bytes is beyond MPI's limit of 2 GiB. Use more ranks, or cut the mesh beforehand with poise split`,
  );
}

/** Starts an operation, given the place for its request. */
type Start = (request: Uint8Array) => unknown;

/**
 * An MPI communicator. Every operation is a non-blocking one that is then polled, so that a rank which waits can learn
 * of another's failure, and leaves its core to others whatever the library would do.
 */
export class Communicator implements Ranks {
  readonly rank: number;
  readonly size: number;
  /** What an operation that was given up may still touch, and which must therefore outlive it. */
  readonly abandoned: unknown[] = [];
  readonly #flag = new Int32Array(1);
  #requests: Uint8Array[] = [];

  constructor(
    readonly mpi: Library,
    readonly handle: Handle,
  ) {
    mpi.Comm_rank(handle, this.#flag);
    this.rank = this.#flag[0];
    mpi.Comm_size(handle, this.#flag);
    this.size = this.#flag[0];
  }

  allGather(mine: ArrayBufferView, all: ArrayBufferView, sizes?: Int32Array): void {
    const { mpi, handle } = this;
    const [{ byte }, length] = [mpi, countOf(mine.byteLength)];
    countOf(all.byteLength);
    let end = 0;
    const starts = sizes?.map((size) => {
      end += size;
      return end - size;
    });
    this.#complete([
      sizes && starts
        ? (request) => mpi.Iallgatherv(mine, length, byte, all, sizes, starts, byte, handle, request)
        : (request) => mpi.Iallgather(mine, length, byte, all, length, byte, handle, request),
    ]);
  }

  allToAll(to: Int32Array, from: Int32Array): void {
    const { mpi, handle } = this;
    this.#complete([(request) => mpi.Ialltoall(to, 4, mpi.byte, from, 4, mpi.byte, handle, request)]);
  }

  sendReceive(sends: readonly Message[], receives: readonly Message[]): void {
    this.#post(sends, receives, TAGS.data);
  }

  allGatherValues<T>(value: T): T[] {
    const [mine, sizes] = [serialize(value), new Int32Array(this.size)];
    this.allGather(Int32Array.of(countOf(mine.length)), sizes);
    const all = Buffer.alloc(countOf(sizes.reduce((a, b) => a + b)));
    this.allGather(mine, all, sizes);
    let end = 0;
    return Array.from(sizes, (size) => {
      end += size;
      return deserialize(all.subarray(end - size, end));
    });
  }

  allToAllValues<T>(messages: ReadonlyMap<number, T>): Map<number, T> {
    const sends = Array.from(messages, ([rank, value]) => ({ rank, data: serialize(value) }));
    const [to, from] = [new Int32Array(this.size), new Int32Array(this.size)];
    for (const { rank, data } of sends) to[rank] = countOf(data.length);
    this.allToAll(to, from);
    const receives = [...from].flatMap((size, rank) => (size > 0 ? [{ rank, data: Buffer.alloc(size) }] : []));
    this.sendReceive(sends, receives);
    return new Map(receives.map(({ rank, data }) => [rank, deserialize(data)]));
  }

  /** A communicator of the same ranks, whose messages never meet this one's. */
  duplicate(): Communicator {
    const place = this.#handlePlace();
    this.#complete([(request) => this.mpi.Comm_idup(this.handle, place, request)]);
    return new Communicator(this.mpi, place[0]);
  }

  free(): void {
    this.mpi.Comm_free(this.#handlePlace(this.handle));
  }

  /** Waits for all ranks, or throws `Aborted` after the timeout. */
  barrier(timeoutMs: number): void {
    this.#complete([(request) => this.mpi.Ibarrier(this.handle, request)], timeoutMs);
  }

  /** Makes these ranks give up their next long wait. */
  abort(ranks: readonly number[]): void {
    const { mpi, handle } = this;
    for (const rank of ranks) mpi.Isend(NOTHING, 0, mpi.byte, rank, TAGS.abort, handle, this.#handlePlace());
  }

  /** Receives the abort messages of these ranks, since a library may complain of messages that are left. */
  drainAborts(ranks: readonly number[]): void {
    const receives = ranks.map((rank) => ({ rank, data: NOTHING }));
    this.#post([], receives, TAGS.abort);
  }

  #handlePlace(handle: Handle = 0): Int32Array | BigUint64Array {
    return this.mpi.handleBytes === 4 ? Int32Array.of(Number(handle)) : BigUint64Array.of(BigInt(handle));
  }

  #post(sends: readonly Message[], receives: readonly Message[], tag: number): void {
    const { mpi, handle } = this;
    for (const { data } of [...sends, ...receives]) countOf(data.byteLength);
    const start =
      (call: Library["Isend"]) =>
      ({ rank, data }: Message): Start =>
      (request) =>
        call(data, data.byteLength, mpi.byte, rank, tag, handle, request);
    this.#complete([...receives.map(start(mpi.Irecv)), ...sends.map(start(mpi.Isend))]);
  }

  #complete(starts: readonly Start[], timeoutMs = Infinity): void {
    const [{ mpi }, flag] = [this, this.#flag];
    if (starts.length === 0) return;
    if (this.#requests.length < starts.length) {
      const all = new Uint8Array(starts.length * mpi.handleBytes);
      this.#requests = starts.map((_, i) => all.subarray(i * mpi.handleBytes));
    }
    for (let i = 0; i < starts.length; i++) starts[i](this.#requests[i]);
    for (let since = 0; ; ) {
      for (let poll = 0; poll < POLLS; poll++) {
        mpi.Testall(starts.length, this.#requests[0], flag, mpi.noStatus);
        if (flag[0]) return;
      }
      since ||= performance.now();
      const waited = performance.now() - since;
      if (waited > ABORT_CHECK_AFTER_MS) mpi.Iprobe(mpi.anySource, TAGS.abort, this.handle, flag, mpi.noStatus);
      if (flag[0] || waited > timeoutMs) break;
      if (waited > SPIN_MS) Atomics.wait(sleepWord, 0, 0, Math.min(SLEEP_SHARE * waited, LONGEST_SLEEP_MS));
    }
    this.abandoned.push(starts);
    throw new Aborted("another rank has failed");
  }
}
