import type { CellCorners } from "../mesh/shapes.ts";
import type { CellField } from "./result.ts";

/** Cells of any of VTK's types, as a file lists them. */
export interface Unstructured extends CellCorners {
  readonly points: Float64Array;
}

/** A Cartesian grid by its lines along x, y and z; a flat axis has one. Points and cells run along x first. */
export interface Lattice {
  readonly lines: readonly Float64Array[];
  /** Along each axis, where the cells' values were taken, if not midway between the lines. */
  readonly nodes?: readonly Float64Array[];
}

/** Arrays by name, each with any number of components. */
export type Arrays = ReadonlyMap<string, CellField>;

/** What a file holds for one time, in the file's own order, whatever its format. */
export interface Dataset {
  /** Decoded on demand, since only the first file of a series needs it. */
  geometry(): Unstructured | Lattice;
  readonly cellData: Arrays;
  readonly pointData: Arrays;
  readonly time?: number;
  /** Written by Poise: points that coincide are apart on purpose. */
  readonly native?: boolean;
  /** The one coordinate is a radius. */
  readonly radial?: boolean;
  /** What was assumed or found suspect in reading it. */
  readonly notes?: readonly string[];
  /** Of joined blocks, where they lie. Adaptive refinement changes that from frame to frame. */
  readonly arrangement?: string;
}

/** The field data in which VTK files state their time: ParaView's name, VisIt's, and others in use. */
export const TIME_NAMES: readonly string[] = ["TimeValue", "TIME", "Time", "time"];

/** The time in a title such as Athena++'s "data at time=1.0e-01". A capital T is a temperature. */
export function timeInTitle(title: string): number | undefined {
  const [, number] =
    /(?<![\w/.-])(?:t|[Tt]ime|TIME) *= *([-+]?(?:\d+\.?\d*|\.\d+)(?:[eEdD][-+]?\d+)?)(?![\d:]|,\d)/.exec(title) ?? [];
  return number === undefined ? undefined : Number(number.replace(/d/i, "e"));
}
