// A grid of heights with holes in it, whatever its format.
import { findUsualMarks, isMark } from "../../base/missing.ts";
import { showCoordinate } from "../../mesh/wording.ts";
import { gridTerrain, type Terrain } from "./heights.ts";

export interface Raster {
  /** Where the heights are, ascending. */
  readonly xs: Float64Array;
  readonly ys: Float64Array;
  /** With y running fastest. */
  readonly heights: Float64Array;
  /** The file's own mark for a missing value. */
  readonly noData?: number;
  /** Where in the file the height at `xs[i]`, `ys[j]` is. */
  placeOf(i: number, j: number): string;
}

export interface MissingOptions {
  /** The marks for missing values. Without them, the usual ones are looked for. */
  readonly missing?: readonly number[];
  readonly onNote?: (note: string) => void;
}

export const IF_DATA = "If it is a real height, set missing: []";

export function rasterTerrain(
  { xs, ys, heights, noData, placeOf }: Raster,
  { missing, onNote }: MissingOptions,
): Terrain {
  const declared = [...(missing ?? []), ...(noData === undefined ? [] : [noData])];
  const known = heights.map((z) => (Number.isFinite(z) && !declared.some((mark) => isMark(z, mark)) ? z : NaN));
  const guessed = missing ? new Set<number>() : findUsualMarks(known);
  const spans = [xs, ys].map((knots) => knots[knots.length - 1] - knots[0]);
  const describe = (at: number): string => {
    const [i, j] = [Math.floor(at / ys.length), at % ys.length];
    const place = `x = ${showCoordinate(xs[i], spans[0])}, y = ${showCoordinate(ys[j], spans[1])}`;
    const guess = guessed.has(heights[at]) ? `, a usual mark for a missing value. ${IF_DATA}` : "";
    return `${place}: ${placeOf(i, j)} is ${heights[at]}${guess}`;
  };
  for (const mark of guessed) onNote?.(`no data at ${describe(heights.indexOf(mark))}`);
  const values = known.map((z) => (guessed.has(z) ? NaN : z));
  return {
    ...gridTerrain(xs, ys, values),
    holeNear([x, y]) {
      let [nearest, least] = [0, Infinity];
      values.forEach((z, at) => {
        const distance = Number.isNaN(z)
          ? Math.hypot(xs[Math.floor(at / ys.length)] - x, ys[at % ys.length] - y)
          : least;
        if (distance < least) [nearest, least] = [at, distance];
      });
      return describe(nearest);
    },
  };
}
