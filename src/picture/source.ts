// What there is to look at, as plain data. The PNG drawing reads it from disk and the page over the wire.
import type { Axis, Corners, Mesh, Patch } from "../mesh/mesh.ts";
import type { Bounds } from "../mesh/vector.ts";

export type Range = readonly [low: number, high: number];

/** The part of a mesh that pictures need. */
export interface Geometry extends Omit<Corners, "faceSide">, Pick<Mesh, "dimension" | "axes"> {
  /** The cell behind each boundary face. */
  readonly boundaryCell: Int32Array;
  /** `start` counts from the first boundary face. */
  readonly patches: readonly Pick<Patch, "name" | "start" | "count">[];
}

/** One number a cell, stored or derived. */
export interface Quantity {
  readonly name: string;
  readonly label: string;
  /** Whether zero is its natural middle, so that it suits a diverging colour map. */
  readonly signed: boolean;
}

/** A result has one pane, and a comparison three. */
export interface Pane {
  readonly title: string;
  readonly cells: number;
  readonly isDifference: boolean;
}

/** A curve, which NaN breaks. */
export interface Series {
  readonly name: string;
  readonly x: Float64Array;
  readonly y: Float64Array;
}

/** One quantity of the history, the probes or the forces, against time. */
export interface Chart {
  readonly group: string;
  readonly name: string;
  readonly series: readonly Series[];
}

export interface Catalogue {
  readonly title: string;
  readonly panes: readonly Pane[];
  /** One for each frame. A bare mesh has none. */
  readonly times: readonly number[];
  readonly quantities: readonly Quantity[];
  readonly charts: readonly Chart[];
  /** The box round all panes. */
  readonly bounds: Bounds;
}

export interface Source {
  readonly catalogue: Catalogue;
  readonly geometries: readonly Geometry[];
  /** NaN marks a cell without a value. */
  values(pane: number, frame: number, quantity: string): Promise<Float64Array>;
}

export const AXIS_NAMES: readonly string[] = ["x", "y", "z"];

export const velocityName = (axis: Axis): string => `u_${AXIS_NAMES[axis]}`;

/** The span of the finite numbers in some arrays, or [0, 0] if there are none. */
export function rangeOf(...arrays: readonly ArrayLike<number>[]): Range {
  let [low, high] = [Infinity, -Infinity];
  for (const values of arrays) {
    for (let i = 0; i < values.length; i++) {
      if (!Number.isFinite(values[i])) continue;
      if (values[i] < low) low = values[i];
      if (values[i] > high) high = values[i];
    }
  }
  return low <= high ? [low, high] : [0, 0];
}

export const clamp = (value: number, [low, high]: Range): number => Math.min(Math.max(value, low), high);
