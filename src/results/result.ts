import type { Mesh } from "../mesh/mesh.ts";

/** Values at the cells of a mesh, `components` numbers a cell: 1, or 3 for x, y and z. */
export interface CellField {
  readonly components: number;
  readonly values: Float64Array;
}

/** The fields at one time, by name. */
export type Frame = ReadonlyMap<string, CellField>;

/** A stored flow, ours or another code's: one mesh, and its fields at one or more times. */
export interface Result {
  /** For labels and messages. */
  readonly name: string;
  readonly mesh: Mesh;
  /** Ascending. A file that states no time has one frame, at 0. */
  readonly times: readonly number[];
  /** Whether the file states no time. */
  readonly timeless?: boolean;
  /** Whether it is a profile whose one coordinate is a radius. */
  readonly radial?: boolean;
  /** Whether another code wrote it. Such codes write at the first step after an output time. */
  readonly foreign?: boolean;
  /** What was assumed or found suspect in reading it. */
  readonly notes?: readonly string[];
  /** Reads the fields of one frame, by name. */
  frame(index: number): Frame;
}

/** A frame of plain arrays for `count` cells, such as `Simulation.fields` gives. */
export function frameOf<T extends Partial<Record<keyof T, Float64Array>>>(arrays: T, count: number): Frame {
  const entries = Object.entries(arrays as Record<string, Float64Array | undefined>);
  return new Map(
    entries.flatMap(([name, values]) => (values ? [[name, { components: values.length / count, values }]] : [])),
  );
}

/** The values of a field in the listed cells. */
export function gather({ components, values }: CellField, cells: Int32Array): CellField {
  const picked = new Float64Array(components * cells.length);
  for (let i = 0; i < cells.length; i++) {
    for (let c = 0; c < components; c++) picked[components * i + c] = values[components * cells[i] + c];
  }
  return { components, values: picked };
}

export function componentOf({ components, values }: CellField, component: number): CellField {
  return {
    components: 1,
    values: new Float64Array(values.length / components).map((_, i) => values[components * i + component]),
  };
}
