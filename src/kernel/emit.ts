import { operandsOf, type Scalar, visitor } from "../formula/scalar.ts";
import { type Addresses, Expressions, gather, get, type Linker, simd, splat } from "./expressions.ts";
import { type Column, type Location, Place, type Range } from "./place.ts";
import { IDENTITY, type ReduceOp } from "./reduction.ts";

/** What a kernel does for each item of one range. */
export interface Loop {
  readonly range: Range;
  readonly stores: readonly (readonly [target: Place, value: Scalar])[];
  readonly reductions: readonly (readonly [op: ReduceOp, value: Scalar])[];
}

/**
 * The text of `(func $name (param $row $end $results))`, which visits the rows from `$row` up to `$end` of the loop's
 * range and writes one vector for each reduction at `$results`.
 */
export function emitLoop(name: string, loop: Loop, linker: Linker): string {
  return new Emitter(loop, linker).emit(name);
}

class Emitter {
  readonly #code: Expressions;

  constructor(
    readonly loop: Loop,
    linker: Linker,
  ) {
    this.#code = new Expressions(linker, 3, (input) =>
      input instanceof Place ? this.#load(input.location) : undefined,
    );
  }

  emit(name: string): string {
    const { stores, reductions } = this.loop;
    const totals = reductions.map(() => this.#code.declare("v128"));
    this.#readBeforeWriting();
    for (const [target, value] of stores) this.#store(target.location, this.#code.number(value));
    reductions.forEach(([op, value], i) => {
      const term = op === "sum" ? this.#withoutPadding(this.#code.number(value)) : this.#code.number(value);
      this.#code.body.push(`(local.set ${totals[i]} ${simd(op, get(totals[i]), term)})`);
    });
    return `(func $${name} (param $row i32) (param $end i32) (param $results i32) ${this.#code.locals.join(" ")}
      ${reductions.map(([op], i) => `(local.set ${totals[i]} ${splat(IDENTITY[op])})`).join("\n")}
      (loop $pairs
        ${this.#code.body.join("\n")}
        (br_if $pairs (i32.lt_u (local.tee $row (i32.add (local.get $row) (i32.const 2))) (local.get $end))))
      ${totals.map((total, i) => `(v128.store offset=${16 * i} (local.get $results) ${get(total)})`).join("\n")})`;
  }

  /** Loads are emitted at first use, except of places that are also written: formulas see the old value. */
  #readBeforeWriting(): void {
    const written = new Set(this.loop.stores.map(([target]) => target.location.address));
    const scan = visitor<void>((node, visit) => {
      operandsOf(node).forEach(visit);
      if (node instanceof Place && written.has(node.location.address)) this.#code.number(node);
    });
    for (const [, value] of [...this.loop.stores, ...this.loop.reductions]) scan(value);
  }

  #load(location: Location): string {
    const { address, unit } = location;
    if (location.kind === "uniform") return `(v128.load64_splat offset=${address} (i32.const 0))`;
    const bits = unit ? 32 : 64;
    const pair =
      location.kind === "column"
        ? `(v128.load${unit ? "64_zero" : ""} offset=${address} ${this.#rowOffset(location)})`
        : gather(bits, this.#recordAddresses(location));
    if (!unit) return pair;
    const value = `(f64x2.promote_low_f32x4 ${pair})`;
    return unit === 1 ? value : simd("mul", value, splat(unit));
  }

  #store(location: Location, value: string): void {
    const { address, unit } = location;
    if (location.kind === "column" && !unit) {
      this.#code.body.push(`(v128.store offset=${address} ${this.#rowOffset(location)} ${value})`);
    } else if (location.kind === "record") {
      const scaled = unit && unit !== 1 ? simd("mul", value, splat(1 / unit)) : value;
      const pair = unit ? this.#code.bind("v128", `(f32x4.demote_f64x2_zero ${scaled})`) : value;
      const { offset, lanes } = this.#recordAddresses(location);
      this.#code.body.push(
        ...lanes.map((at, lane) => `(v128.store${unit ? 32 : 64}_lane offset=${offset} ${lane} ${at} ${pair})`),
      );
    } else {
      throw new TypeError("a kernel can store only to fields and tables");
    }
  }

  #rowOffset({ range, rowBytes }: Column): string {
    if (range !== this.loop.range) throw new TypeError("a table was used in a loop over another range");
    return this.#code.bind("i32", `(i32.mul (local.get $row) (i32.const ${rowBytes}))`);
  }

  #recordAddresses({ address, index, rowBytes }: Location & { kind: "record" }): Addresses {
    const times = (factor: number, item: string): string =>
      this.#code.bind("i32", `(i32.mul ${item} (i32.const ${factor}))`);
    if (index.kind === "stored") {
      const item = (lane: number): string =>
        this.#code.bind("i32", `(i32.load offset=${index.address + 4 * lane} ${this.#rowOffset(index)})`);
      return { offset: address, lanes: [0, 1].map((lane) => times(rowBytes, item(lane))) };
    }
    const { first, step } = index.kind === "stepped" ? index : { first: this.loop.range.start, step: 1 };
    const rows = [get("$row"), this.#code.bind("i32", `(i32.add (local.get $row) ${this.#hasSecond()})`)];
    return { offset: address + first * rowBytes, lanes: rows.map((row) => times(step * rowBytes, row)) };
  }

  /** After an odd number of rows, the second lane repeats the last item. */
  #hasSecond(): string {
    return this.#code.bind("i32", `(i32.lt_u (local.get $row) (i32.const ${this.loop.range.count - 1}))`);
  }

  /** The value with a repeated lane set to zero. */
  #withoutPadding(value: string): string {
    const keep = `(i64.sub (i64.const 0) (i64.extend_i32_u ${this.#hasSecond()}))`;
    return `(v128.and ${value} ${this.#code.bind("v128", `(i64x2.replace_lane 1 (v128.const i64x2 -1 -1) ${keep})`)})`;
  }
}
