import { type Operation, perform } from "./operations.ts";

/** A symbolic number: one node of a graph that can be evaluated, differentiated, printed or compiled. */
export abstract class Scalar {
  /** The longest chain of operations below this node. */
  abstract readonly depth: number;
}

export type Vector = readonly Scalar[];

export class Constant extends Scalar {
  readonly depth = 0;
  constructor(readonly value: number) {
    super();
  }
}

/** A number that comes from outside the graph. Inputs of equal name are the same number. */
export class Input extends Scalar {
  readonly depth = 0;
  constructor(readonly name: string) {
    super();
  }
}

export class Application extends Scalar {
  readonly depth: number;
  constructor(
    readonly operation: Operation,
    readonly operands: readonly Scalar[],
  ) {
    super();
    this.depth = 1 + Math.max(...operands.map((operand) => operand.depth));
  }
}

/** One entry of a fixed array. The index must be a whole number within it. */
export class Lookup extends Scalar {
  readonly depth: number;
  constructor(
    readonly data: Float64Array,
    readonly index: Scalar,
  ) {
    super();
    this.depth = 1 + index.depth;
  }
}

/** The body of a loop, in terms of `parameter`s alone: first the values that change, then those that do not. */
export interface Recurrence {
  readonly next: readonly Scalar[];
  readonly done: Scalar;
  readonly most: number;
  /** What the first value ends as a root of, if anything. */
  readonly residual?: Scalar;
}

/** One of the values that a loop ends with, when its parameters start as `operands`. */
export class Outcome extends Scalar {
  readonly depth: number;
  constructor(
    readonly recurrence: Recurrence,
    readonly operands: readonly Scalar[],
    readonly index: number,
  ) {
    super();
    this.depth = 1 + Math.max(...operands.map((operand) => operand.depth));
  }
}

const parameters: Input[] = [];

export function parameter(index: number): Input {
  parameters[index] ??= new Input(`$${index}`);
  return parameters[index];
}

export function operandsOf(node: Scalar): readonly Scalar[] {
  if (node instanceof Application || node instanceof Outcome) return node.operands;
  return node instanceof Lookup ? [node.index] : [];
}

export const ZERO: Scalar = new Constant(0);
export const ONE: Scalar = new Constant(1);

export function toScalar(value: Scalar | number): Scalar {
  return typeof value === "number" ? new Constant(value) : value;
}

/** The value of a node that is known now, whatever the inputs. */
export function constantValue(node: Scalar): number | undefined {
  return node instanceof Constant ? node.value : undefined;
}

export function isZero(node: Scalar): boolean {
  return constantValue(node) === 0;
}

/**
 * A new node, with constants folded. Terms multiplied by a constant zero vanish, which is how one formula
 * costs nothing for the gravity, background or gradients that a case does not have.
 */
export function apply(operation: Operation, ...given: readonly (Scalar | number)[]): Scalar {
  const operands = given.map(toScalar);
  const values = operands.map(constantValue);
  // A small power is a product, of a constant too: the bits must not depend on when the base is known.
  const product = operation === "pow" && values[1] !== undefined && smallPower(operands[0], values[1]);
  if (product) return product;
  if (values.every((value) => value !== undefined)) return new Constant(perform(operation, values));
  return simplify(operation, operands, values) ?? new Application(operation, operands);
}

function simplify(
  operation: Operation,
  [a, b, c]: readonly Scalar[],
  [first, second]: readonly (number | undefined)[],
): Scalar | undefined {
  switch (operation) {
    case "add":
      return first === 0 ? b : second === 0 ? a : undefined;
    case "sub":
      return second === 0 ? a : first === 0 ? apply("neg", b) : a === b ? ZERO : undefined;
    case "mul":
      return first === 0 || second === 0 ? ZERO : first === 1 ? b : second === 1 ? a : undefined;
    case "div":
      return first === 0 ? ZERO : isPowerOfTwo(second) ? apply("mul", a, 1 / second) : undefined;
    case "min":
    case "max":
      return a === b ? a : undefined;
    case "select":
      return first === undefined ? (b === c ? b : undefined) : first !== 0 ? b : c;
    default:
      return undefined;
  }
}

function isPowerOfTwo(value: number | undefined): value is number {
  return value !== undefined && value > 0 && value < 1e300 && 2 ** Math.round(Math.log2(value)) === value;
}

function smallPower(base: Scalar, exponent: number): Scalar | undefined {
  if (!Number.isInteger(2 * exponent) || Math.abs(exponent) > 8) return undefined;
  if (exponent < 0) return apply("div", 1, apply("pow", base, -exponent));
  if (exponent === 0) return ONE;
  if (exponent === 0.5) return apply("sqrt", base);
  return apply("mul", apply("pow", base, exponent - 1), base);
}

/** A rule takes several stack frames for each level, and two visitors may be nested. */
const MOST_NESTED_VISITS = 400;

/**
 * Turns a rule for one node into a function of whole graphs that visits each shared node once. In a very deep graph,
 * all nodes below those that the rule `descends` into are visited, whether it asks for them or not.
 */
export function visitor<T>(
  rule: (node: Scalar, visit: (operand: Scalar) => T) => T,
  descends: (node: Scalar) => boolean = () => true,
): (node: Scalar) => T {
  const seen = new Map<Scalar, T>();
  let nesting = 0;
  // Once all below a node are known, its rule does not recurse.
  const visitFromBelow = (top: Scalar): void => {
    for (const path = [top]; path.length > 0; ) {
      const node = path[path.length - 1];
      const next = descends(node) && operandsOf(node).find((operand) => !seen.has(operand));
      if (next) path.push(next);
      else seen.set(path.pop() as Scalar, rule(node, visit));
    }
  };
  const visit = (node: Scalar): T => {
    if (!seen.has(node)) {
      if (++nesting > MOST_NESTED_VISITS) visitFromBelow(node);
      else seen.set(node, rule(node, visit));
      nesting--;
    }
    return seen.get(node) as T;
  };
  return visit;
}
