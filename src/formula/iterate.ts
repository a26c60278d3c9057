import { withOperands } from "./inspect.ts";
import { Constant, Input, Outcome, operandsOf, parameter, type Scalar, visitor, ZERO } from "./scalar.ts";
import { each, leaves } from "./tree.ts";

export interface Iteration<T> {
  /** Tested before each step. Without it, all the steps are taken. */
  readonly until?: (current: T) => Scalar;
  /** The most steps. */
  readonly most: number;
  /** A formula of the tree's first scalar that ends as zero. It gives that scalar a derivative. */
  readonly solves?: (current: T) => Scalar;
}

/** The tree after repeated steps. In a kernel this is a loop, which holds whatever depends on `current` and no more. */
export function iterate<T>(start: T, step: (current: T) => T, { until, most, solves }: Iteration<T>): T {
  const current = each([start], () => new Input("current"));
  const variables = leaves(current);
  const varies = visitor<boolean>((node, visit) => variables.includes(node) || operandsOf(node).some(visit));
  const operands = leaves(start);
  const enclose = visitor<Scalar>((node, visit) => {
    if (node instanceof Constant) return node;
    if (variables.includes(node)) return parameter(variables.indexOf(node));
    return varies(node) ? withOperands(node, operandsOf(node).map(visit)) : parameter(operands.push(node) - 1);
  }, varies);
  const recurrence = {
    next: leaves(each([current, step(current)], (_, next) => enclose(next))),
    done: enclose(until?.(current) ?? ZERO),
    residual: solves && enclose(solves(current)),
    most,
  };
  return each([current], (leaf) => withOperands(new Outcome(recurrence, operands, variables.indexOf(leaf)), operands));
}
