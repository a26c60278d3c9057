import type { Point } from "../../mesh/mesh.ts";
import type { Rect } from "../camera.ts";
import type { Range } from "../source.ts";
import type { Pixel } from "./canvas.ts";

/** One line of what is under the pointer. */
export interface Reading {
  readonly name: string;
  readonly value: number;
  /** Of the values that it is one of, which tells how many digits matter. */
  readonly range: Range;
}

export interface Readout {
  /** A position, a time or a boundary. */
  readonly place: string;
  readonly readings: readonly Reading[];
}

/** A drawn part of a figure, which can say what it shows where. */
export interface Panel {
  readonly frame: Rect;
  read(pixel: Pixel): Readout | undefined;
  /** The point under a pixel, level with the camera's centre. Only panels that follow the camera have this. */
  pointAt?(pixel: Pixel): Point;
  /** The point under a pixel in the plane of a 2D mesh or a slice. */
  pointInPlane?(pixel: Pixel): Point;
}
