import assemble from "watr/compile";
import { f } from "../formula/notation.ts";
import type { Scalar } from "../formula/scalar.ts";
import { each } from "../formula/tree.ts";
import { emitLoop, type Loop } from "./emit.ts";
import { type Linker, SINK } from "./expressions.ts";
import { type Heap, MEMORY_IMPORT } from "./heap.ts";
import type { Task } from "./member.ts";
import { ABSENT, type Index, Place, type Range } from "./place.ts";
import { allReduce } from "./ranks.ts";
import { IDENTITY, type ReduceOp } from "./reduction.ts";
import type { Team } from "./team.ts";

/**
 * Items go to threads in chunks of this size. Each chunk has its own partial sums, so no result depends on the number
 * of threads, and is its own call, so V8 can switch to optimised code between chunks.
 */
const CHUNK = 256;

/** Writes a value to a field's or table's record of the same shape. */
export type Store = <T>(target: T, value: NoInfer<T>) => void;

export type Reduction = readonly [ReduceOp, Scalar];

/** A result over all items, such as `{ mass: ["sum", m], fastest: ["max", speed] }`. */
export type Reductions = Readonly<Record<string, Reduction>>;

/** What a kernel's body may return. */
// biome-ignore lint/suspicious/noConfusingVoidType: a body without reductions returns nothing
export type Results = Reductions | void;

/** Runs the loop on all threads and returns its reductions, which cover all ranks. */
export type Kernel<F = unknown> = () => Record<keyof F, number>;

/** Where two ranks visit the same item, `isCopy` is 1 on one of them, and sums leave it out there. */
export type Visited = Index & { readonly isCopy?: () => Scalar };

/**
 * A loop over the items of some ranges, compiled to WebAssembly SIMD when first run. `activity` names it in profiles.
 *
 * `body` is called once for each range, with symbolic values, to record what happens to one item. It sees memory as it
 * was before that item's stores, and must not read what another item of the same kernel writes. If there are reductions,
 * all ranks must have the same ranges, though some may be empty.
 */
export function kernel<Item extends Visited, const F extends Results>(
  team: Team,
  activity: string,
  items: readonly Item[],
  body: (item: Item, store: Store) => F,
): Kernel<F> {
  let compiled: Kernel<F> | undefined;
  if (items.length === 0) return () => ({}) as ReturnType<Kernel<F>>;
  return () => {
    compiled ??= team.stopwatch.time("compiling kernels", () => compile(team, items, body) as Kernel<F>);
    return team.stopwatch.time(activity, compiled);
  };
}

export type Pass = () => unknown;

/** Runs passes one after another. */
export function inTurn(...passes: readonly Pass[]): () => void {
  return () => {
    for (const pass of passes) pass();
  };
}

function compile<Item extends Visited>(
  team: Team,
  items: readonly Item[],
  body: (item: Item, store: Store) => unknown,
): Kernel<Reductions> {
  let reductions: Reductions = {};
  const loops = items.flatMap((item): Loop[] => {
    const stores: [Place, Scalar][] = [];
    const record = (target: Scalar, value: Scalar): Scalar => {
      if (target === ABSENT) return target;
      if (!(target instanceof Place)) throw new TypeError("a kernel can store only to fields and tables");
      stores.push([target, value]);
      return target;
    };
    const store: Store = (target, value) => void each([target, value], record);
    reductions = (body(item, store) as Reductions | undefined) ?? {};
    const counted = ([op, value]: Reduction): Reduction =>
      op === "sum" && item.isCopy ? [op, f`if(${item.isCopy()}, 0, ${value})`] : [op, value];
    if (item.range.count === 0) return [];
    return [{ range: item.range, stores, reductions: Object.values(reductions).map(counted) }];
  });

  const chunks = loops.reduce((total, { range }) => total + chunkCount(range), 0);
  const width = 2 * Object.keys(reductions).length;
  const partials = team.heap.float64(team.heap.allocate(8 * width * chunks), width * chunks);
  const program = team.load(assemble(moduleText(team.heap, loops, partials.byteOffset)));
  // Waking the team costs more than a few chunks do.
  const run = chunks < 2 * team.threads ? () => (program.exports.run as Task)(0, 1, 0) : () => program.run("run");

  const [names, kinds] = [Object.keys(reductions), Object.values(reductions).map(([op]) => op)];

  return () => {
    run();
    const own = kinds.map((op, i) => combine(op, partials, 2 * i, width));
    return Object.fromEntries(allReduce(team.ranks, kinds, own).map((value, i) => [names[i], value]));
  };
}

function combine(op: ReduceOp, partials: Float64Array, first: number, stride: number): number {
  let total = IDENTITY[op];
  for (let at = first; at < partials.length; at += stride) {
    if (op === "sum") total += partials[at] + partials[at + 1];
    else total = Math[op](total, partials[at], partials[at + 1]);
  }
  return total;
}

const chunkCount = ({ count }: Range): number => Math.ceil(count / CHUNK);

/** A module whose export `run(thread, threads)` does one thread's share of the chunks of every loop. */
function moduleText(heap: Heap, loops: readonly Loop[], partials: number): string {
  const linker: Linker = { imports: new Set(), functions: new Map(), addressOf: (data) => heap.addressOf(data) };
  const functions = loops.map((loop, i) => emitLoop(`loop${i}`, loop, linker));
  for (const [text, name] of linker.functions) functions.push(`(func ${name} ${text})`);
  let results = partials;
  const calls = loops.map(({ range, reductions }, i) => {
    const share = (thread: string): string =>
      `(i32.div_u (i32.mul ${thread} (i32.const ${chunkCount(range)})) (local.get $threads))`;
    const text = `
      (local.set $chunk ${share("(local.get $thread)")})
      (block $done (loop $chunks
        (br_if $done (i32.ge_u (local.get $chunk) ${share("(i32.add (local.get $thread) (i32.const 1))")}))
        (local.set $end (i32.mul (i32.add (local.get $chunk) (i32.const 1)) (i32.const ${CHUNK})))
        (call $loop${i}
          (i32.mul (local.get $chunk) (i32.const ${CHUNK}))
          (select (local.get $end) (i32.const ${range.count}) (i32.lt_u (local.get $end) (i32.const ${range.count})))
          (i32.add (i32.const ${results}) (i32.mul (local.get $chunk) (i32.const ${16 * reductions.length}))))
        (local.set $chunk (i32.add (local.get $chunk) (i32.const 1)))
        (br $chunks)))`;
    results += 16 * reductions.length * chunkCount(range);
    return text;
  });
  const declare = (name: string): string =>
    `(import "math" "${name}" (func $${name} (param${" f64".repeat(Reflect.get(Math, name).length)}) (result f64)))`;
  return `(module ${MEMORY_IMPORT} ${[...linker.imports].map(declare).join(" ")} ${SINK}
    ${functions.join("\n")}
    (func (export "run") (param $thread i32) (param $threads i32) (local $chunk i32) (local $end i32)
      ${calls.join("\n")}))`;
}
