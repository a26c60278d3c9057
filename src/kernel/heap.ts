import { InputError } from "../base/errors.ts";
import { addressAdvice } from "../base/machine.ts";

const PAGE = 65_536;
const MAX_PAGES = 65_536;
const CACHE_LINE = 64;

/** Addresses below this are left to a compiled module's static data and main stack. */
const RESERVED_BYTES = 32 * PAGE;

/** How a generated module must declare the memory that it imports. */
export const MEMORY_IMPORT = `(import "env" "memory" (memory 1 ${MAX_PAGES} shared))`;

function reserve(pages: number): WebAssembly.Memory {
  try {
    return new WebAssembly.Memory({ initial: RESERVED_BYTES / PAGE, maximum: pages, shared: true });
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new InputError(`no memory can be reserved for the fields. ${addressAdvice() || "Close other simulations"}`);
  }
}

/** One shared WebAssembly memory, handed out in zeroed blocks that live as long as it does. */
export class Heap {
  /** @internal */
  readonly memory: WebAssembly.Memory;
  readonly #pages: number;
  readonly #copies = new WeakMap<Float64Array, number>();
  #top = RESERVED_BYTES;

  /** A shared memory cannot move, so all the address space that it may grow into is reserved at once. */
  constructor(mostBytes = Infinity) {
    this.#pages = Math.min(MAX_PAGES, Math.floor(mostBytes / PAGE));
    this.memory = reserve(Math.max(this.#pages, 0));
  }

  get bytesUsed(): number {
    return this.#top;
  }

  /** The address of a new block, aligned to a cache line. */
  allocate(bytes: number): number {
    const address = this.#top;
    const top = address + Math.ceil(bytes / CACHE_LINE) * CACHE_LINE;
    if (this.#pages < MAX_PAGES && top >= this.#pages * PAGE) {
      throw new InputError(
        `the fields need more than the ${this.#pages >> 4} MiB that are left for them. ${addressAdvice()}`,
      );
    }
    if (top >= MAX_PAGES * PAGE) {
      throw new InputError("the fields need more than the 4 GiB that one process can hold; use a coarser mesh");
    }
    const missing = top - this.memory.buffer.byteLength;
    if (missing > 0) this.memory.grow(Math.ceil(missing / PAGE));
    this.#top = top;
    return address;
  }

  /** The address of a copy of constant data; each array is copied once. */
  addressOf(data: Float64Array): number {
    const known = this.#copies.get(data);
    if (known) return known;
    const address = this.allocate(data.byteLength);
    this.float64(address, data.length).set(data);
    this.#copies.set(data, address);
    return address;
  }

  // Views on shared memory stay valid when it grows.
  float64(address: number, length: number): Float64Array {
    return new Float64Array(this.memory.buffer, address, length);
  }

  float32(address: number, length: number): Float32Array {
    return new Float32Array(this.memory.buffer, address, length);
  }

  int32(address: number, length: number): Int32Array {
    return new Int32Array(this.memory.buffer, address, length);
  }

  bytes(address: number, length: number): Uint8Array {
    return new Uint8Array(this.memory.buffer, address, length);
  }
}
