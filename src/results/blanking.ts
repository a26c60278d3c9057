// The arrays by which VTK data say that a point or a cell is no part of the domain.
import type { Arrays } from "./dataset.ts";

type Test = (flag: number) => boolean;

const never: Test = () => false;
const isSet: Test = (flag) => flag !== 0;
const isClear: Test = (flag) => flag === 0;

/**
 * The bits of vtkGhostType differ: a cell is a duplicate (1), refined (8) or hidden (32), and a point is hidden (2).
 * A duplicate point (1) has good values.
 */
const FLAGS: ReadonlyMap<string, Readonly<Record<"cell" | "point", Test>>> = new Map([
  ["vtkGhostType", { cell: (flag) => (flag & (1 | 8 | 32)) !== 0, point: (flag) => (flag & 2) !== 0 }],
  ["vtkValidPointMask", { cell: isClear, point: isClear }],
  ["vtkGhostLevels", { cell: isSet, point: never }],
  ["avtGhostZones", { cell: isSet, point: never }],
  ["avtGhostNodes", { cell: never, point: never }],
]);

export const isFlagArray = (name: string): boolean => FLAGS.has(name);

/** The value of a flag array that blanks nothing. */
export const clearFlag = (name: string): number => (FLAGS.get(name)?.cell(0) ? 1 : 0);

/** For each item, 1 if it is blanked. Undefined if none is. */
export function blanked(arrays: Arrays, kind: "cell" | "point"): Uint8Array | undefined {
  let mask: Uint8Array | undefined;
  for (const [name, { values }] of arrays) {
    const test = FLAGS.get(name)?.[kind];
    for (let item = 0; test && item < values.length; item++) {
      if (!test(values[item])) continue;
      mask ??= new Uint8Array(values.length);
      mask[item] = 1;
    }
  }
  return mask;
}
