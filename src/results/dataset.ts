import type { CellCorners } from "../mesh/shapes.ts";
import type { CellField } from "./result.ts";

/** Cells of any of VTK's types, as a file lists them. */
export interface Unstructured extends CellCorners {
  readonly points: Float64Array;
}

/** A Cartesian grid by its lines along x, y and z; a flat axis has one. Points and cells run along x first. */
export interface Lattice {
  readonly lines: readonly Float64Array[];
}

/** What one file holds, in the file's own order, whatever its format. */
export interface Dataset {
  /** Decoded on demand, since only the first file of a series needs it. */
  geometry(): Unstructured | Lattice;
  readonly cellData: ReadonlyMap<string, CellField>;
  readonly pointData: ReadonlyMap<string, CellField>;
  readonly time?: number;
}
