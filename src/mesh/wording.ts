import { InputError } from "../base/errors.ts";
import type { Point } from "./mesh.ts";
import { type Bounds, boundsOf, mean, minus, pointAt } from "./vector.ts";

export const showNumber = (value: number, digits: number = 6): string => String(Number(value.toPrecision(digits)));

/**
 * A coordinate with `digits` significant digits within a domain that is `span` wide, and so with more of them far
 * from the origin, as on a map. Where the span is not known, millimetres are shown.
 */
export function showCoordinate(value: number, span?: number, digits: number = 7): string {
  const size = Math.abs(value);
  const width = span || (size < 1e8 ? 10 ** (digits - 4) : size);
  const more = size > width ? Math.ceil(Math.log10(size / width)) : 0;
  const rounded = Number(value.toPrecision(Math.min(digits + more, 15)));
  return size >= 1e8 && more === 0 ? rounded.toExponential() : String(rounded);
}

export const showPoint = (point: Point, span?: number): string =>
  `(${point.map((value) => showCoordinate(value, span)).join(", ")})`;

/** The longest side of a box. */
export const spanOf = ({ min, max }: Bounds): number => Math.max(...minus(max, min));

export const showBounds = (bounds: Bounds): string =>
  `${showPoint(bounds.min, spanOf(bounds))} to ${showPoint(bounds.max, spanOf(bounds))}`;

/** The middle of some points, to say where an element is. */
export function showPlace(points: Float64Array, corners: ArrayLike<number>): string {
  return showPoint(mean(Array.from(corners, (corner) => pointAt(points, corner))), spanOf(boundsOf(points)));
}

/** "1 cell", "12,000 cells". */
export function counted(count: number, noun: string): string {
  return `${String(count).replace(/\B(?=(\d{3})+$)/g, ",")} ${noun}${count === 1 ? "" : "s"}`;
}

/** Runs `work`, and puts the name of the input in front of any complaint about it. */
export function withContext<T>(input: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${input}: ${error.message}`) : error;
  }
}
