import { ZERO } from "../../formula/scalar.ts";
import { POSITION } from "../../formula/scope.ts";
import { each, leaves } from "../../formula/tree.ts";
import { kernel } from "../../kernel/kernel.ts";
import type { Index } from "../../kernel/place.ts";
import { own } from "../../kernel/place.ts";
import { atPoint } from "../../kernel/sample.ts";
import { Field } from "../../kernel/storage.ts";
import type { Solution } from "./solution.ts";
import type { Values } from "./system.ts";

const BLOCK = 256;

/** For all real points, or those listed: by name, one value each, or three for a vector. */
export type Readout = (points?: ArrayLike<number>) => Record<string, Float64Array>;

/** Works out formulas of the present state, a block of points at a time, so that no field is copied whole. */
export function readout<U, Q, A>(
  { grid: { team }, system, positions, state, time }: Solution<U, Q, A>,
  formulas: (state: Q, aux: A, point: Index) => Values,
): Readout {
  const block = own({ start: 0, count: BLOCK });
  const numbers = team.heap.int32(team.heap.allocate(4 * BLOCK), BLOCK);
  const point: Index = { kind: "stored", range: block.range, address: numbers.byteOffset, rowBytes: 4 };
  const places = new Field(team.heap, BLOCK, POSITION);
  const aux = each([system.aux], (formula) => atPoint(formula, places.at(block), time));
  const values = formulas(state.at(point), aux, point);
  const shape = each([values], () => ZERO);
  const results = new Field(team.heap, BLOCK, shape);
  const evaluate = kernel(team, "reading fields", [block], (item, store) => store(results.at(item), values));
  const widths = Object.values(values).map((value) => leaves(value).length);

  return (points) => {
    const count = points?.length ?? positions.length / 3;
    const columns = widths.map((width) => new Float64Array(width * count));
    for (let first = 0; first < count; first += BLOCK) {
      const length = Math.min(BLOCK, count - first);
      for (let i = 0; i < length; i++) {
        numbers[i] = points ? points[first + i] : first + i;
        for (let axis = 0; axis < 3; axis++) places.values[3 * i + axis] = positions[3 * numbers[i] + axis];
      }
      evaluate();
      for (let i = 0, at = 0; i < length; i++) {
        for (let k = 0; k < widths.length; k++) {
          for (let c = 0; c < widths[k]; c++) columns[k][widths[k] * (first + i) + c] = results.values[at++];
        }
      }
    }
    return Object.fromEntries(Object.keys(values).map((name, k) => [name, columns[k]]));
  };
}
