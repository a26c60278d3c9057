import { f } from "../../formula/notation.ts";
import { scale, sum } from "../../formula/tree.ts";
import type { Records } from "../../kernel/storage.ts";
import type { Cell } from "../grid/cell.ts";

/** The mean of div F over a cell, from the flux through each whole face. */
export function divergence<U>(cell: Cell, fluxes: Records<U>): U {
  const outflow = sum(cell.sides, ({ sign, face }) => scale(sign, fluxes.at(face)));
  return scale(f`1 / ${cell.volume}`, outflow);
}
