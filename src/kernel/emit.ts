import type { Operation } from "../formula/operations.ts";
import { Application, Constant, type Input, Lookup, operandsOf, type Scalar, visitor } from "../formula/scalar.ts";
import { type Column, type Location, Place, type Range } from "./place.ts";

export type Fold = "sum" | "min" | "max";

/** What a kernel does for each item of one range. */
export interface Loop {
  readonly range: Range;
  readonly stores: readonly (readonly [target: Place, value: Scalar])[];
  readonly folds: readonly (readonly [fold: Fold, value: Scalar])[];
}

/** What a loop needs from the module round it. */
export interface Linker {
  /** Collects the names of the `Math` functions that are called. */
  readonly imports: Set<string>;
  addressOf(data: Float64Array): number;
}

export const IDENTITY: Readonly<Record<Fold, number>> = { sum: 0, min: Infinity, max: -Infinity };

// pmin and pmax are one instruction each; f64x2.min and max are several.
const INSTRUCTIONS: Partial<Record<Operation | Fold, string>> = { min: "pmin", max: "pmax", sum: "add" };
const ARITHMETIC = ["add", "sub", "mul", "div", "neg", "abs", "sqrt", "floor", "ceil", "min", "max"];
const COMPARISONS = ["lt", "le", "eq", "ne"];
const LOGIC = ["and", "or"];

const get = (local: string): string => `(local.get ${local})`;
const splat = (value: number): string => {
  const text = Number.isFinite(value) ? `${value}` : Number.isNaN(value) ? "nan" : value > 0 ? "inf" : "-inf";
  return `(v128.const f64x2 ${text} ${text})`;
};
const simd = (operation: Operation | Fold, ...operands: string[]): string =>
  `(f64x2.${INSTRUCTIONS[operation] ?? operation} ${operands.join(" ")})`;

/** Where each lane's number lies: a constant offset, and code for the rest. */
interface Addresses {
  readonly offset: number;
  readonly lanes: readonly string[];
}

const gather = (bits: number, { offset, lanes: [first, second] }: Addresses): string =>
  `(v128.load${bits}_lane offset=${offset} 1 ${second} (v128.load${bits}_zero offset=${offset} ${first}))`;

/**
 * The text of `(func $name (param $row $end $results))`, which visits the rows from `$row` up to `$end` of the loop's
 * range and writes one vector for each fold at `$results`.
 */
export function emitLoop(name: string, loop: Loop, linker: Linker): string {
  return new Emitter(loop, linker).emit(name);
}

class Emitter {
  readonly #locals: string[] = [];
  readonly #body: string[] = [];
  /** Code that was emitted already, and the local that holds its value: equal subexpressions are computed once. */
  readonly #known = new Map<string, string>();

  constructor(
    readonly loop: Loop,
    readonly linker: Linker,
  ) {}

  emit(name: string): string {
    const { stores, folds } = this.loop;
    const totals = folds.map(() => this.#declare("v128"));
    this.#readBeforeWriting();
    for (const [target, value] of stores) this.#store(target.location, this.#number(value));
    folds.forEach(([fold, value], i) => {
      const term = fold === "sum" ? this.#once(this.#number(value)) : this.#number(value);
      this.#body.push(`(local.set ${totals[i]} ${simd(fold, get(totals[i]), term)})`);
    });
    return `(func $${name} (param $row i32) (param $end i32) (param $results i32) ${this.#locals.join(" ")}
      ${folds.map(([fold], i) => `(local.set ${totals[i]} ${splat(IDENTITY[fold])})`).join("\n")}
      (loop $pairs
        ${this.#body.join("\n")}
        (br_if $pairs (i32.lt_u (local.tee $row (i32.add (local.get $row) (i32.const 2))) (local.get $end))))
      ${totals.map((total, i) => `(v128.store offset=${16 * i} (local.get $results) ${get(total)})`).join("\n")})`;
  }

  /** Loads are emitted at first use, except of places that are also written: formulas see the old value. */
  #readBeforeWriting(): void {
    const written = new Set(this.loop.stores.map(([target]) => target.location.address));
    const scan = visitor<void>((node, visit) => {
      operandsOf(node).forEach(visit);
      if (node instanceof Place && written.has(node.location.address)) this.#value(node);
    });
    for (const [, value] of [...this.loop.stores, ...this.loop.folds]) scan(value);
  }

  /** A vector of two doubles or, for a test, of two masks. */
  readonly #value: (node: Scalar) => string = visitor((node) => {
    if (node instanceof Constant) return this.#bind("v128", splat(node.value));
    if (node instanceof Place) return this.#bind("v128", this.#load(node.location));
    if (node instanceof Application) return this.#bind("v128", this.#compute(node));
    if (node instanceof Lookup) return this.#bind("v128", this.#lookUp(node));
    throw new TypeError(`"${(node as Input).name}" has no value inside a kernel`);
  });

  #number(node: Scalar): string {
    return isTest(node) ? `(v128.and ${this.#value(node)} ${splat(1)})` : this.#value(node);
  }

  #mask(node: Scalar): string {
    return isTest(node) ? this.#value(node) : simd("ne", this.#value(node), splat(0));
  }

  #compute({ operation, operands }: Application): string {
    if (LOGIC.includes(operation)) return `(v128.${operation} ${operands.map((node) => this.#mask(node)).join(" ")})`;
    if (operation === "select") {
      return `(v128.bitselect ${this.#number(operands[1])} ${this.#number(operands[2])} ${this.#mask(operands[0])})`;
    }
    const values = operands.map((node) => this.#number(node));
    if (ARITHMETIC.includes(operation) || COMPARISONS.includes(operation)) return simd(operation, ...values);
    // A whole number added to 2^52 lands in the low bits of the double, from where it can be shifted.
    if (operation === "twoTo") return `(i64x2.shl ${simd("add", values[0], splat(2 ** 52 + 1023))} (i32.const 52))`;
    if (operation === "exponent") {
      return simd(
        "sub",
        `(v128.or (i64x2.shr_u ${values[0]} (i32.const 52)) ${splat(2 ** 52)})`,
        splat(2 ** 52 + 1023),
      );
    }
    this.linker.imports.add(operation);
    const call = (lane: number): string =>
      `(call $${operation} ${values.map((value) => `(f64x2.extract_lane ${lane} ${value})`).join(" ")})`;
    return `(f64x2.replace_lane 1 (f64x2.splat ${call(0)}) ${call(1)})`;
  }

  #lookUp({ data, index }: Lookup): string {
    const offsets = `(i32x4.shl (i32x4.trunc_sat_f64x2_s_zero ${this.#number(index)}) (i32.const 3))`;
    const lanes = [0, 1].map((lane) => `(i32x4.extract_lane ${lane} ${offsets})`);
    return gather(64, { offset: this.linker.addressOf(data), lanes });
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
      this.#body.push(`(v128.store offset=${address} ${this.#rowOffset(location)} ${value})`);
    } else if (location.kind === "record") {
      const scaled = unit && unit !== 1 ? simd("mul", value, splat(1 / unit)) : value;
      const pair = unit ? this.#bind("v128", `(f32x4.demote_f64x2_zero ${scaled})`) : value;
      const { offset, lanes } = this.#recordAddresses(location);
      this.#body.push(
        ...lanes.map((at, lane) => `(v128.store${unit ? 32 : 64}_lane offset=${offset} ${lane} ${at} ${pair})`),
      );
    } else {
      throw new TypeError("a kernel can store only to fields and tables");
    }
  }

  #rowOffset({ range, rowBytes }: Column): string {
    if (range !== this.loop.range) throw new TypeError("a table was used in a loop over another range");
    return this.#bind("i32", `(i32.mul (local.get $row) (i32.const ${rowBytes}))`);
  }

  #recordAddresses({ address, index, rowBytes }: Location & { kind: "record" }): Addresses {
    const times = (factor: number, item: string): string =>
      this.#bind("i32", `(i32.mul ${item} (i32.const ${factor}))`);
    if (index.kind === "stored") {
      const item = (lane: number): string =>
        this.#bind("i32", `(i32.load offset=${index.address + 4 * lane} ${this.#rowOffset(index)})`);
      return { offset: address, lanes: [0, 1].map((lane) => times(rowBytes, item(lane))) };
    }
    const { first, step } = index.kind === "stepped" ? index : { first: this.loop.range.start, step: 1 };
    const rows = [get("$row"), this.#bind("i32", `(i32.add (local.get $row) ${this.#hasSecond()})`)];
    return { offset: address + first * rowBytes, lanes: rows.map((row) => times(step * rowBytes, row)) };
  }

  /** After an odd number of rows, the second lane repeats the last item. */
  #hasSecond(): string {
    return this.#bind("i32", `(i32.lt_u (local.get $row) (i32.const ${this.loop.range.count - 1}))`);
  }

  /** The value with a repeated lane set to zero. */
  #once(value: string): string {
    const keep = `(i64.sub (i64.const 0) (i64.extend_i32_u ${this.#hasSecond()}))`;
    return `(v128.and ${value} ${this.#bind("v128", `(i64x2.replace_lane 1 (v128.const i64x2 -1 -1) ${keep})`)})`;
  }

  #bind(type: "v128" | "i32", code: string): string {
    let local = this.#known.get(code);
    if (!local) {
      local = this.#declare(type);
      this.#known.set(code, local);
      this.#body.push(`(local.set ${local} ${code})`);
    }
    return get(local);
  }

  #declare(type: string): string {
    return `${2 + this.#locals.push(`(local ${type})`)}`;
  }
}

function isTest(node: Scalar): boolean {
  return node instanceof Application && (COMPARISONS.includes(node.operation) || LOGIC.includes(node.operation));
}
