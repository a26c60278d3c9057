import type { Mesh } from "../mesh/mesh.ts";

/** Values at the cells of a mesh, `components` numbers a cell: 1, or 3 for x, y and z. */
export interface CellField {
  readonly components: number;
  readonly values: Float64Array;
}

/** A stored flow, ours or another code's: one mesh, and its fields at one or more times. */
export interface Result {
  /** For labels and messages. */
  readonly name: string;
  readonly mesh: Mesh;
  /** Ascending. A file that states no time has one frame, at 0. */
  readonly times: readonly number[];
  /** Reads the fields of one frame, by name. */
  frame(index: number): ReadonlyMap<string, CellField>;
}
