import { f, vec } from "../../formula/notation.ts";
import type { Cell } from "../grid/cell.ts";
import type { Point } from "../method-of-lines/operator.ts";

/** A run of cells as the points of a finite-volume operator. */
export function cellPoint<A>({ range, volume, sides }: Cell, aux: A): Point<A> {
  const crossings = sides.map(({ area }) => {
    const size = f`norm(${area})`;
    return { normal: vec`${area} * (1 / ${size})`, weight: f`${size} * (1 / ${volume}) / 2` };
  });
  return { kind: "own", range, volume, aux, crossings };
}
