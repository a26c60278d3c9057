import { MATH_FUNCTIONS, type Operation } from "./operations.ts";
import { apply, type Scalar, ZERO } from "./scalar.ts";
import { dot, largest, smallest } from "./tree.ts";

export interface FormulaFunction {
  /** The fewest and the most arguments. */
  readonly arity: readonly [number, number];
  readonly call: (...operands: Scalar[]) => Scalar;
}

const fixed = (count: number, call: FormulaFunction["call"]): FormulaFunction => ({ arity: [count, count], call });
const primitive = (operation: Operation, count: number): FormulaFunction =>
  fixed(count, (...operands) => apply(operation, ...operands));
const variadic = (call: (operands: Scalar[]) => Scalar): FormulaFunction => ({
  arity: [1, Number.POSITIVE_INFINITY],
  call: (...operands) => call(operands),
});

/** Every operator and function of the formula language, on scalars. */
export const FUNCTIONS: ReadonlyMap<string, FormulaFunction> = new Map(
  Object.entries<FormulaFunction>({
    "+": { arity: [1, 2], call: (a, b = ZERO) => apply("add", a, b) },
    "-": { arity: [1, 2], call: (a, b) => (b ? apply("sub", a, b) : apply("neg", a)) },
    "*": primitive("mul", 2),
    "/": primitive("div", 2),
    "^": primitive("pow", 2),
    "<": primitive("lt", 2),
    "<=": primitive("le", 2),
    ">": fixed(2, (a, b) => apply("lt", b, a)),
    ">=": fixed(2, (a, b) => apply("le", b, a)),
    "==": primitive("eq", 2),
    "!=": primitive("ne", 2),
    "&&": primitive("and", 2),
    "||": primitive("or", 2),
    "!": fixed(1, (a) => apply("eq", a, 0)),
    if: primitive("select", 3),
    abs: primitive("abs", 1),
    sqrt: primitive("sqrt", 1),
    floor: primitive("floor", 1),
    ceil: primitive("ceil", 1),
    round: fixed(1, (a) => apply("floor", apply("add", a, 0.5))),
    sign: fixed(1, (a) => apply("sub", apply("lt", 0, a), apply("lt", a, 0))),
    mod: fixed(2, (a, b) => apply("sub", a, apply("mul", b, apply("floor", apply("div", a, b))))),
    min: variadic(smallest),
    max: variadic(largest),
    hypot: variadic((sides) => apply("sqrt", dot(sides, sides))),
    ln: primitive("log", 1),
    ...Object.fromEntries(MATH_FUNCTIONS.map((name) => [name, primitive(name, Math[name].length)])),
  }),
);
