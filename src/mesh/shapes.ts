import type { Corners } from "./mesh.ts";

export type ShapeName = "line" | "tri" | "quad" | "tet" | "hex" | "prism" | "pyramid";

export interface Shape {
  readonly name: ShapeName | "point";
  /** VTK's number for the shape. */
  readonly type: number;
  readonly dimension: 0 | 1 | 2 | 3;
  readonly cornerCount: number;
  /** The order of corners that turns the cell inside out. */
  readonly mirror: readonly number[];
  readonly sideCount: number;
  /**
   * The corners of each side, in order round the outward normal. After the `sideCount` whole sides come the four
   * triangles of each quadrilateral one, for where it meets two triangles. Triangles 2k and 2k + 1 make a whole.
   */
  readonly sides: readonly (readonly number[])[];
}

function halves([a, b, c, d]: readonly number[]): number[][] {
  return [
    [a, b, c],
    [a, c, d],
    [a, b, d],
    [b, c, d],
  ];
}

/** Lists of corners are written as digits, and the sides are separated by spaces. */
function define(
  name: Shape["name"],
  type: number,
  dimension: Shape["dimension"],
  mirror: string,
  sides: string,
): Shape {
  const digits = (word: string): number[] => Array.from(word, Number);
  const whole = (sides.match(/\d+/g) ?? []).map(digits);
  return {
    name,
    type,
    dimension,
    cornerCount: mirror.length,
    mirror: digits(mirror),
    sideCount: whole.length,
    sides: [...whole, ...whole.filter((side) => side.length === 4).flatMap(halves)],
  };
}

export const SHAPES: Readonly<Record<Shape["name"], Shape>> = {
  point: define("point", 1, 0, "0", ""),
  line: define("line", 3, 1, "10", "0 1"),
  tri: define("tri", 5, 2, "021", "01 12 20"),
  quad: define("quad", 9, 2, "0321", "01 12 23 30"),
  tet: define("tet", 10, 3, "0213", "013 123 203 021"),
  hex: define("hex", 12, 3, "03214765", "0473 1265 0154 3762 0321 4567"),
  prism: define("prism", 13, 3, "021354", "012 354 0341 1452 2530"),
  pyramid: define("pyramid", 14, 3, "03214", "0321 014 124 234 304"),
};

/** Shapes by VTK's number. */
export const SHAPE_OF_TYPE: readonly Shape[] = Object.values(SHAPES).reduce<Shape[]>((table, shape) => {
  table[shape.type] = shape;
  return table;
}, []);

/** The shape of a face, by its number of corners less one. */
export const FACE_SHAPES: readonly Shape[] = [SHAPES.point, SHAPES.line, SHAPES.tri, SHAPES.quad];

export type CellCorners = Pick<Corners, "cellType" | "cellStart" | "cellPoints">;

/** Writes the points of one side of a cell to `out`, and returns how many they are. */
export function sideCorners(out: Int32Array, cells: CellCorners, cell: number, side: number): number {
  const local = SHAPE_OF_TYPE[cells.cellType[cell]].sides[side];
  const first = cells.cellStart[cell];
  for (let k = 0; k < local.length; k++) out[k] = cells.cellPoints[first + local[k]];
  return local.length;
}

export function cellCorners(cells: CellCorners, cell: number): Int32Array {
  return cells.cellPoints.subarray(cells.cellStart[cell], cells.cellStart[cell + 1]);
}
