import { InputError } from "../base/errors.ts";
import { type Elementary, elementaryFunctions } from "../formula/elementary.ts";
import type { Operation } from "../formula/operations.ts";
import {
  Application,
  apply,
  Constant,
  type Input,
  Lookup,
  Outcome,
  parameter,
  type Recurrence,
  type Scalar,
  visitor,
} from "../formula/scalar.ts";

/** What code needs from the enclosing module. */
export interface Linker {
  /** Collects the names of the `Math` functions that are called. */
  readonly imports: Set<string>;
  /** Collects the functions that are called: the text of each, after its name, and the name. */
  readonly functions: Map<string, string>;
  addressOf(data: Float64Array): number;
}

// pmin and pmax are one instruction each; f64x2.min and max are several.
const INSTRUCTIONS: Readonly<Record<string, string>> = { min: "pmin", max: "pmax", sum: "add" };
const ARITHMETIC = ["add", "sub", "mul", "div", "neg", "abs", "sqrt", "floor", "ceil", "min", "max"];
const COMPARISONS = ["lt", "le", "eq", "ne"];
const LOGIC = ["and", "or"];
const ELEMENTARY = elementaryFunctions<Scalar>((operation, operands) => apply(operation as Operation, ...operands));

/** The number of loads and operations between two dummy stores; see `#apply`. */
const STORE_SPACING = 16;

/** WebAssembly allows a function 50,000, with its parameters and counters. */
const MOST_LOCALS = 49_000;
const MOST_PARAMETERS = 1000;

/** The target of the dummy stores, which the module must declare. Each thread has its own. */
export const SINK = "(global $sink (mut v128) (v128.const i64x2 0 0))";

export const get = (local: string | number): string => `(local.get ${local})`;
export const splat = (value: number): string => {
  const text = Number.isFinite(value) ? `${value}` : Number.isNaN(value) ? "nan" : value > 0 ? "inf" : "-inf";
  return `(v128.const f64x2 ${text} ${text})`;
};
export const simd = (operation: Operation | "sum", ...operands: string[]): string =>
  `(f64x2.${INSTRUCTIONS[operation] ?? operation} ${operands.join(" ")})`;

/** Where each lane's number lies: a constant offset, and code for the rest. */
export interface Addresses {
  readonly offset: number;
  readonly lanes: readonly string[];
}

export const gather = (bits: number, { offset, lanes: [first, second] }: Addresses): string =>
  `(v128.load${bits}_lane offset=${offset} 1 ${second} (v128.load${bits}_zero offset=${offset} ${first}))`;

/** Turns formulas into the locals and statements of one function, for two items at a time. */
export class Expressions {
  readonly locals: string[] = [];
  readonly body: string[] = [];
  /** Code that was emitted already, and the local that holds its value: equal subexpressions are computed once. */
  readonly #known = new Map<string, string[]>();
  /** How many loads and operations lead up to a value since the last dummy store. Each counts for its first user. */
  readonly #pending = new Map<Scalar, number>();

  /** The function has `arity` parameters; `read` gives the code for an input, if it has a value here. */
  constructor(
    readonly linker: Linker,
    readonly arity: number,
    readonly read: (input: Input) => string | undefined,
  ) {}

  number(node: Scalar): string {
    return isTest(node) ? `(v128.and ${this.#value(node)} ${splat(1)})` : this.#value(node);
  }

  mask(node: Scalar): string {
    return isTest(node) ? this.#value(node) : simd("ne", this.#value(node), splat(0));
  }

  bind(type: "v128" | "i32", code: string): string {
    return this.#bindAll(type, 1, code)[0];
  }

  declare(type: string): string {
    if (this.locals.length >= MOST_LOCALS) {
      throw new InputError(
        `the formulas come to more than ${MOST_LOCALS} operations for one cell. Shorten them, or put the data in a table`,
      );
    }
    return `${this.arity - 1 + this.locals.push(`(local ${type})`)}`;
  }

  #bindAll(type: string, count: number, code: string): string[] {
    let values = this.#known.get(code);
    if (!values) {
      const locals = Array.from({ length: count }, () => this.declare(type));
      values = locals.map(get);
      this.#known.set(code, values);
      this.body.push(locals.reduceRight((stack, local) => `(local.set ${local} ${stack})`, code));
    }
    return values;
  }

  /** A vector of two doubles or, for a test, of two masks. */
  readonly #value: (node: Scalar) => string = visitor((node) => {
    if (node instanceof Constant) return this.bind("v128", splat(node.value));
    if (node instanceof Application) return this.#apply(node);
    if (node instanceof Lookup) return this.bind("v128", this.#lookUp(node));
    if (node instanceof Outcome) {
      const { recurrence, operands, index } = node;
      const values = operands.map((operand) => this.number(operand));
      const call = this.#call(loopText(recurrence, operands.length, this.linker), values);
      return this.#bindAll("v128", recurrence.next.length, call)[index];
    }
    const code = this.read(node as Input);
    if (!code) throw new TypeError(`"${(node as Input).name}" has no value inside a kernel`);
    return this.bind("v128", code);
  });

  /**
   * V8 keeps loads in order but puts arithmetic off until a store needs it, so a long formula would load everything
   * first and run out of registers. A dummy store at regular intervals keeps the two together.
   */
  #apply(node: Application): string {
    const value = this.bind("v128", this.#compute(node));
    let pending = 1;
    for (const operand of node.operands) {
      pending += this.#pending.get(operand) ?? 1;
      this.#pending.set(operand, 0);
    }
    const isDue = pending >= STORE_SPACING;
    if (isDue) this.body.push(`(global.set $sink ${value})`);
    this.#pending.set(node, isDue ? 0 : pending);
    return value;
  }

  #compute({ operation, operands }: Application): string {
    if (LOGIC.includes(operation)) return `(v128.${operation} ${operands.map((node) => this.mask(node)).join(" ")})`;
    if (operation === "select") {
      return `(v128.bitselect ${this.number(operands[1])} ${this.number(operands[2])} ${this.mask(operands[0])})`;
    }
    const values = operands.map((node) => this.number(node));
    if (ARITHMETIC.includes(operation) || COMPARISONS.includes(operation)) return simd(operation, ...values);
    if (operation in ELEMENTARY) return this.#call(elementaryText(operation as Elementary, this.linker), values);
    // A whole number added to 2^52 lands in the low bits of the double, from where it can be shifted.
    if (operation === "twoTo") return `(i64x2.shl ${simd("add", values[0], splat(2 ** 52 + 1023))} (i32.const 52))`;
    if (operation === "exponent") {
      const biased = `(v128.or (i64x2.shr_u ${values[0]} (i32.const 52)) ${splat(2 ** 52)})`;
      return simd("sub", biased, splat(2 ** 52 + 1023));
    }
    this.linker.imports.add(operation);
    const call = (lane: number): string =>
      `(call $${operation} ${values.map((value) => `(f64x2.extract_lane ${lane} ${value})`).join(" ")})`;
    return `(f64x2.replace_lane 1 (f64x2.splat ${call(0)}) ${call(1)})`;
  }

  #lookUp({ data, index }: Lookup): string {
    const offsets = `(i32x4.shl (i32x4.trunc_sat_f64x2_s_zero ${this.number(index)}) (i32.const 3))`;
    const lanes = [0, 1].map((lane) => `(i32x4.extract_lane ${lane} ${offsets})`);
    return gather(64, { offset: this.linker.addressOf(data), lanes });
  }

  /** Equal texts are one function of the module. */
  #call(text: string, values: readonly string[]): string {
    const { functions } = this.linker;
    if (!functions.has(text)) functions.set(text, `$shared${functions.size}`);
    return `(call ${functions.get(text)} ${values.join(" ")})`;
  }
}

function isTest(node: Scalar): boolean {
  return node instanceof Application && (COMPARISONS.includes(node.operation) || LOGIC.includes(node.operation));
}

/** A function of vectors. `write` is given their symbols, and returns the statements, which leave the results. */
function functionText(
  linker: Linker,
  [arity, results]: readonly [number, number],
  write: (code: Expressions, parameters: Scalar[]) => string,
): string {
  if (arity > MOST_PARAMETERS) {
    throw new InputError(`a formula that is solved by iteration has more than ${MOST_PARAMETERS} terms. Use a table`);
  }
  const parameters = Array.from({ length: arity }, (_, i) => parameter(i));
  const code = new Expressions(linker, arity, (input) => get(parameters.indexOf(input)));
  const statements = write(code, parameters);
  return `(param${" v128".repeat(arity)}) (result${" v128".repeat(results)}) ${code.locals.join(" ")} ${statements}`;
}

const elementaryTexts: Partial<Record<Elementary, string>> = {};

function elementaryText(name: Elementary, linker: Linker): string {
  elementaryTexts[name] ??= functionText(linker, [ELEMENTARY[name].length, 1], (code, parameters) => {
    const result = code.number(ELEMENTARY[name](...parameters));
    return `${code.body.join("\n")} ${result}`;
  });
  return elementaryTexts[name];
}

/** The loop ends when both lanes are done. One that is done first keeps its values, and so stays done. */
function loopText({ next, done, most }: Recurrence, arity: number, linker: Linker): string {
  return functionText(linker, [arity, next.length], (code) => {
    const steps = code.declare("i32");
    const isDone = code.bind("v128", code.mask(done));
    code.body.push(`(br_if $done (i32.or (i64x2.all_true ${isDone}) (i32.ge_u ${get(steps)} (i32.const ${most}))))`);
    const values = next.map((value) => code.number(value));
    return `(block $done (loop $steps
        ${code.body.join("\n")}
        ${values.map((value, i) => `(local.set ${i} (v128.bitselect ${get(i)} ${value} ${isDone}))`).join("\n")}
        (local.set ${steps} (i32.add ${get(steps)} (i32.const 1)))
        (br $steps)))
      ${next.map((_, i) => get(i)).join(" ")}`;
  });
}
