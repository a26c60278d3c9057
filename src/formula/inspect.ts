import { perform } from "./operations.ts";
import {
  Application,
  apply,
  Constant,
  Input,
  Lookup,
  Outcome,
  operandsOf,
  parameter,
  type Recurrence,
  type Scalar,
  visitor,
} from "./scalar.ts";

/** The value at one point, for constants and for debugging. Many points are a job for a kernel. */
export function evaluate(formula: Scalar, inputs: Readonly<Record<string, number>> = {}): number {
  return evaluator(inputs)(formula);
}

function evaluator(inputs: Readonly<Record<string, number>>): (formula: Scalar) => number {
  return visitor<number>((node, value) => {
    if (node instanceof Application) return perform(node.operation, node.operands.map(value));
    if (node instanceof Constant) return node.value;
    if (node instanceof Lookup) return node.data[value(node.index) || 0];
    if (node instanceof Outcome) return run(node.recurrence, node.operands.map(value))[node.index];
    const { name } = node as Input;
    if (!Object.hasOwn(inputs, name)) throw new TypeError(`no value was given for "${name}"`);
    return inputs[name];
  });
}

function run({ next, done, most }: Recurrence, operands: readonly number[]): number[] {
  const values = [...operands];
  for (let step = 0; step < most; step++) {
    const value = evaluator(Object.fromEntries(values.map((number, i) => [parameter(i).name, number])));
    if (value(done) !== 0) break;
    values.splice(0, next.length, ...next.map(value));
  }
  return values;
}

/** The same operation on other operands, with constants folded. */
export function withOperands(node: Scalar, operands: readonly Scalar[]): Scalar {
  if (node instanceof Application) return apply(node.operation, ...operands);
  if (node instanceof Lookup) return new Lookup(node.data, operands[0]);
  if (!(node instanceof Outcome)) return node;
  const outcome = new Outcome(node.recurrence, operands, node.index);
  return operands.every((operand) => operand instanceof Constant) ? new Constant(evaluate(outcome)) : outcome;
}

/** The formula with some of its inputs replaced. */
export function substitute(formula: Scalar, replacements: ReadonlyMap<Scalar, Scalar>): Scalar {
  return visitor<Scalar>((node, replace) => {
    return replacements.get(node) ?? withOperands(node, operandsOf(node).map(replace));
  })(formula);
}

export function dependsOn(formula: Scalar, input: Scalar): boolean {
  return visitor<boolean>((node, depends) => node === input || operandsOf(node).some(depends))(formula);
}

/** All that a node's value follows from: nodes with equal labels, parts and data are equal. */
export function structureOf(node: Scalar): { label: string; parts: readonly Scalar[]; data?: Float64Array } {
  if (node instanceof Application) return { label: node.operation, parts: node.operands };
  if (node instanceof Lookup) return { label: "lookup", parts: [node.index], data: node.data };
  if (node instanceof Outcome) {
    const { next, done, most } = node.recurrence;
    return { label: `iterate[${node.index} of ${next.length}, ${most}]`, parts: [...next, done, ...node.operands] };
  }
  return { label: node instanceof Input ? node.name : `${(node as Constant).value}`, parts: [] };
}

/** The graph as numbered lines, one for each operation. A loop lists its next values, its test and its operands. */
export function print(formula: Scalar): string {
  const lines: string[] = [];
  const result = visitor<string>((node, nameOf) => {
    const { label, parts } = structureOf(node);
    if (parts.length === 0) return label;
    const operands = parts.map(nameOf).join(", ");
    return `%${lines.push(`%${lines.length + 1} = ${label}(${operands})`)}`;
  })(formula);
  return lines.join("\n") || result;
}
