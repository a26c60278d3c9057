import { InputError } from "../../base/errors.ts";

export function requireAbove(bound: number, values: Readonly<Record<string, number>>, { orEqual = false } = {}): void {
  for (const [name, value] of Object.entries(values)) {
    if (Number.isFinite(value) && (value > bound || (orEqual && value === bound))) continue;
    throw new InputError(`${name} is ${value}, and must be a number ${orEqual ? "of at least" : "above"} ${bound}`);
  }
}

export const requireAtLeast: typeof requireAbove = (bound, values) => requireAbove(bound, values, { orEqual: true });
