import { InputError } from "../base/errors.ts";
import type { Point } from "./mesh.ts";
import { mean, pointAt } from "./vector.ts";

export const showNumber = (value: number, digits: number = 6): string => String(Number(value.toPrecision(digits)));

export const showPoint = (point: Point): string => `(${point.map((value) => showNumber(value, 7)).join(", ")})`;

/** The middle of some points, to say where an element is. */
export function showPlace(points: Float64Array, corners: ArrayLike<number>): string {
  return showPoint(mean(Array.from(corners, (corner) => pointAt(points, corner))));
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
