import { InputError } from "../base/errors.ts";
import { unknownName } from "../base/suggest.ts";
import { type FormulaFunction, FUNCTIONS } from "./functions.ts";
import { FormulaError, parse, type Syntax } from "./parse.ts";
import { Input, type Scalar, toScalar } from "./scalar.ts";

/** The variables of a user's formula. */
export const POSITION: readonly [Scalar, Scalar, Scalar] = [new Input("x"), new Input("y"), new Input("z")];
export const TIME: Scalar = new Input("t");

/** A number, the text of a formula, or a formula that is already built. */
export type Formula = number | string | Scalar;

const BUILT_IN = { x: POSITION[0], y: POSITION[1], z: POSITION[2], t: TIME, pi: toScalar(Math.PI) };
const NAME = /^[\p{L}_][\p{L}\p{N}_]*$/u;
/** A mistake inside a named definition, whichever formula led to it. */
export class DefinitionError extends InputError {
  constructor(
    readonly definition: string,
    message: string,
  ) {
    super(message);
  }
}

/** The names that users' formulas may use: x, y, z, t, pi and their own definitions, given in any order. */
export class Scope {
  readonly #definitions: ReadonlyMap<string, Formula>;
  readonly #functions: ReadonlyMap<string, FormulaFunction>;
  readonly #values = new Map<string, Scalar>(Object.entries(BUILT_IN));

  constructor(
    definitions: Readonly<Record<string, Formula>> = {},
    functions: Readonly<Record<string, FormulaFunction>> = {},
  ) {
    this.#definitions = new Map(Object.entries(definitions));
    this.#functions = new Map([...FUNCTIONS, ...Object.entries(functions)]);
    for (const name of this.#definitions.keys()) {
      if (Object.hasOwn(BUILT_IN, name) || ["and", "or", "not"].includes(name)) {
        throw new DefinitionError(name, `"${name}" is built in and cannot be defined; choose another name`);
      }
      if (!NAME.test(name)) {
        throw new DefinitionError(name, `"${name}" is not a name; use letters, digits and _, with no digit first`);
      }
    }
    for (const name of this.#definitions.keys()) this.#define(name);
  }

  /** `variables` are further names for this formula alone, which hide any definitions that share them. */
  compile(formula: Formula, variables: Readonly<Record<string, Scalar>> = {}): Scalar {
    if (typeof formula !== "string") return toScalar(formula);
    const fail = (problem: string, at: number): never => {
      throw new FormulaError(problem, formula, at);
    };
    const names = (): string[] => [...Object.keys({ ...BUILT_IN, ...variables }), ...this.#definitions.keys()];
    const functions = (): string[] => [...this.#functions.keys()].filter((name) => NAME.test(name));
    const stack: Scalar[] = [];
    for (const node of inPostOrder(parse(formula))) {
      if (node.kind === "number") {
        stack.push(toScalar(node.value));
      } else if (node.kind === "name") {
        const value = Object.hasOwn(variables, node.name) ? variables[node.name] : this.#values.get(node.name);
        stack.push(value ?? fail(unknownName("name", node.name, names()), node.at));
      } else {
        const { name, operands, at } = node;
        const { arity, call } = this.#functions.get(name) ?? fail(unknownName("function", name, functions()), at);
        if (operands.length < arity[0] || operands.length > arity[1]) {
          fail(`${name} takes ${arity[0]} argument${arity[0] > 1 ? "s" : ""} but has ${operands.length}`, at);
        }
        stack.push(call(...stack.splice(stack.length - operands.length)));
      }
    }
    return stack[0];
  }

  /** Those that it uses come first. There is no recursion, since thousands may each use the next. */
  #define(first: string): void {
    const path: { name: string; uses: string[] }[] = [];
    const open = new Set<string>();
    const inDefinition = <T>(name: string, work: (formula: Formula) => T): T => {
      try {
        return work(this.#definitions.get(name) as Formula);
      } catch (error) {
        throw error instanceof FormulaError ? new DefinitionError(name, error.message) : error;
      }
    };
    const enter = (name: string): void => {
      if (this.#values.has(name) || !this.#definitions.has(name)) return;
      if (open.has(name)) {
        const names = path.map((entry) => entry.name);
        throw new DefinitionError(
          name,
          `circular definition: ${[...names.slice(names.indexOf(name)), name].join(" -> ")}`,
        );
      }
      const nodes = inDefinition(name, (formula) => (typeof formula === "string" ? inPostOrder(parse(formula)) : []));
      path.push({ name, uses: nodes.flatMap((node) => (node.kind === "name" ? node.name : [])).reverse() });
      open.add(name);
    };
    for (enter(first); path.length > 0; ) {
      const { name, uses } = path[path.length - 1];
      if (uses.length > 0) {
        enter(uses.pop() as string);
        continue;
      }
      this.#values.set(
        name,
        inDefinition(name, (formula) => this.compile(formula)),
      );
      path.pop();
    }
  }
}

/** Every node after its operands. A long sum is as deep as it is long, and would overflow the stack. */
function inPostOrder(root: Syntax): Syntax[] {
  const nodes: Syntax[] = [];
  for (const pending = [root]; pending.length > 0; ) {
    const node = pending.pop() as Syntax;
    nodes.push(node);
    if (node.kind === "call") pending.push(...node.operands);
  }
  return nodes.reverse();
}
