/** A module's export that every thread calls at once, each taking its share of the work. */
export type Task = (thread: number, threads: number, argument: number) => void;

/** Indices into the team's shared control words. */
export interface Protocol {
  readonly round: number;
  readonly busy: number;
  readonly failed: number;
  readonly order: number;
  readonly argument: number;
  /** Special values of `order`. Any other value is the number of a task. */
  readonly load: number;
  readonly stop: number;
  /** Polls before a waiting thread goes to sleep. */
  readonly spins: number;
}

export interface Membership {
  readonly memory: WebAssembly.Memory;
  readonly control: Int32Array;
  readonly protocol: Protocol;
  readonly thread: number;
  readonly threads: number;
}

// Both functions below reach a worker as source text, so they may use nothing else from this or any module.

/** Imports are the memory, `Math` under "math", and `host`; a function that `host` lacks throws when called. */
export function instantiate(
  bytes: Uint8Array,
  memory: WebAssembly.Memory,
  host: Readonly<Record<string, WebAssembly.ImportValue>>,
): WebAssembly.Exports {
  const module = new WebAssembly.Module(bytes.slice());
  const imports: WebAssembly.Imports = {};
  for (const { module: from, name, kind } of WebAssembly.Module.imports(module)) {
    const missing = (): never => {
      throw new Error(`${from}.${name} is not available on this thread`);
    };
    const provided = from === "math" ? Reflect.get(Math, name) : host[name];
    imports[from] = { ...imports[from], [name]: kind === "memory" ? memory : (provided ?? missing) };
  }
  return new WebAssembly.Instance(module, imports).exports;
}

/** A worker's main loop: wait for the next round, run its task, and signal completion. */
export function serve({ memory, control, protocol, thread, threads }: Membership, link: typeof instantiate): void {
  const tasks: Task[] = [];
  for (let round = 0; ; round = (round + 1) | 0) {
    for (let spin = 0; Atomics.load(control, protocol.round) === round; spin++) {
      if (spin > protocol.spins) Atomics.wait(control, protocol.round, round);
    }
    const order = control[protocol.order];
    const argument = control[protocol.argument] >>> 0;
    if (order === protocol.stop) return;
    try {
      if (order === protocol.load) {
        // A thread that has been spinning may not yet see that the memory has grown.
        memory.grow(0);
        const [length] = new Int32Array(memory.buffer, argument, 1);
        const exports = link(new Uint8Array(memory.buffer, argument + 4, length), memory, {});
        tasks.push(...(Object.values(exports) as Task[]));
      } else {
        tasks[order](thread, threads, argument);
      }
    } catch {
      Atomics.store(control, protocol.failed, 1);
    }
    if (Atomics.sub(control, protocol.busy, 1) === 1) Atomics.notify(control, protocol.busy);
  }
}
