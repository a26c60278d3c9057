import { perform } from "./operations.ts";
import { Application, apply, Constant, Input, Lookup, operandsOf, type Scalar, visitor } from "./scalar.ts";

/** The value at one point, for constants and for debugging. Many points are a job for a kernel. */
export function evaluate(formula: Scalar, inputs: Readonly<Record<string, number>> = {}): number {
  return visitor<number>((node, value) => {
    if (node instanceof Application) return perform(node.operation, node.operands.map(value));
    if (node instanceof Constant) return node.value;
    if (node instanceof Lookup) return node.data[value(node.index)];
    const { name } = node as Input;
    if (!Object.hasOwn(inputs, name)) throw new TypeError(`no value was given for "${name}"`);
    return inputs[name];
  })(formula);
}

/** The formula with some of its inputs replaced. */
export function substitute(formula: Scalar, replacements: ReadonlyMap<Scalar, Scalar>): Scalar {
  return visitor<Scalar>((node, replace) => {
    if (node instanceof Application) return apply(node.operation, ...node.operands.map(replace));
    return node instanceof Lookup ? new Lookup(node.data, replace(node.index)) : (replacements.get(node) ?? node);
  })(formula);
}

export function dependsOn(formula: Scalar, input: Scalar): boolean {
  return visitor<boolean>((node, depends) => node === input || operandsOf(node).some(depends))(formula);
}

/** The graph as numbered lines, one for each operation. */
export function print(formula: Scalar): string {
  const lines: string[] = [];
  const result = visitor<string>((node, nameOf) => {
    if (node instanceof Input) return node.name;
    if (node instanceof Constant) return `${node.value}`;
    const operation = node instanceof Application ? node.operation : "lookup";
    const operands = operandsOf(node).map(nameOf).join(", ");
    return `%${lines.push(`%${lines.length + 1} = ${operation}(${operands})`)}`;
  })(formula);
  return lines.join("\n") || result;
}
